"""A run of volumes in time."""
