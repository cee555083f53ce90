from datetime import UTC, datetime, timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.study.lessons.lesson import Fall
from hailscope.study.lessons.scoring import Score, in_reach, score, standing, total
from hailscope.viewer.lesson_cases import typed_fall


def at(minutes):
    return datetime(2024, 6, 1, 15, 30, tzinfo=UTC) + timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("warnings", "falls", "expected"),
    [
        ([0], [(25, 30), (40, 50)], Score((25,))),
        ([0], [(5, 10), (25, 20)], Score((25,))),
        ([0], [(0, 30)], Score((0,))),
        ([0], [(60, 30)], Score((60,))),
        ([0], [(61, 30)], Score((), 1, 1)),
        ([12], [(10, 30)], Score((), 1)),
        ([12], [(10, 30), (20, 30)], Score((), 1)),
        ([], [(10, 30)], Score((), 1)),
        ([0], [(10, 19.9)], Score((), 0, 1)),
        ([0], [(10, 20, "<")], Score((), 0, 1)),
        ([], [(10, 15)], Score((), 0, 0, 1)),
        ([0, 66], [(10, 30), (100, 30)], Score((10, 34))),
        ([0, 66], [(10, 30)], Score((10,), 0, 1)),
        ([0], [(10, None)], None),
        ([0], [(10, None), (20, 30)], Score((20,))),
    ],
)
def test_warnings_against_what_fell(warnings, falls, expected):
    assert score(list(map(at, warnings)), [Fall(at(minutes), *size) for minutes, *size in falls]) == expected


def test_an_unknown_outcome_is_no_correct_negative():
    assert score([], None) is None
    assert total([None]) is None
    summed = total([Score((10,)), None, Score((30,), 1, 2)])
    assert (summed.counts.pod, summed.counts.far, summed.counts.csi, summed.mean_lead_min) == (2 / 3, 0.5, 0.4, 20)


def test_no_warning_is_issued_while_one_stands():
    assert standing(map(at, (0, 6, 60, 66, 72))) == [at(0), at(66)]


def test_hail_that_no_warning_could_have_covered_is_left_out():
    falls = [Fall(at(minutes), 30) for minutes in (73, -1, 72, 0)]
    assert [fall.time for fall in in_reach(falls, at(0), at(12))] == [at(0), at(72)]


@pytest.mark.parametrize(
    ("text", "minutes"), [("23:45", 15), ("００：１０", 40), ("0010", 40), ("2024-06-02 00:10", 40)]
)
def test_a_typed_time_is_local_and_may_be_past_midnight(text, minutes):
    assert typed_fall(text, 25, at(0), at(12), "Asia/Shanghai") == Fall(at(minutes), 25)


@pytest.mark.parametrize(("text", "size"), [("15:45", 25), ("25:00", 25), ("", 25), ("23:45", None), ("23:45", 900)])
def test_a_typed_fall_that_cannot_be_is_refused(text, size):
    with pytest.raises(HailscopeError, match="Type"):
        typed_fall(text, size, at(0), at(12), "Asia/Shanghai")
