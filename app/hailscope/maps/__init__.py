"""Offline maps and places, in the plane of a radar."""
