"""Volume, environment and settings in; one immutable analysis out."""
