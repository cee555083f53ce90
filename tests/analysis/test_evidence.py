import pickle
from dataclasses import replace

import numpy as np
import pytest

from hailscope import Levels, Site, analyze, open_volume
from hailscope.analysis.checklist import ITEMS
from hailscope.analysis.evidence import with_evidence
from hailscope.analysis.rows import COLUMNS, table_rows, verdict_text
from hailscope.environment.sounding import Profile, Reading, Sounding
from hailscope.export.records import analysis_record, json_text
from hailscope.export.spreadsheet import flat_records
from hailscope.export.text import table_text
from hailscope.hail.area_rule import Area, Verdict
from hailscope.hail.finding import Finding, State
from hailscope.hail.signatures.air import air_findings
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.storm_type import storm_type_finding
from hailscope.hail.signatures.wording import against
from hailscope.study.storms.scanner import LEVELS, scan
from hailscope.study.storms.storm import supercell
from tests.made_up import column, together, volume_of

FROM_THE_SOUNDING = {"cape", "shear", "freezing_level"}


@pytest.fixture(scope="module")
def volume():
    return scan(supercell(-60, 35), nyquist_ms=27, gate_km=0.5, reach_km=140)


@pytest.fixture(scope="module")
def analysis(volume):
    return with_evidence(analyze(volume, LEVELS), volume, None)


def evidence_of(storm, levels=LEVELS):
    made = volume_of(storm, gate_km=1, reach_km=120)
    return with_evidence(analyze(made, levels), made, None).cells[0].evidence


def test_a_supercell_has_every_item_in_order_and_each_can_be_looked_at(analysis):
    found = analysis.cells[0].evidence
    assert list(found) == list(ITEMS)
    assert {key for key, each in found.items() if each.state is not State.PRESENT} == FROM_THE_SOUNDING | {"tvs"}
    assert {found[key].reason for key in FROM_THE_SOUNDING} == {"no_sounding"}
    assert {key for key, each in found.items() if not each.sighting} == FROM_THE_SOUNDING | {"storm_type"}
    assert found["storm_type"].details["type"] == "supercell"
    assert max(len(each.text) for each in found.values()) <= 32
    assert pickle.loads(pickle.dumps(analysis)) == analysis


def test_a_spike_is_called_sufficient_at_s_band_only_and_once(analysis, volume):
    assert "At S band that alone is sufficient" in analysis.cells[0].notes[0]
    c_band = with_evidence(analysis, replace(volume, site=replace(volume.site, band="C")), None)
    (note,) = (note for note in c_band.cells[0].notes if "spike" in note)
    assert "Only at S band" in note


def test_without_levels_only_what_needs_them_is_unknown():
    found = evidence_of(column(0, 60, 150), None)
    assert (found["area"].reason, found["core_above_h20"].reason) == ("no_levels", "no_levels")
    assert found["vil"].state is State.PRESENT


def test_vil_density_of_a_uniform_column_is_its_water_content():
    def uniform(x, y, height):
        return np.where((np.hypot(x, y - 90) < 8) & (height < 11), 54.0, np.nan)

    assert evidence_of(uniform)["vil_density"].value == pytest.approx(3.44e-3 * 10 ** (5.4 * 4 / 7), rel=0.12)


def test_shallow_echo_has_no_high_vil_density():
    found = evidence_of(column(0, 50, 60, top_km=2.5))["vil_density"]
    assert found.details["column_vil"] / found.details["echo_top_arl_km"] > 3.5
    assert found.state is State.ABSENT


def test_nothing_aloft_is_absent_in_the_cone_of_silence():
    found = evidence_of(column(0, 11, 12))
    for key in ("area", "core_above_h20", "vil", "vil_density", "tbss", "wer", "bwer"):
        assert (key, found[key].state, found[key].reason) == (key, State.UNKNOWN, "cone_of_silence")
    assert found["vil_density"].details["top_unscanned"]


def test_the_sounding_items():
    # Saturated, so that the wet-bulb zero is the 0 °C level, 3 km up. The wind gains 3 m/s a kilometre.
    readings = [Reading(1000 * np.exp(-km / 8), km, 18 - 6 * km, 18 - 6 * km, 270, 3 * km) for km in range(8)]
    sounding = Sounding(Profile.of(readings))
    found = air_findings(sounding, Levels(3, 6.3), EvidenceSettings())
    assert (found["shear"].state, found["shear"].value) == (State.PRESENT, pytest.approx(18))
    assert (found["freezing_level"].state, found["freezing_level"].value) == (State.PRESENT, pytest.approx(3, abs=0.02))
    assert found["cape"].reason == "sounding_incomplete"


