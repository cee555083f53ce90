"""Formats that Py-ART and xradar decode for us, and conversion from and to their objects."""
