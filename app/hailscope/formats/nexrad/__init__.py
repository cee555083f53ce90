"""NEXRAD and TDWR Level II, decoded here so that half-written files open, and open quickly."""
