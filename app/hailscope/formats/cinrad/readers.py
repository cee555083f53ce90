"""Every CINRAD layout, in the order to try them: those with a signature before those told by their rhythm."""

from hailscope.formats.cinrad import legacy, standard

READERS = (standard.READER, legacy.READER)
