"""The evidence in reflectivity and in the sounding, one module a signature."""
