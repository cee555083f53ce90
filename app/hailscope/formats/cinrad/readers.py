"""Every CINRAD layout, in the order to try them."""

from hailscope.formats.cinrad import cc, legacy, refused, sc, standard

READERS = (standard.READER, cc.READER, sc.READER, legacy.READER, *refused.READERS)
