"""Widgets that show the viewer's state and send it commands."""
