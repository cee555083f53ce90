from dataclasses import replace

import numpy as np
import pytest

from hailscope.cells.scit import identify_cells
from hailscope.cells.settings import ScitSettings
from hailscope.hail.signatures.petrocchi import outcome, petrocchi_findings
from hailscope.hail.signatures.settings import EvidenceSettings
from tests.made_up import SITE, column, together, volume_of

LIMITS = EvidenceSettings()
T, F, U = True, False, None


def leaning(north_km_per_km):
    def dbz(x, y, height):
        return np.where(height < 13, 62 - 7 * np.hypot(x - 70, y - north_km_per_km * np.minimum(height, 7)), np.nan)

    return dbz


def predictors(storm, motion=(15, 0), lat=30, cell=0):
    volume = volume_of(storm, site=replace(SITE, lat=lat), gate_km=1, reach_km=120)
    cells = identify_cells(volume, ScitSettings())
    found = petrocchi_findings(volume, cells, [motion] * len(cells), ScitSettings(), LIMITS)[cell]
    return [{"present": T, "absent": F, "unknown": U}[each["state"]] for each in found.details["predictors"]]


@pytest.mark.parametrize(
    ("known", "expected"),
    [
        ([T] * 7, ("positive", 100, 100)),
        ([T, T, F, F, T, F, F], ("negative", 44, 100)),
        ([T, T, F, F, T, F, T], ("positive", 62, 100)),
        ([T, T, U, U, T, U, U], ("probable", 100, 44)),
        ([T, T, U, U, U, U, U], ("insufficient_data", None, 24)),
    ],
)
def test_the_four_outcomes(known, expected):
    assert outcome(known, LIMITS) == expected


def test_a_storm_that_leans_to_the_right_and_south_has_every_predictor():
    assert predictors(leaning(-1.2)) == [T] * 7


def test_an_upright_storm_has_only_height_and_strength():
    assert predictors(leaning(0)) == [T, T, F, F, T, F, F]


def test_the_south_is_a_mirror():
    assert predictors(leaning(0.9))[2:4] == [F, F]
    assert predictors(leaning(0.9), lat=-30)[2:4] == [T, T]


def test_a_new_cell_has_no_direction_of_tilt():
    assert predictors(leaning(-0.9), motion=None)[3] is U


def test_a_shower_does_not_take_the_predictors_of_the_storm_that_it_adjoins():
    def shower(x, y, height):
        return np.where(height < 4.5, 48 - 1.5 * np.hypot(x - 70, y - 20), np.nan)

    assert predictors(together(column(70, 0, 120), shower), cell=1) == [F] * 7
