"""Storm cell identification and tracking (SCIT)."""
