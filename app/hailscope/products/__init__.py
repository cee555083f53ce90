"""Fields made from a volume."""
