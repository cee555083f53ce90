"""A set of volumes under one set of conditions: read on demand, analysed in any order, tracked in time order."""

import threading
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import count

from hailscope.analysis.analyze import FoundCells, assess, find_cells
from hailscope.analysis.evidence import with_evidence
from hailscope.analysis.result import Analysis
from hailscope.analysis.settings import Settings
from hailscope.analysis.tracking import TrackState, track
from hailscope.base.errors import HailscopeError
from hailscope.case.cache import BudgetCache
from hailscope.case.conditions import Conditions
from hailscope.case.placing import Placing
from hailscope.case.timeline import CLOCK_SLACK, Entry, Timeline
from hailscope.environment.levels import Levels
from hailscope.environment.sounding import Sounding
from hailscope.formats.opening import read_volume
from hailscope.formats.reader import Listener
from hailscope.formats.source import VolumeSource
from hailscope.radar.volume import Volume

VOLUME_BUDGET_BYTES = 500 * 2**20
SOUNDINGS_KEPT = timedelta(hours=48)
_NO_TIME = datetime(1970, 1, 1, tzinfo=UTC)
_editions = count()


@dataclass(eq=False)
class _Slot:
    source: VolumeSource
    edition: int = field(default_factory=lambda: next(_editions))
    found: FoundCells | None = None
    analysis: Analysis | None = None
    """Untracked. Once out of date it is no longer shown, but its cells still hold the IDs steady."""
    conditions: Conditions | None = None
    plain: Analysis | None = None
    """The analysis before its evidence was added."""
    evidence_motions: list[float | None] | None = None
    """The cells' motions that the evidence was worked out with."""
    tracked: tuple[TrackState, Analysis, TrackState, Analysis] | None = None
    """The state and analysis that went into the last tracking step, and the two that came out."""

    @property
    def radar(self) -> str | None:
        return self.analysis.volume.radar if self.analysis else self.source.site_code

    @property
    def time(self) -> datetime:
        return self.analysis.volume.time if self.analysis else self.source.time or _NO_TIME

    @property
    def wholeness(self) -> tuple[int, bool]:
        return self.analysis.volume.wholeness if self.analysis else (-1, False)


