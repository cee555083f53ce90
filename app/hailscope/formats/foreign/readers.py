"""The formats that Py-ART and xradar decode. Recognising one imports neither."""

from hailscope.formats.foreign import containers, rainbow, sigmet, uf

READERS = (*containers.READERS, sigmet.READER, rainbow.READER, uf.READER)
