"""What the window shows, and how it is worked out, with no window."""
