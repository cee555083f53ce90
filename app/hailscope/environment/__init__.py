"""A sounding, and the temperature levels and indices that follow from it."""
