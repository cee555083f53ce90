"""Whatever the course says of its storms must hold in our own analysis."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import using_language
from hailscope.hail.area_rule import Verdict
from hailscope.study.lessons.lesson import Text, course, load_lesson, save_lesson
from hailscope.study.lessons.played import Forecaster, Played, leading_row, sounding_figures
from hailscope.study.lessons.scoring import total
from hailscope.study.storms.measure import measured_area_km2
from hailscope.study.storms.table3 import TABLE_3
from hailscope.viewer.lesson_cases import stage
from hailscope.viewer.saved import case_from, load_case

PATHS = dict(enumerate(course(), 1))
SEVERE, POSH_ONLY = Verdict.SEVERE, Verdict.POSH_ONLY


def rounds_of(lesson):
    return course()[PATHS[lesson]].rounds


@cache
def keys(lesson, storm, evidence=False):
    case = stage(rounds_of(lesson)[storm - 1], PATHS[lesson]).key
    for source in case.pending():
        case.analyse(source)
    if evidence:
        case.add_evidence(case.sources[0])
    (timeline,) = case.timelines.values()
    return tuple(entry.analysis for entry in timeline.entries)


def cells(*which, **more):
    return [leading_row(key).report for key in keys(*which, **more)]


def counts(lesson, who):
    played = (Played(None, (), keys(lesson, k), each.falls) for k, each in enumerate(rounds_of(lesson), 1))
    return total(each.score(who) for each in played)


def test_the_course_is_whole_in_both_languages_and_marks_what_is_simulated():
    assert len(PATHS) == 6
    for lesson in course().values():
        texts = [lesson.title, lesson.briefing, lesson.summary]
        texts += [text for each in lesson.rounds for text in (each.briefing, each.explanation)]
        assert all(text.en and re.search("[一-鿿]", text.zh) for text in texts)
        if lesson.rounds[0].simulation:
            assert "simulated" in lesson.briefing.en
            assert "模拟" in lesson.briefing.zh
        assert all(fall.simulated for each in lesson.rounds for fall in each.falls or ())
    assert keys(1, 1)[0].volume.simulated


def test_the_hail_index_warns_of_all_three_and_the_rule_of_one():
    rain, severe, small = (cells(1, storm)[0] for storm in (1, 2, 3))
    assert [each.verdict for each in (rain, severe, small)] == [POSH_ONLY, SEVERE, POSH_ONLY]
    assert [each.area.km2 for each in (rain, severe, small)] == pytest.approx([31, 152, 52], abs=4)
    assert rain.hail.posh >= 80
    assert severe.hail.mehs_mm > 1.5 * max(fall.size_mm for fall in rounds_of(1)[1].falls)
    assert (small.hail.posh, small.hail.mehs_mm > 50) == (100, True)


def test_the_sample_has_no_invented_sounding_or_outcome():
    (round_,) = rounds_of(2)
    staged = stage(round_, PATHS[2])
    assert (staged.sounding, staged.levels.source, round_.falls) == (None, "assumed", None)
    (cell,) = cells(2, 1)
    assert cell.verdict is POSH_ONLY
    assert cell.area.range_km2 == pytest.approx((59, 82), abs=0.6)
    assert cell.area.km2 == pytest.approx(keys(2, 1)[0].regions[0].area.km2)
    assert cell.x_km > 0 > cell.y_km


def test_the_eight_storms_are_those_of_table_3():
    minutes = {"Jingzhou": 44, "Taizhou": 30, "Tianlin": 57, "Meizhou": 6, "Xianju": 9}
    order = []
    for number, round_ in enumerate(rounds_of(3), 1):
        (case,) = (each for each in TABLE_3 if f"Built to {each.name.split()[1]}" in round_.explanation.en)
        order.append(case)
        (cell,) = cells(3, number)
        # The smallest is a few gates, and one gate is 0.3 km².
        assert cell.area.km2 == pytest.approx(case.area_km2, abs=0.1)
        assert (cell.hail.posh, cell.verdict) == (case.posh, SEVERE if case.severe else POSH_ONLY)
        assert all(f"{case.area_km2} km²" in text for text in (round_.explanation.en, round_.explanation.zh))
        fell = [
            (fall.size_mm, fall.size_bound, (fall.time - round_.simulation.start).seconds / 60) for fall in round_.falls
        ]
        size = (20, "<") if case.hail_mm is None else (case.hail_mm, "")
        assert fell == ([(*size, minutes[case.name.split()[1]])] if case.hail_mm != 0 else [])
    assert set(order) == set(TABLE_3)
    assert [case.severe for case in order] not in ([True] * 3 + [False] * 5, [False] * 5 + [True] * 3)
    assert len({(each.briefing, each.simulation.start, each.simulation.levels) for each in rounds_of(3)}) == 1
    alone, rule = counts(3, Forecaster.POSH), counts(3, Forecaster.RULE)
    assert (alone.false_alarms, rule.false_alarms, rule.misses, sorted(rule.leads_min)) == (5, 0, 0, [30, 44, 57])


def test_the_growing_storms():
    areas = [cell.area.km2 for cell in cells(4, 1)]
    assert (max(areas), areas.index(max(areas))) == (pytest.approx(60, abs=4), 3)
    assert areas[1] - areas[0] > areas[2] - areas[1] > areas[3] - areas[2]
    growing = cells(4, 2)
    assert [cell.verdict for cell in growing] == [POSH_ONLY] * 4 + [SEVERE] * 4
    assert [cell.area.km2 for cell in growing[1:5]] == pytest.approx([25, 55, 86, 117], abs=5)
    assert f"{keys(4, 2)[4].volume.time:%H:%M}" == "08:24"
    alone, rule = counts(4, Forecaster.POSH), counts(4, Forecaster.RULE)
    assert (alone.leads_min, alone.false_alarms, rule.leads_min, rule.false_alarms) == ((40,), 1, (16,), 0)


@pytest.mark.parametrize(
    ("lesson", "storm", "verdict", "present", "absent"),
    [
        (5, 1, POSH_ONLY, "tbss", ""),
        (5, 2, SEVERE, "bwer wer", ""),
        (5, 3, POSH_ONLY, "vil", "vil_density tbss"),
        (5, 4, SEVERE, "mesocyclone", ""),
        (5, 5, SEVERE, "divergence", "mesocyclone"),
        (5, 6, SEVERE, "vil_density vil", ""),
        (6, 3, POSH_ONLY, "mesocyclone", ""),
        (6, 4, POSH_ONLY, "tbss", ""),
        (6, 5, POSH_ONLY, "mesocyclone bwer divergence", ""),
    ],
)
def test_the_signatures_are_as_the_lessons_say(lesson, storm, verdict, present, absent):
    (cell,) = cells(lesson, storm, evidence=True)
    said = dict.fromkeys(present.split(), "present") | dict.fromkeys(absent.split(), "absent")
    assert {name: cell.evidence[name].state for name in rounds_of(lesson)[storm - 1].signatures} == said
    assert cell.verdict is verdict


def test_the_figures_of_the_signatures():
    tall, summit, dense = (cells(5, storm, evidence=True)[0].evidence for storm in (3, 5, 6))
    assert dense["vil"].value <= tall["vil"].value
    assert tall["vil_density"].value < 3.5 < 4.3 < dense["vil_density"].value
    assert summit["divergence"].value > 50


def test_the_traps():
    (overhead,) = cells(6, 1)
    assert (overhead.verdict, overhead.hail.posh < 50, overhead.cell.max_dbz > 60) == (Verdict.NOT_OBSERVED, True, True)

    staged, (low,) = stage(rounds_of(6)[1], PATHS[6]), cells(6, 2)
    in_march = measured_area_km2(staged.key.volume(staged.key.sources[0]), rounds_of(6)[1].cappi_msl_km - 0.1)
    assert (staged.levels.h20_msl_km, low.verdict, low.marginal) == (pytest.approx(8.5), POSH_ONLY, False)
    assert in_march > max(100, 2 * low.area.km2)

    far, marginal, missed = (cells(6, storm, evidence=True)[0] for storm in (3, 4, 5))
    assert (rounds_of(6)[2].simulation.storm.area_km2, far.cell.range_km > 200, 85 < far.area.km2 < 100) == (120, 1, 1)
    assert marginal.marginal
    assert marginal.area.km2 > 95
    assert missed.area.km2 < 15


def test_no_table_of_figures_hands_over_a_level():
    for lesson, storm in ((1, 1), (3, 1), (4, 1), (6, 2)):
        temperatures = [row[2] for row in sounding_figures(stage(rounds_of(lesson)[storm - 1], PATHS[lesson]).sounding)]
        assert temperatures[0] > 0 > -20 > temperatures[-1]
        assert not {0, -20} & set(temperatures)


def test_a_text_falls_back_on_the_other_language():
    with using_language("zh"):
        assert (str(Text("one", "一")), str(Text("one"))) == ("一", "one")
    assert str(Text(zh="一")) == "一"


def test_a_lesson_of_version_1_still_opens():
    path = Path(__file__).parents[2] / "stored" / "lesson-1.haillesson"
    lesson = load_lesson(path)
    assert (str(lesson.title), lesson.rounds[0].falls[0].severe) == ("六月", True)
    assert case_from(lesson.rounds[0].case, path).sources == load_case(path.with_name("case-1.hailcase")).sources


def test_a_lesson_is_read_back_as_it_was_written(tmp_path):
    save_lesson(course()[PATHS[4]], tmp_path / "课.haillesson")
    assert load_lesson(tmp_path / "课.haillesson") == course()[PATHS[4]]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda plain: plain.update(version=2), "newer"),
        (lambda plain: plain.update(rounds=[]), "damaged"),
        (lambda plain: plain["rounds"][0].update(signatures=["hook"]), "damaged"),
        (lambda plain: plain["rounds"][0]["simulation"].update(volumes=10**6), "damaged"),
        (lambda plain: plain["rounds"][0]["simulation"]["levels"].update(h20_msl_km=1), "damaged"),
    ],
)
def test_a_spoilt_lesson_is_refused_by_name(tmp_path, spoil, cause):
    plain, path = json.loads(PATHS[1].read_bytes()), tmp_path / "bad.haillesson"
    spoil(plain)
    path.write_text(json.dumps(plain))
    with pytest.raises(HailscopeError, match=f"bad.haillesson.*{cause}"):
        load_lesson(path)
