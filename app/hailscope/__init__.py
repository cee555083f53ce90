"""Hailscope: a hail workstation for weather radar."""
