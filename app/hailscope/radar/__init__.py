"""Volumes, sweeps, sites and beam geometry."""
