"""Coverage-guided fuzzing of the CINRAD decoders. It needs atheris, and is not part of the test run.

python -m tests.fuzz.cinrad CORPUS_FOLDER -max_total_time=170 -rss_limit_mb=1000 -timeout=10
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hailscope"]):
    from hailscope.formats.cinrad.readers import READERS

from tests import made_up_cinrad as made_up
from tests.reading import sound_or_refused

CUTS = ((0.5, "Z"), (1.5, "ZVW"))
SEEDS = (
    made_up.joined(made_up.legacy_radials(cuts=CUTS, rays=2)),
    made_up.standard_file(cuts=CUTS, rays=3),
    made_up.array_file(elevations=(0.9, 2.7), rays=2),
    made_up.array_file(elevations=(0.9, 2.7), rays=2, early=True),
    made_up.cc_file(elevations=(0.5, 1.5), rays=1),
    made_up.sc_file(elevations=(0.5, 1.5), rays=1),
)

if __name__ == "__main__":
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS):
        (corpus / f"seed{number}").write_bytes(seed)
    atheris.Setup(sys.argv, lambda content: sound_or_refused(READERS, content))
    atheris.Fuzz()
