"""Products of the operational systems: NEXRAD Level III, the old PUP, and the standard format (ROSE)."""
