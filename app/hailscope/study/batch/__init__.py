"""A whole archive into one table of cells."""
