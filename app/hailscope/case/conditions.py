"""What the user has chosen that bears on every analysis of a case."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from hailscope.analysis.profiles import default_settings
from hailscope.analysis.settings import Settings
from hailscope.base.errors import HailscopeError
from hailscope.environment.levels import Levels, levels_of
from hailscope.environment.nearest import nearest
from hailscope.environment.sounding import Sounding
from hailscope.radar.site import Site
from hailscope.radar.volume import Volume


@dataclass(frozen=True, eq=False)
class Conditions:
    """Compared by identity: a new object means that results must be worked out again."""

    levels: Levels | None = None
    """Typed or assumed. They win over any sounding."""
    soundings: tuple[Sounding, ...] = ()
    chosen: Sounding | None = None
    """Used for every volume, in place of the nearest."""
    settings: Settings | None = None
    """``None`` gives each radar its own default."""
    site: Site | None = None
    since: Mapping[Sounding, datetime] = field(default_factory=dict)
    """A sounding that arrived during a shift serves only the volumes after this time, so the past stays as judged."""

    def sounding_for(self, site: Site, time: datetime) -> Sounding | None:
        known = [each for each in self.soundings if each not in self.since or self.since[each] < time]
        return self.chosen or (nearest(known, site.lat, site.lon, time) if known else None)

    def levels_for(self, site: Site, time: datetime) -> Levels | None:
        """``None`` too when the sounding does not give both levels."""
        if self.levels is None and (sounding := self.sounding_for(site, time)):
            with suppress(HailscopeError):
                return levels_of(sounding)
        return self.levels

    def settings_for(self, volume: Volume) -> Settings:
        return self.settings or default_settings(volume)


def dated(conditions: Conditions, when: datetime) -> Conditions:
    """Levels from the command line are taken to be for the first volume, so that their age shows in later ones."""
    levels = conditions.levels
    if levels is None or levels.source != "typed" or levels.time is not None:
        return conditions
    return replace(conditions, levels=replace(levels, time=when))
