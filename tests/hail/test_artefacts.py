"""Clutter, interference and the bright band raise no verdict and no signature; a storm among them still does."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hailscope.analysis.analyze import analyze
from hailscope.analysis.evidence import with_evidence
from hailscope.analysis.rows import table_rows, verdict_text
from hailscope.environment.levels import Levels
from hailscope.hail.area_rule import Verdict
from hailscope.hail.artefacts import Artefact
from hailscope.hail.finding import State
from hailscope.radar.geometry import to_xy
from hailscope.study.storms.nuisances import Clutter, Spoke, Stratiform
from hailscope.study.storms.scanner import LEVELS, VCP21, scan
from hailscope.study.storms.storm import pulse_storm
from tests.made_up import column, together, volume_of

LOW_TILTS = replace(VCP21, elevations_deg=VCP21.elevations_deg[:7])


@pytest.mark.parametrize(
    ("weather", "levels", "kind"),
    [
        (Spoke(120, 4, 60, highest_tilt_deg=20), LEVELS, Artefact.INTERFERENCE),
        (Clutter(40, -40, 16, peak_dbz=95), Levels(0.2, 0.9), Artefact.CLUTTER),
        (Stratiform(48, 14, radius_km=90), Levels(1.0, 3.75), Artefact.BRIGHT_BAND),
    ],
)
def test_an_artefact_that_meets_the_area_criterion_raises_nothing(weather, levels, kind):
    volume = scan(weather, pattern=LOW_TILTS, dual_pol=False, gate_km=1)
    analysis = with_evidence(analyze(volume, levels), volume, None)
    largest = analysis.regions[0]
    assert largest.area.km2 > 100
    assert (largest.artefact, verdict_text(largest, analysis), largest.notes[0]) == (kind, kind.label, kind.note)
    assert {row.report.verdict for row in table_rows(analysis)} <= {Verdict.NOT_OBSERVED, Verdict.BELOW}
    present = {key for cell in analysis.cells for key, found in cell.evidence.items() if found.state is State.PRESENT}
    assert not present


def test_a_storm_is_still_severe_over_hills_in_rain_and_across_a_spoke():
    x, y = to_xy(120, 70)
    weather = [pulse_storm(x, y, area_km2=160), Clutter(x, y, peak_dbz=75), Spoke(120, 3, 35, 20), Stratiform()]
    cell = analyze(scan(weather, gate_km=1, reach_km=150), LEVELS).cells[0]
    assert np.hypot(cell.x_km - x, cell.y_km - y) < 5
    assert (cell.verdict, cell.artefact) == (Verdict.SEVERE, None)


def test_a_low_topped_storm_that_stands_still_is_a_storm():
    storm = pulse_storm(0, 50, area_km2=160, level_arl_km=3, top_arl_km=6.5, u_ms=0, v_ms=0)
    cell = analyze(scan(storm, gate_km=1, reach_km=100), Levels(0.6, 3.1)).cells[0]
    assert (cell.verdict, cell.artefact) == (Verdict.SEVERE, None)


@settings(max_examples=12)
@given(st.floats(0, 360), st.floats(40, 90), st.floats(56.5, 60), st.booleans())
def test_a_broad_smooth_storm_is_never_taken_for_an_artefact(azimuth, range_km, peak_dbz, neighbour):
    storms = [column(*to_xy(azimuth, range_km), 130, peak_dbz=peak_dbz), *[column(40, 45, 150)] * neighbour]
    analysis = analyze(volume_of(together(*storms), reach_km=110, gate_km=0.5), Levels(4.0, 7.0))
    assert {report.artefact for report in (*analysis.cells, *analysis.regions)} == {None}
