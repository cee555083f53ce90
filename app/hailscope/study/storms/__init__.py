"""Made-up weather whose true fields are known, and a virtual radar that scans it."""
