"""Lessons: what they hold, the cases that they are played on, and how a trainee is scored."""
