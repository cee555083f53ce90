"""Bytes to volumes, soundings and official products."""
