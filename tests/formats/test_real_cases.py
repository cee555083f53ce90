"""Every real file through the one way in. Each volume is read once."""

import csv
from collections import Counter

import numpy as np
import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.opening import read_volume
from hailscope.formats.source import Document, VolumeSource
from hailscope.formats.survey import survey

FOLDERS = ("cfradial", "cinrad", "cinrad_products", "level3", "nexrad", "odim", "other", "soundings")
MANY_FILES = {"cfradial/lema_2022": (20, 20), "nexrad/klot_2021_chunks": (94, 14), "level3/ktlx_2013": (12, 6)}
"""The number of files, and of reflectivity elevations."""
CINRAD = {
    "*Z9200*": ("cinrad-standard", "S", True),  # Beijing time in the name
    "*Z9240*": ("cinrad-legacy", "S", True),  # Beijing time in the header
    "Z9396*": ("cinrad-legacy", "S", True),  # numbers from 0
    "*Z9577*": ("cinrad-legacy", "S", True),
    "*ZG170*": ("cinrad-standard", "X", True),  # blanked sectors
    "*ZGZ01*": ("cinrad-early-phased-array", "X", True),  # no magic word
    "*.48V.gz": ("cinrad-cc", "C", True),  # no code in the name
    "*Z9576*": ("cinrad-legacy", "S", False),  # stops in mid-sweep
    "NUIST*": ("cinrad-standard", "C", True),  # an RHI of two-byte moments
}
"""The format, the band, and whether it is complete."""


@pytest.mark.parametrize("folder", FOLDERS)
def test_everything_opens_as_other_readers_found_it_or_is_named_as_a_product(cases, folder):
    with (cases / "volumes.tsv").open(encoding="utf-8") as table:
        rows = {cases / row["file"]: row for row in csv.DictReader(table, delimiter="\t")}
    assert all(list((cases / "cinrad").glob(pattern)) for pattern in CINRAD)
    met = Counter()
    for finding in survey([cases / folder]):
        if isinstance(finding, HailscopeError):
            assert "finished product" in finding.cause, finding
            assert "base data" in finding.remedy
            met[finding.file] += 1
        elif isinstance(finding, Document):
            assert finding.kind == "product" or folder not in ("cinrad_products", "cinrad", "odim", "other")
            assert finding.kind == "sounding" or folder in ("cinrad_products", "level3")
            met[str(finding.member.path)] += 1
        else:
            check_volume(finding, cases, rows.pop(finding.files[0].path, None))
            met.update(str(member.path) for member in finding.files)
    assert met == Counter(str(path) for path in (cases / folder).rglob("*") if path.is_file())
    assert not [path for path in rows if path.is_relative_to(cases / folder)]


def check_volume(source: VolumeSource, cases, row):
    volume = read_volume(source)
    assert volume.complete or volume.warnings, source.name
    if len(source.files) > 1:
        folder = source.files[0].path.parent.relative_to(cases).as_posix()
        assert (len(source.files), len(volume.tilts())) == MANY_FILES[folder]
    for pattern in CINRAD:
        if source.files[0].path.match(f"cinrad/{pattern}"):
            assert (volume.format, volume.site.band, volume.complete, volume.time) == (*CINRAD[pattern], source.time)
    if source.name.startswith("NUIST"):
        assert ([sweep.mode for sweep in volume.sweeps], volume.site.antenna_m) == (["rhi"], 87)
    assert len(volume.tilts()) == 2 or "Z9576" not in source.name
    if row:
        # The TDWR file is only the start of its volume.
        assert (volume.complete, volume.missing_tilts_deg) == ("TDAL" not in source.name, ()), source.name
        moments = [sweep.moments["DBZH"] for sweep in volume.sweeps if "DBZH" in sweep.moments]
        max_dbz = np.fmax.reduce([np.fmax.reduce(moment.values(), axis=None) for moment in moments])
        assert (f"{volume.time:%Y-%m-%dT%H:%M}", len(volume.tilts())) == (row["utc"], int(row["elevations"])), row
        assert max_dbz == pytest.approx(float(row["max_dbz"]), abs=0.05), row
