"""Every real file through the one way in. Each volume is read once."""

import csv
from collections import Counter

import numpy as np
import pytest

from hailscope.base.errors import HailscopeError
from hailscope.formats.opening import read_volume
from hailscope.formats.survey import Document, VolumeSource, survey

FOLDERS = ("cfradial", "cinrad", "cinrad_products", "level3", "nexrad", "odim", "other", "soundings")
MANY_FILES = {"cfradial/lema_2022": (20, 20), "nexrad/klot_2021_chunks": (94, 14), "level3/ktlx_2013": (12, 6)}
"""The number of files, and of reflectivity elevations."""


@pytest.mark.parametrize("folder", FOLDERS)
def test_everything_opens_as_other_readers_found_it_or_is_named_as_a_product(cases, folder):
    with (cases / "volumes.tsv").open(encoding="utf-8") as table:
        rows = {cases / row["file"]: row for row in csv.DictReader(table, delimiter="\t")}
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
    if row:
        moments = [sweep.moments["DBZH"] for sweep in volume.sweeps if "DBZH" in sweep.moments]
        max_dbz = np.fmax.reduce([np.fmax.reduce(moment.values(), axis=None) for moment in moments])
        assert (f"{volume.time:%Y-%m-%dT%H:%M}", len(volume.tilts())) == (row["utc"], int(row["elevations"])), row
        assert max_dbz == pytest.approx(float(row["max_dbz"]), abs=0.05), row
