"""SCIT tracking: match cells to the last volume's, fit their motion and forecast their positions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from statistics import fmean, linear_regression
from string import ascii_uppercase
from typing import NamedTuple

from hailscope.cells.settings import TrackingSettings

CELL_IDS = tuple(f"{letter}{digit}" for digit in range(10) for letter in ascii_uppercase)
QUIET_VOLUMES = 10
"""The IDs start again from A0 after this many volumes in a row with no cells."""
SHORTEST_MATCH_S = 180.0
"""A centroid jumps by kilometres whatever the interval, so the search never shrinks below that of three minutes."""
PARTIAL_SHARE = 0.75
"""A volume with under this share of the usual number of tilts is partial, whether its file says so or not."""
LONGEST_COAST = 1.5
"""How long a track may wait through partial volumes, as a multiple of the gap that restarts tracking."""


class Fix(NamedTuple):
    time: datetime
    x_km: float
    y_km: float


@dataclass(frozen=True, slots=True)
class Track:
    """A cell's path up to one volume."""

    id: str
    key: str
    """Names this track alone, while IDs are used again."""
    past: tuple[Fix, ...]
    """The latest positions, ending with the present one."""
    u_ms: float | None = None
    v_ms: float | None = None
    """The cell's own motion, unknown while it is new."""
    forecast: tuple[Fix, ...] = ()
    stationary: bool = False
    error_km: float | None = None
    """From where the cell was expected to where it was found."""
    mean_error_km: float | None = None
    age: int = 1
    """The number of volumes that it was found in."""
    guess_ms: tuple[float, float] = (0.0, 0.0)
    """The motion by which it is next sought: its own, else the mean of the others, else the default."""

    def expected_at(self, time: datetime) -> Fix:
        last = self.past[-1]
        seconds = (time - last.time).total_seconds()
        return Fix(time, last.x_km + self.guess_ms[0] * seconds / 1000, last.y_km + self.guess_ms[1] * seconds / 1000)


@dataclass(frozen=True)
class Tracker:
    """What one radar's tracking carries from volume to volume."""

    radar: str
    time: datetime | None = None
    tracks: tuple[Track, ...] = ()
    free_ids: tuple[str, ...] = CELL_IDS
    quiet_volumes: int = 0
    tilt_counts: tuple[int, ...] = ()
    """Of the last few volumes."""


def advance(
    tracker: Tracker,
    time: datetime,
    places: Sequence[tuple[float, float]],
    settings: TrackingSettings,
    *,
    tilt_count: int,
    complete: bool = True,
) -> tuple[Tracker, tuple[Track, ...]]:
    """Take in a volume's cell positions, in rank order, and give the track of each.

    The operational tracker ends every track that a volume lacks. Here those that a partial volume lacks wait instead.
    """
    gap = timedelta(minutes=settings.max_gap_min)
    if tracker.time is None or not timedelta(0) < time - tracker.time < gap or tracker.quiet_volumes >= QUIET_VOLUMES:
        tracker = Tracker(tracker.radar)
    fixes = [Fix(time, *place) for place in places]
    continued, missing = _match(tracker.tracks, fixes, time, settings)

    partial = not complete or tilt_count < PARTIAL_SHARE * max(tracker.tilt_counts, default=0)
    waiting = [old for old in missing if partial and time - old.past[-1].time < LONGEST_COAST * gap]
    waiting = waiting[: len(CELL_IDS) - len(fixes)]
    kept_ids = {old.id for old in waiting}
    free = iter(tracker.free_ids + tuple(old.id for old in missing if old.id not in kept_ids))
    guess = _first_guess_ms(list(continued.values()), settings)

    def started(fix: Fix) -> Track:
        name = next(free)
        return Track(name, f"{tracker.radar}/{time:%Y%m%dT%H%M%SZ}/{name}", (fix,), guess_ms=guess)

    tracks = tuple(continued.get(i) or started(fix) for i, fix in enumerate(fixes))
    quiet = 0 if tracks else tracker.quiet_volumes + 1
    counts = (*tracker.tilt_counts[-3:], tilt_count)
    return Tracker(tracker.radar, time, (*tracks, *waiting), tuple(free), quiet, counts), tracks


def _match(
    tracks: Sequence[Track], fixes: Sequence[Fix], time: datetime, settings: TrackingSettings
) -> tuple[dict[int, Track], list[Track]]:
    """Greedily give each cell the nearest first guess within reach. Also gives the tracks left over."""
    guesses = []
    for old in tracks:
        seconds = min(max((time - old.past[-1].time).total_seconds(), SHORTEST_MATCH_S), 60 * settings.max_gap_min)
        guesses.append((*old.expected_at(time)[1:], settings.match_speed_ms * seconds / 1000, old))
    continued = {}
    for i, (_, x_km, y_km) in enumerate(fixes):
        within = [
            (distance, k)
            for k, (x, y, reach_km, _) in enumerate(guesses)
            if (distance := math.hypot(x - x_km, y - y_km)) < reach_km
        ]
        if within:
            error_km, k = min(within)
            continued[i] = _extended(guesses.pop(k)[-1], fixes[i], error_km, settings)
    return continued, [guess[-1] for guess in guesses]


def _extended(old: Track, fix: Fix, error_km: float, settings: TrackingSettings) -> Track:
    past = (*old.past, fix)[-settings.past_volumes :]
    seconds = [(earlier.time - fix.time).total_seconds() for earlier in past]
    u = 1000 * linear_regression(seconds, [earlier.x_km for earlier in past]).slope
    v = 1000 * linear_regression(seconds, [earlier.y_km for earlier in past]).slope
    mean_error = ((old.mean_error_km or 0.0) * (old.age - 1) + error_km) / old.age
    stationary = math.hypot(u, v) <= settings.stationary_ms
    track = Track(old.id, old.key, past, u, v, (), stationary, error_km, mean_error, old.age + 1, (u, v))
    # The worse the last guess was, the fewer forecasts are issued.
    step = timedelta(minutes=settings.forecast_step_min)
    scaled_error = error_km * (step / (fix.time - old.past[-1].time))
    issued = [k for k in range(1, settings.forecast_count + 1) if scaled_error < settings.allowed_error_km / k]
    return replace(track, forecast=tuple(track.expected_at(fix.time + k * step) for k in issued))


def _first_guess_ms(continuing: Sequence[Track], settings: TrackingSettings) -> tuple[float, float]:
    if continuing:
        return fmean(track.guess_ms[0] for track in continuing), fmean(track.guess_ms[1] for track in continuing)
    source = math.radians(settings.default_from_deg)
    return -settings.default_speed_ms * math.sin(source), -settings.default_speed_ms * math.cos(source)
