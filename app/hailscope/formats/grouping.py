"""Which files make one volume: a sweep a file, or the chunks of a live NEXRAD feed."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import PurePath

from hailscope.formats.cinrad.names import time_in
from hailscope.formats.member import Member
from hailscope.formats.reader import Heading
from hailscope.formats.source import LONGEST_VOLUME, VolumeSource
from hailscope.radar.volume import SAME_TILT_DEG

LONGEST_SWEEP = timedelta(seconds=100)

Tilt = tuple[float, frozenset[str]]
"""The elevation and the moments of a PPI sweep."""

_CHUNK = re.compile(r"(.*)[-_](\d{1,3})[-_]([SIE])(?:\.\w+)?", re.DOTALL)
_NUMBERED = re.compile(r"(.*\d{8}.*[._-])(\d{1,3})((?:\.[A-Za-z]\w*)*)", re.DOTALL)
_STAMP = re.compile(r"\d{8}[-_T.]?\d{2}")
_NEVER = datetime.min.replace(tzinfo=UTC)


def is_chunk_name(name: str) -> bool:
    """As ``20210729-123848-001-S``: the volume's time, the chunk's number, and start, inside or end."""
    return _CHUNK.fullmatch(name) is not None


def sweep_number(name: str) -> tuple[str, int] | None:
    """The name without its number, and the number, of a file named like ``MLL2217907250U.004.nc``."""
    found = _NUMBERED.fullmatch(name)
    return (found[1] + found[3], int(found[2])) if found else None


def _folder(member: Member) -> str:
    return str(PurePath(member.location).parent)


class Chunks:
    """Collects chunks, given in order of name, and gives up each volume when it is whole."""

    def __init__(self) -> None:
        self._volumes: dict[Hashable, list[tuple[Member, Heading]]] = {}

    def add(self, member: Member, heading: Heading, *, first: bool) -> Iterator[VolumeSource]:
        named = _CHUNK.fullmatch(member.name)
        key = _folder(member), named and named[1]
        if first and not named and key in self._volumes:
            yield self._take(key)
        self._volumes.setdefault(key, []).append((member, heading))
        if named and named[3] == "E" and int(named[2]) == len(self._volumes[key]):
            yield self._take(key)

    def rest(self) -> Iterator[VolumeSource]:
        for key in list(self._volumes):
            yield self._take(key)

    def _take(self, key: Hashable) -> VolumeSource:
        members, headings = zip(*self._volumes.pop(key), strict=True)
        # Without the first chunk there is no header, and only the name has the time.
        return VolumeSource(members, headings[0].site_code, headings[0].time or time_in(members[0].name))


@dataclass(frozen=True)
class Part:
    member: Member
    heading: Heading
    reader_name: str
    read_tilt: Callable[[], Tilt | None] = field(compare=False)
    """Costly: it is called only where the headings leave the matter open."""

    @property
    def time(self) -> datetime:
        return self.heading.time or _NEVER

    @cached_property
    def tilt(self) -> Tilt | None:
        return self.read_tilt()

    @property
    def elevation_deg(self) -> float | None:
        return self.tilt[0] if self.heading.elevation_deg is None and self.tilt else self.heading.elevation_deg


class Parts:
    """Collects files of one sweep, given in order of name, into volumes."""

    def __init__(self) -> None:
        self._series: dict[Hashable, list[Part]] = {}
        self._unreadable: dict[Hashable, list[Member]] = {}

    def add_unreadable(self, member: Member) -> None:
        """A bad file named as one sweep of a volume stays with that volume, which then knows that it lacks it."""
        if key := _name_key(member):
            self._unreadable.setdefault(key, []).append(member)

    def add(self, part: Part) -> Iterator[VolumeSource]:
        key = part.reader_name, part.heading.site_code or _folder(part.member)
        waiting = self._series.setdefault(key, [])
        if _overtaken(waiting, part):
            yield self._source(waiting)
            waiting.clear()
        waiting.append(part)

    def rest(self) -> Iterator[VolumeSource]:
        for parts in self._series.values():
            yield from map(self._source, _volumes(parts))
        self._series.clear()

    def _source(self, parts: list[Part]) -> VolumeSource:
        first = min(parts, key=_order)
        unreadable = self._unreadable.pop(_name_key(first.member), [])
        members = sorted(part.member for part in parts)
        return VolumeSource((*members, *unreadable), first.heading.site_code, first.heading.time)


def _name_key(member: Member) -> Hashable:
    numbered = sweep_number(member.name)
    return numbered and (_folder(member), numbered[0])


def _overtaken(waiting: list[Part], part: Part) -> bool:
    """Whether the waiting parts are one volume to which no later file can belong, because names run in time order."""
    stamp = _STAMP.search(waiting[0].member.name) if len(waiting) > 1 else None
    if not stamp or not waiting[-1].member.name.startswith(stamp.string[: stamp.end()]):
        return False
    if len({_folder(each.member) for each in (waiting[0], waiting[-1], part)}) > 1:
        return False
    return _volumes([*waiting, part]) == [sorted(waiting, key=_order), [part]]


def _order(part: Part) -> tuple[datetime, Member]:
    return part.time, part.member


def _volumes(parts: list[Part]) -> list[list[Part]]:
    """Parts belong together if they bear one time, or one name apart from a number, or follow on at new elevations."""
    groups: list[list[Part]] = []
    group_of: dict[Hashable, list[Part]] = {}
    for part in sorted(parts, key=_order):
        keys = [key for key in (part.heading.time, _name_key(part.member)) if key]
        known = (group_of[key] for key in keys if key in group_of)
        group = next((group for group in known if part.time - group[0].time <= LONGEST_VOLUME), None)
        if group is None:
            groups.append(group := [])
        group.append(part)
        group_of.update(dict.fromkeys(keys, group))
    volumes = groups[:1]
    for group in groups[1:]:
        if _follows_on(volumes[-1], group):
            volumes[-1] += group
        else:
            volumes.append(group)
    return volumes


def _follows_on(volume: list[Part], group: list[Part]) -> bool:
    if group[0].time - volume[-1].time > LONGEST_SWEEP or group[-1].time - volume[0].time > LONGEST_VOLUME:
        return False
    return not any(_repeats(old, new, adjacent=old.time == volume[-1].time) for new in group for old in volume)


def _repeats(old: Part, new: Part, *, adjacent: bool) -> bool:
    if old.elevation_deg is None or new.elevation_deg is None:
        return True
    if abs(old.elevation_deg - new.elevation_deg) >= SAME_TILT_DEG:
        return False
    # The second pass of a split cut follows at once, with other moments.
    return not (adjacent and old.tilt and new.tilt and old.tilt[1] != new.tilt[1])
