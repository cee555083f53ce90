from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.cells.settings import TrackingSettings
from hailscope.cells.tracking import Tracker, advance
from tests.made_up import NOON


def follow(*volumes):
    """Each volume is its minute, its cells' places and, if not 9, its number of tilts."""
    tracker, seen = Tracker("Z9999"), []
    for minute, places, *tilts in volumes:
        time = NOON + timedelta(minutes=minute)
        tracker, tracks = advance(tracker, time, places, TrackingSettings(), tilt_count=tilts[0] if tilts else 9)
        seen.append(tracks)
    return seen


def ids(tracks):
    return [track.id for track in tracks]


def test_motion_and_forecasts_of_a_steady_cell():
    seen = follow(*[(5 * i, [(6 * i, 50 - 3 * i)]) for i in range(12)])
    (new,), (last,) = seen[0], seen[-1]
    assert (new.u_ms, new.v_ms, new.forecast) == (None, None, ())
    assert (last.id, last.key, len(last.past)) == ("A0", new.key, 10)
    assert (last.u_ms, last.v_ms) == pytest.approx((20, -10))
    assert [fix.x_km for fix in last.forecast] == pytest.approx([84, 102, 120, 138])


def test_a_poor_guess_gives_fewer_forecasts():
    steady = [(5 * i, [(3 * i, 0)]) for i in range(3)]
    assert [len(follow(*steady, (15, [(9, off)]))[-1][0].forecast) for off in (1, 2, 3, 6, 7)] == [4, 3, 2, 1, 0]


def test_the_match_is_greedy_in_rank_order_and_within_30_m_s():
    still = [(0, [(0, 0)]), (5, [(0, 0)])]
    assert ids(follow(*still, (10, [(8.9, 0), (0, 0)]))[-1]) == ["A0", "B0"]
    assert ids(follow(*still, (10, [(9.1, 0)]))[-1]) == ["B0"]
    assert follow(*still)[-1][0].stationary


def test_a_new_cell_is_sought_with_the_motion_of_the_others():
    seen = follow((0, [(0, 0)]), (5, [(6, 0), (0, 90)]), (10, [(12, 0), (14, 90)]))
    assert ids(seen[-1]) == ["A0", "B0"] and seen[-1][1].error_km == pytest.approx(8)


@pytest.mark.parametrize(("minute", "continued"), [(19.9, True), (20, False), (0, False), (-5, False)])
def test_a_gap_restarts_tracking(minute, continued):
    (track,) = follow((0, [(0, 0)]), (minute, [(1, 1)]))[-1]
    assert (track.id, track.u_ms is not None) == ("A0", continued)


def test_ids_restart_after_ten_empty_volumes_but_keys_do_not():
    for empty, name in ((9, "B0"), (10, "A0")):
        seen = follow((0, [(0, 0)]), *[(5 * i + 5, []) for i in range(empty)], (5 * empty + 5, [(0, 0)]))
        assert ids(seen[-1]) == [name] and seen[-1][0].key != seen[0][0].key


def test_tracks_wait_through_a_partial_volume_only():
    start, end = [(0, [(0, 0)]), (10, [(6, 0)])], (30, [(18, 0)])
    (kept,) = follow(*start, (20, [], 2), (25, [], 4), end)[-1]
    assert (kept.id, kept.u_ms) == ("A0", pytest.approx(10))
    assert ids(follow(*start, (20, []), end)[-1]) == ["B0"]


@given(st.lists(st.tuples(st.integers(0, 260), st.sampled_from([2, 9]), st.integers(0, 2)), max_size=4))
def test_ids_are_unique_in_a_volume_and_keys_name_one_track(volumes):
    seen = follow(*[(5 * i, [(30 * k, 99 * y) for k in range(n)], tilts) for i, (n, tilts, y) in enumerate(volumes)])
    assert all(len(set(ids(tracks))) == len(tracks) for tracks in seen)
    started = [track.key for tracks in seen for track in tracks if track.u_ms is None]
    assert len(set(started)) == len(started)