@pytest.mark.parametrize(
    ("absent", "unknown", "expected"),
    [
        ("", "", (State.PRESENT, "supercell", 9)),
        ("shear mesocyclone wer bwer", "", (State.PRESENT, "pulse", 7)),
        ("wer vil", "", (State.PRESENT, "supercell", 9)),
        ("mesocyclone", "", (State.ABSENT, None, 8)),
        ("mesocyclone", "shear", (State.UNKNOWN, None, 6)),
        ("shear mesocyclone tbss divergence vil vil_density", "", (State.ABSENT, None, 4)),
    ],
)
def test_the_column_of_table_2(absent, unknown, expected):
    states = dict.fromkeys(absent.split(), State.ABSENT) | dict.fromkeys(unknown.split(), State.UNKNOWN)
    found = storm_type_finding({key: Finding(states.get(key, State.PRESENT), "") for key in ITEMS}, EvidenceSettings())
    assert (found.state, found.details["type"], found.value) == expected


def test_rounding_never_makes_a_comparison_read_false():
    assert against(44.96, 45, "kg/m²") == "44.96 < 45 kg/m²"
    assert against(100.04, 100, "km²", 1, strict=True) == "100.04 > 100 km²"


def test_every_output_carries_the_evidence(analysis, volume):
    cell = analysis_record(analysis)["cells"][0]
    assert '"reason": "no_sounding"' in json_text(cell)
    assert cell["evidence"]["tbss"].keys() >= {"state", "value", "limit", "unit", "reason", "x_km", "y_km", "details"}
    assert sum(layer["shi"] for layer in cell["shi_layers"]) == pytest.approx(cell["shi"], abs=0.01)
    assert next(flat_records(analysis))["evidence_tbss_state"] == "present"
    assert analysis.cells[0].evidence["bwer"].text in table_text(analysis)
    density = next(each for each in COLUMNS if each.name == "vil_density")
    assert float(density.entry(table_rows(analysis)[0]).text) > 3.5
    assert density.entry(table_rows(analyze(volume, LEVELS))[0]).text == "—"


@pytest.mark.parametrize(
    ("verdict", "hail_open", "area_open", "words"),
    [
        (Verdict.BELOW, False, False, "Below both criteria"),
        (Verdict.BELOW, None, False, "Area below limit, POSH unknown"),
        (Verdict.BELOW, True, False, "Area below limit, POSH may be higher"),
        (Verdict.BELOW, False, True, "POSH low, area partly unobserved"),
        (Verdict.POSH_ONLY, False, True, "POSH high, area partly unobserved"),
        (Verdict.SEVERE, True, True, "Severe hail indicated"),
    ],
)
def test_a_verdict_claims_no_more_than_was_seen(analysis, verdict, hail_open, area_open, words):
    cell = analysis.cells[0]
    hail = None if hail_open is None else replace(cell.hail, lower_bound=hail_open)
    report = replace(cell, verdict=verdict, hail=hail, area=Area(20, None, area_open), marginal=False)
    assert verdict_text(report, analysis) == words


def test_a_speck_does_not_take_the_range_of_the_core_beside_it():
    def storm(x, y, height):
        core, speck = np.hypot(x, y - 50) < 7, np.hypot(x, y - 59) < 0.9
        # On the tilt under the level only: a bridge in linear Z, but not in dBZ.
        bridge = (np.abs(x) < 1) & (np.abs(y - 57.5) < 2) & (height < 7)
        return np.where((core | speck | bridge) & (height < 13), 66.0, np.nan)

    core, speck = analyze(volume_of(storm, reach_km=80), LEVELS).regions
    assert core.area.km2 > 140
    assert (speck.area.range_km2, speck.marginal) == (None, False)


def test_a_far_core_is_told_that_its_area_may_be_too_small():
    near, far = analyze(volume_of(together(column(0, 70, 90), column(0, -215, 90)), gate_km=1), LEVELS).cells
    near, far = sorted((near, far), key=lambda report: report.cell.range_km)
    assert [any("too small" in note for note in report.notes) for report in (near, far)] == [False, True]


@pytest.mark.parametrize(("pattern", "spikes"), [("cinrad/*Z9571*", 0), ("odim/marburg_2005/*20051127_0351*", 1)])
def test_real_spikes(cases, pattern, spikes):
    real = open_volume(next(cases.glob(pattern)), site=Site(lat=-27.608, lon=152.539, antenna_m=371))
    cells = with_evidence(analyze(real, Levels(4, 7)), real, None).cells
    assert sum(cell.evidence["tbss"].state is State.PRESENT for cell in cells) == spikes
