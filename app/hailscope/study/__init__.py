"""Batch runs, verification, local thresholds, simulated storms and lessons."""
