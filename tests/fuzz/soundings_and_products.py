"""Coverage-guided fuzzing of products, Level III tilts and soundings. Not run in CI; it needs ``atheris``.

``python -m tests.fuzz.soundings_and_products EMPTY_FOLDER -max_total_time=60 -timeout=10``
"""

import sys
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hailscope"]):
    from hailscope.base.errors import HailscopeError
    from hailscope.environment.levels import levels_of
    from hailscope.formats.level3 import READERS
    from hailscope.formats.official.read import product_kind, read_product
    from hailscope.formats.reader import Listener
    from hailscope.formats.soundings.read import looks_like_sounding, parse_soundings

from tests import made_up_products as products
from tests import made_up_soundings as soundings


def read_anything(data):
    with suppress(HailscopeError):
        if READERS[0].recognises(data):
            for moment in READERS[0].read(data, "fuzz", Listener()).sweeps[0].moments.values():
                moment.values()
        elif product_kind(data):
            read_product(data, "fuzz")
        else:
            looks_like_sounding(data, "fuzz")
            for sounding in parse_soundings(data, "fuzz"):
                levels_of(sounding)


if __name__ == "__main__":
    seeds = [write().encode() for write in soundings.FORMATS] + [soundings.lines("{z};{t}").encode()]
    seeds += [products.hail_index(), products.storm_tracks(), products.tilt([[0, 1, 2, 186]] * 3)]
    seeds += [products.rose_hail_index(), products.rose_storm_tracks()]
    for number, seed in enumerate(seeds):
        read_anything(seed)  # so that MetPy's import is not counted as a slow input
        Path(sys.argv[1], f"seed{number}").write_bytes(seed)
    atheris.Setup(sys.argv, read_anything)
    atheris.Fuzz()
