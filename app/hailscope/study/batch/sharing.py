"""What each volume of a batch run is sent to its worker with."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from hailscope.analysis.profiles import load_profile
from hailscope.analysis.settings import Settings
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import current_language
from hailscope.base.storage import home_folder
from hailscope.case.conditions import Conditions
from hailscope.environment.nearest import usable
from hailscope.environment.sounding import Sounding
from hailscope.formats.site_book import SiteBook
from hailscope.formats.source import VolumeSource
from hailscope.study.batch.job import Job

SOUNDING_SPAN = timedelta(hours=48)
"""A volume chooses among the soundings that are at most this much further off in time than the closest."""


class Jobs:
    """Gives each volume only the soundings that could be its nearest, so a new one does not undo a year of work."""

    def __init__(self, conditions: Conditions, soundings: Sequence[Sounding]) -> None:
        soundings = list(filter(usable, soundings)) or soundings
        given = conditions.levels, tuple(soundings), conditions.site, conditions.settings
        self.whole = Job(*given, SiteBook.load(), current_language(), _stored_profiles())
        self._dated = sorted(((each.time, index) for index, each in enumerate(soundings) if each.time))
        self._times = [time for time, _ in self._dated]
        self._undated = [index for index, each in enumerate(soundings) if not each.time]

    def of(self, source: VolumeSource) -> Job:
        time, times = source.time, self._times
        if time is None or not times:
            return self.whole
        at = bisect_left(times, time)
        span = min(abs(each - time) for each in times[max(at - 1, 0) : at + 1]) + SOUNDING_SPAN
        near = self._dated[bisect_left(times, time - span) : bisect_right(times, time + span)]
        kept = sorted([*self._undated, *(index for _, index in near)])
        return replace(self.whole, soundings=tuple(self.whole.soundings[index] for index in kept))


def _stored_profiles() -> dict[str, Settings | HailscopeError]:
    profiles: dict[str, Settings | HailscopeError] = {}
    for path in (home_folder() / "profiles").glob("site-*.toml"):
        try:
            profiles[path.name] = load_profile(path)
        except HailscopeError as error:
            profiles[path.name] = error
    return profiles
