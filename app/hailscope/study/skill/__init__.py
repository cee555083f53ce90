"""Scoring the criteria against ground reports, and fitting local thresholds."""
