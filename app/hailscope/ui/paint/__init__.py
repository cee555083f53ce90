"""Drawing a scene with a QPainter, for a widget or an image alike."""
