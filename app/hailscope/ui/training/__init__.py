"""The widgets of the training mode."""
