"""China's base-data layouts."""
