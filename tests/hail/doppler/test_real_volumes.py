from math import dist

import numpy as np
import pytest

from hailscope import open_volume
from hailscope.analysis.settings import CINRAD, WSR88D
from hailscope.cells.scit import identify_cells
from hailscope.environment.levels import Levels
from hailscope.formats.official.read import read_product
from hailscope.hail.doppler.findings import doppler_findings
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.radar.site import Site


def findings_of(path, profile, site=None):
    volume = open_volume(path, site=site)
    return doppler_findings(volume, identify_cells(volume, profile.scit), Levels(4.0, 7.0), DopplerSettings())


def places(findings, key):
    return [(cell[key].x_km, cell[key].y_km) for cell in findings if cell[key].state == "present"]


def test_the_aliased_mesocyclone_of_3_may_1999(cases):
    findings = findings_of(cases / "nexrad/ktlx_1999/KTLX19990503_235621.gz", WSR88D)
    for key in ("mesocyclone", "tvs"):
        assert sum(dist(place, (-37, -10)) < 4 for place in places(findings, key)) == 1


def test_against_the_operational_tvs_of_20_may_2013(cases):
    path = cases / "level3/ktlx_2013/KOUN_SDUS64_NTVTLX_201305202016"
    moore, *distant = [(tvs.x_km, tvs.y_km) for tvs in read_product(path.read_bytes(), path.name).cells]
    findings = findings_of(path.parent, WSR88D)
    (ours,) = places(findings, "tvs")
    assert min(dist(ours, theirs) for theirs in distant) < 1.5
    # Six tilts reach only 1.3 km over Moore: too little for a TVS, but it must not be called absent.
    (hint,) = [cell["tvs"] for cell in findings if cell["tvs"].reason and cell["tvs"].sighting]
    assert dist(np.mean(hint.sighting.outline_km, axis=0), moore) < 1.5


@pytest.mark.parametrize(
    "name",
    ["Z_RADR_I_Z9571_20190809160100_O_DOR_SA_CAP.bin.bz2", "Z_RADR_I_Z9240_20190703101340_O_DOR_SC_CAP.bin.bz2"],
    ids=["typhoon rain", "dual-PRF errors"],
)
def test_nothing_is_raised(cases, name):
    findings = findings_of(cases / "cinrad" / name, CINRAD, Site(lat=30.0, lon=120.0, antenna_m=100.0))
    assert len(findings) > 10
    assert [key for cell in findings for key, finding in cell.items() if finding.state == "present"] == []
