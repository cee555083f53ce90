"""The signatures that velocity shows: mesocyclone, tornadic vortex and storm-top divergence."""
