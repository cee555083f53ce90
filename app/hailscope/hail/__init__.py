"""The hail algorithms, the area rule and the supporting signatures."""