class Case:
    """Any thread may call any method. `timelines` is replaced whole, so it can be read without waiting."""

    def __init__(self, conditions: Conditions | None = None, *, keep: int | None = None) -> None:
        """With ``keep``, only that many of each radar's newest volumes stay, as a long shift needs."""
        self.conditions = conditions or Conditions()
        self.timelines: Mapping[str, Timeline] = {}
        self.sources: tuple[VolumeSource, ...] = ()
        self.watched = False
        """A watch feeds it, and does its analyses."""
        self._keep = keep
        self._slots: dict[VolumeSource, _Slot] = {}
        self._let_go: dict[str, tuple[datetime, TrackState]] = defaultdict(lambda: (_NO_TIME, {}))
        self._volumes = BudgetCache[int, Volume](VOLUME_BUDGET_BYTES, lambda volume: volume.memory_bytes)
        self._placing, self._codes = Placing(), set[str]()
        self._lock = threading.Lock()

    def add(self, *sources: VolumeSource, in_place_of: Iterable[VolumeSource] = ()) -> None:
        """A source that is here already is taken to have been written again."""
        with self._lock:
            for old in in_place_of:
                self._slots.pop(old, None)
            self._slots.update((source, _Slot(source)) for source in sources)
            alone = len(self._codes) < 2
            self._codes.update(source.site_code for source in sources if source.site_code)
            if alone and len(self._codes) > 1 and self.conditions.site:
                # The first radar may have been given a site that was meant for another.
                self.conditions = replace(self.conditions)
            self._publish()

    def remove(self, source: VolumeSource) -> None:
        with self._lock:
            self._slots.pop(source, None)
            self._publish()

    def set_conditions(self, conditions: Conditions) -> None:
        with self._lock:
            self.conditions = conditions
            self._publish()

    def add_soundings(self, soundings: Sequence[Sounding]) -> list[Sounding]:
        """For the volumes to come: those judged with levels stay as they are. Gives the ones that were new."""
        with self._lock:
            old = self.conditions
            new = [each for each in soundings if not any(_same_ascent(each, other) for other in old.soundings)]
            if not new:
                return new
            judged = [slot.time for slot in self._slots.values() if slot.analysis and slot.analysis.levels]
            if judged:
                # One volume from the future must not keep the sounding from all the rest.
                last = max((time for time in judged if time <= datetime.now(UTC) + CLOCK_SLACK), default=max(judged))
                expired = {each for each, time in old.since.items() if last - time > SOUNDINGS_KEPT} - {old.chosen}
                since = {each: time for each, time in old.since.items() if each not in expired}
                kept = (each for each in old.soundings if each not in expired)
                self.conditions = replace(old, soundings=(*new, *kept), since=since | dict.fromkeys(new, last))
                for slot in self._slots.values():
                    if slot.conditions is old and slot.time <= last:
                        slot.conditions = self.conditions
            else:
                self.conditions = replace(old, soundings=(*new, *old.soundings))
            self._publish()
        return new

    def timeline_of(self, source: VolumeSource) -> Timeline | None:
        return next((line for line in self.timelines.values() if line.index_of(source) is not None), None)

    def volume(self, source: VolumeSource, listener: Listener | None = None) -> Volume:
        slot = self._slots.get(source) or _Slot(source)
        volume = self._volumes.get(slot.edition, lambda: read_volume(source, listener))
        return self._placing.located(volume, self.conditions.site, several_radars=len(self._codes) > 1)

    def pending(self) -> list[VolumeSource]:
        """The volumes that await analysis under the present conditions: oldest first, or, if watched, newest."""
        slots = sorted(self._slots.copy().values(), key=lambda slot: slot.time)
        if self.watched:
            # Radars take turns, so that each one's newest comes before any other's history.
            behind: dict[str | None, count[int]] = defaultdict(count)
            ranks = {slot: next(behind[slot.radar]) * (slot.time != _NO_TIME) for slot in reversed(slots)}
            slots = sorted(ranks, key=ranks.__getitem__)
        return [slot.source for slot in slots if slot.conditions is not self.conditions]

    def analyse(self, source: VolumeSource) -> None:
        """Bring one volume up to date. One that is refused leaves the case, and the refusal is raised."""
        slot, conditions = self._slots.get(source), self.conditions
        if slot is None:
            return
        try:
            volume = self.volume(source)
            settings = conditions.settings_for(volume)
            known = slot.found
            if not known or (known.scit, known.volume.site, known.volume.time) != (
                settings.scit,
                volume.site,
                volume.time,
            ):
                known = find_cells(volume, settings)
            levels = conditions.levels_for(volume.site, volume.time) if volume.site.located else None
            analysis = self._assess(volume, known, levels, settings)
        except HailscopeError:
            if self._slots.get(source) is slot:
                self.remove(source)
            raise
        with self._lock:
            slot.found, slot.conditions, slot.evidence_motions = known, conditions, None
            slot.analysis = slot.plain = analysis
            self._publish()

    def lacks_evidence(self, source: VolumeSource) -> bool:
        """It has none, or it was worked out before the earlier volumes gave its cells their motion."""
        slot = self._slots.get(source)
        if slot is None or slot.tracked is None or slot.conditions is not self.conditions:
            return False
        if not slot.tracked[3].volume.site.located:
            return False
        if slot.evidence_motions is None:
            return True
        return slot.evidence_motions != _motions(slot.tracked[3]) and not self.pending()

    def add_evidence(self, source: VolumeSource) -> None:
        """The slower half of an analysis, which only the volume being studied needs."""
        with self._lock:
            slot = self._slots.get(source)
            if slot is None or not (slot.plain and slot.tracked and slot.conditions):
                return
            plain, conditions, analysis = slot.plain, slot.conditions, track(slot.tracked[0], slot.plain)[1]
            # Set now, so that a failure is not tried again without end.
            slot.evidence_motions = _motions(analysis)
        volume = self.volume(source)
        analysis = with_evidence(analysis, volume, conditions.sounding_for(volume.site, volume.time))
        with self._lock:
            if slot.plain is plain:
                slot.analysis = analysis
                self._publish()

    def _assess(self, volume: Volume, found: FoundCells, levels: Levels | None, settings: Settings) -> Analysis:
        """A lesson's case takes the answers out here."""
        return assess(volume, found, levels, settings)

    def _publish(self) -> None:
        by_radar: dict[str | None, list[_Slot]] = defaultdict(list)
        for slot in self._slots.values():
            by_radar[slot.radar].append(slot)
        # A file that does not name its radar is listed with the first until it has been read.
        unnamed = by_radar.pop(None, [])
        if unnamed:
            by_radar[next(iter(by_radar), "")] += unnamed
        self.timelines = {radar or "": self._timeline(radar or "", slots) for radar, slots in by_radar.items()}
        self.sources = tuple(self._slots)
        self._volumes.keep_only({slot.edition for slot in self._slots.values()})

    def _timeline(self, radar: str, slots: list[_Slot]) -> Timeline:
        horizon, state = self._let_go[radar]
        best: dict[datetime, _Slot] = {}
        for slot in sorted(slots, key=lambda slot: slot.wholeness, reverse=True):
            copy = best.setdefault(slot.time, slot) is not slot
            if slot.analysis and (copy or slot.time <= horizon):
                del self._slots[slot.source]
        listed = [slot for _, slot in sorted(best.items()) if slot.source in self._slots]
        # A file that gives no time has not been placed yet, so it cannot be among the oldest.
        surplus = set([slot for slot in listed if slot.time != _NO_TIME][: -self._keep] if self._keep else ())
        entries = []
        for slot in listed:
            shown = None
            if slot.analysis:
                if not (slot.tracked and slot.tracked[1] is slot.analysis and _same(slot.tracked[0], state)):
                    slot.tracked = (state, slot.analysis, *track(state, slot.analysis))
                state, shown = slot.tracked[2:]
            if slot in surplus:
                self._let_go[radar] = max(slot.time, horizon), state
                del self._slots[slot.source]
            else:
                current = slot.conditions is self.conditions
                entries.append(Entry(slot.source, slot.time, slot.edition, shown if current else None))
        return Timeline(radar, tuple(entries))


def _same_ascent(one: Sounding, other: Sounding) -> bool:
    if (one.station, one.time) != (other.station, other.time):
        return False
    return one.profile.temperature_c.tobytes() == other.profile.temperature_c.tobytes()


def _motions(analysis: Analysis) -> list[float | None]:
    return [cell.u_ms for cell in analysis.cells]


def _same(one: TrackState, other: TrackState) -> bool:
    return one is other or one == other
