"""The three pages of the local-thresholds dialog."""
