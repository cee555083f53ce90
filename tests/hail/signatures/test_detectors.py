"""Each detector finds a made-up storm that has its signature, and rejects a near twin that lacks it."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from hailscope.cells.scit import identify_cells
from hailscope.cells.settings import ScitSettings
from hailscope.hail.finding import State
from hailscope.hail.signatures.block import block_around
from hailscope.hail.signatures.bwer import bwer_finding
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.tbss import tbss_findings
from hailscope.hail.signatures.wer import wer_finding
from hailscope.radar.geometry import to_polar, to_xy, turn_deg
from hailscope.study.storms.nuisances import Spoke
from hailscope.study.storms.scanner import scan
from hailscope.study.storms.storm import pulse_storm, supercell
from tests.made_up import column, together, volume_of

LIMITS = EvidenceSettings()


def scanned(weather, **options):
    return scan(weather, noise=1.5, nyquist_ms=26, gate_km=0.5, reach_km=140, **options)


def cells_of(volume):
    return identify_cells(volume, ScitSettings())


def tbss(volume):
    return tbss_findings(volume, cells_of(volume), LIMITS)[0]


def weak_echo(detect, volume, motion=None):
    cells = cells_of(volume)
    return detect(0, cells, block_around(cells[0], volume, motion), volume, LIMITS)


@pytest.mark.parametrize(("azimuth", "dual_pol"), [(250, True), (0, False)])
def test_a_spike_is_found_behind_its_core_and_not_behind_its_twin(azimuth, dual_pol):
    storm = pulse_storm(*to_xy(azimuth, 70), flank_km=0)
    found = tbss(scanned(storm, dual_pol=dual_pol))
    bearing, distance = to_polar(found.x_km, found.y_km)
    assert found.state is State.PRESENT
    assert abs(turn_deg(azimuth, bearing)) < 2
    assert 78 < distance < 100
    assert (found.details["correlation"] is not None) == dual_pol
    assert tbss(scanned(replace(storm, spike=False), dual_pol=dual_pol)).state is State.ABSENT


def test_interference_through_a_core_is_no_spike():
    weather = [pulse_storm(*to_xy(120, 70), flank_km=0, spike=False), Spoke(120, 4, 15, highest_tilt_deg=20)]
    assert tbss(scanned(weather)).state is not State.PRESENT


def test_rain_behind_the_core_leaves_the_spike_unknown():
    def rain(x, y, height):
        return np.where((np.hypot(x, y - 85) < 30) & (height < 15), 28.0, np.nan)

    found = tbss(volume_of(together(column(0, 60, 80), rain), gate_km=0.5, reach_km=130))
    assert (found.state, found.reason) == (State.UNKNOWN, "obscured")


def test_a_spike_cannot_be_ruled_out_in_data_without_weak_echo():
    def filtered(x, y, height):
        dbz = column(0, 60, 80)(x, y, height)
        return np.where(dbz >= 25, dbz, np.nan)

    assert tbss(volume_of(filtered, gate_km=0.5, reach_km=130)).reason == "no_weak_echo"


def test_a_core_at_the_end_of_the_data_leaves_the_spike_unknown():
    found = tbss(volume_of(column(0, 60, 80), gate_km=0.5, reach_km=66))
    assert (found.state, found.reason) == (State.UNKNOWN, "not_scanned")


def test_a_vault_and_an_overhang_are_told_apart():
    storm = supercell(*to_xy(300, 70))
    whole, open_sided = scanned(storm), scanned(replace(storm, bwer=False))
    upright = scanned(replace(storm, bwer=False, overhang=False))
    vault = weak_echo(bwer_finding, whole)
    assert vault.state is State.PRESENT
    assert math.dist((vault.x_km, vault.y_km), (storm.x_km, storm.y_km)) < 2
    assert weak_echo(bwer_finding, open_sided).state is State.ABSENT
    assert weak_echo(wer_finding, open_sided).state is State.PRESENT
    assert weak_echo(wer_finding, upright).state is State.ABSENT


def test_a_gap_between_cores_has_no_roof_and_is_no_vault():
    def ring(x, y, height):
        return np.where(height < 12, 60 - 8 * np.abs(np.hypot(x - 50, y) - 4), np.nan)

    assert weak_echo(bwer_finding, volume_of(ring, gate_km=0.5, reach_km=80)).state is State.ABSENT


def test_far_storms_are_not_searched():
    volume = volume_of(column(0, 190, 120), gate_km=1)
    assert {weak_echo(detect, volume).reason for detect in (wer_finding, bwer_finding)} == {"out_of_range"}


def test_an_upright_storm_that_moves_during_the_scan_has_no_overhang():
    def upright(east_km):
        return lambda x, y, height: np.where(height < 12, 70 - 5 * np.hypot(x - east_km, y - 50), np.nan)

    tilts = (0.5, 2.4, 4.3, 6.0, 9.9, 14.6)
    parts = [
        volume_of(upright(1.5 * i), elevations=(angle,), gate_km=0.5, reach_km=80) for i, angle in enumerate(tilts)
    ]
    sweeps = tuple(replace(p.sweeps[0], time=p.time + timedelta(seconds=50 * i)) for i, p in enumerate(parts))
    volume = replace(parts[0], sweeps=sweeps)
    assert weak_echo(wer_finding, volume, (30, 0)).value == 0
    assert weak_echo(wer_finding, volume, (0, 0)).state is State.PRESENT
