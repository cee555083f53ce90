"""Sounding files. One module a format; `read` picks among them by content."""
