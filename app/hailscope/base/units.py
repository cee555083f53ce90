"""Units that more than one package converts."""

MM_PER_INCH = 25.4
