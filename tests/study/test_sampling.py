"""The limits of `range_caution` against the simulation that they come from."""

import numpy as np
import pytest

from hailscope.hail.trust import range_caution
from hailscope.study.sampling import Trial, draw, run_trial, summary
from hailscope.study.storms.measure import measured_area_km2, miscalibrated_areas_km2
from hailscope.study.storms.scanner import VCP11, VCP21, scan
from hailscope.study.storms.storm import Storm


@pytest.mark.parametrize(
    ("pattern", "level_arl_km", "range_km", "cause"),
    [
        (VCP21, 7.0, 20, "highest tilt"),
        (VCP21, 7.0, 30, None),
        (VCP21, 7.0, 52, "gap"),
        (VCP11, 7.0, 52, None),
        (VCP21, 5.5, 52, None),
        (VCP21, 8.5, 68, "gap"),
        (VCP21, 7.0, 140, None),
        (VCP11, 7.0, 170, "beam is wide"),
        (VCP21, 8.5, 220, "beam is wide"),
        (VCP21, 4.0, 195, "lowest tilt"),
    ],
)
def test_caution_is_given_where_a_quarter_of_the_storms_lose_over_a_fifth(pattern, level_arl_km, range_km, cause):
    lower_quartile = np.percentile(run_trial(pattern, level_arl_km, [range_km]).areas_km2[0], 25)
    caution = range_caution(range_km, level_arl_km, pattern.elevations_deg)
    if cause:
        assert cause in caution
        assert lower_quartile < 80
    else:
        assert caution is None
        assert lower_quartile > 80


def test_too_few_tilts_and_a_cell_overhead_are_cautioned():
    assert "One tilt" in range_caution(80, 7, [4.3])
    assert "highest tilt" in range_caution(0, 7, VCP21.elevations_deg)
    assert range_caution(80, 7, VCP21.elevations_deg[::-1]) is None


def test_moving_the_threshold_is_the_same_as_miscalibrating_the_radar():
    storm = Storm(0.0, 90.0, 100.0)
    (shifted,) = miscalibrated_areas_km2(scan(storm), 7, [1.0])
    assert shifted == pytest.approx(measured_area_km2(scan(storm, calibration_db=1), 7), abs=0.1)


def test_the_figure_and_numbers_are_made_from_the_trials(tmp_path):
    ranges = [30, 50, 100, 160, 210]
    areas = {error: np.full((5, 12), 90 + 10 * error) for error in (-1.0, 0.0, 1.0)}
    trials = [Trial(pattern, 7.0, ranges, areas) for pattern in (VCP21, VCP11)]
    lines = list(summary(trials))
    assert "VCP21, caution at [50, 160, 210] km" in lines
    assert "VCP11, no caution, -1 dB: median 80 km², middle half 80–80, under 75 km² 0%" in lines
    draw(trials, tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
