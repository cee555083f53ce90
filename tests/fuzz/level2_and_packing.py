"""Coverage-guided fuzzing of decompression, archives and NEXRAD Level II. It needs atheris, and is not part of CI.

    python -m tests.fuzz.level2_and_packing -max_total_time=120

Any exception but `HailscopeError` is a fault. The decoders are called directly, since `read_volume` would turn such
an exception into a refusal.
"""

import bz2
import gzip
import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

from hailscope.base.errors import HailscopeError

with atheris.instrument_imports(include=["hailscope.formats"]):
    from hailscope.formats.archives import is_archive, list_archive, read_entry
    from hailscope.formats.compression import Content, decompress, decompress_head
    from hailscope.formats.nexrad.level2 import READER
    from hailscope.formats.reader import Listener, ignore_progress


def seeds():
    from tests.formats import made_up_level2 as made
    from tests.formats.test_packing import Pipe, tarred, zipped

    radials = [made.radial(cut, ray) for cut in (1, 3) for ray in (0, 1, made.RAYS - 1)]
    bare = made.header() + b"".join(radials)
    legacy = made.header() + b"".join(made.legacy_radial(1, ray) for ray in range(3))
    files = {"a": bare[:200], "b/c": b"hail"}
    packed = [bz2.compress(bare) * 2, gzip.compress(bare), zipped(files), zipped(files, stream=Pipe)]
    return [bare, made.bare(radials), made.compressed(radials), legacy, *packed, tarred(files)[:3072]]


def try_one(data):
    with suppress(HailscopeError):
        decompress_head(data, 1000, "file")
        data = decompress(Content(data), "file", ignore_progress).data
        if is_archive(data):
            for entry in list_archive(file := io.BytesIO(data), "file").entries.values():
                read_entry(file, entry, "file")
        elif READER.recognises(data):
            for sweep in READER.read(data, "file", Listener(preview=repr)).sweeps:
                for moment in sweep.moments.values():
                    assert moment.values().shape == (len(moment.azimuth_deg), moment.gate_count)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds()):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-rss_limit_mb=1000", "-timeout=10", corpus], try_one)
        atheris.Fuzz()
