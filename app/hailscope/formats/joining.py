"""One volume from volumes of a sweep each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from pathlib import PurePath

from hailscope.formats.assembly import Assembly
from hailscope.formats.grouping import sweep_number
from hailscope.formats.limits import check_sweeps
from hailscope.radar.volume import Sweep, Volume


def join(parts: Sequence[Volume]) -> Volume:
    """What a part says is missing is dropped from the warnings where another part supplies it."""
    parts = sorted(parts, key=lambda part: (part.sweeps[0].time, part.sweeps[0].elevation_deg))
    first = parts[0]
    joined = Assembly(first.name)
    claimed: set[int] = set()
    held: set[int] = set()
    for part in parts:
        missing = _missing_numbers(part)
        claimed |= missing
        held.update(islice((number for number in count(1) if number not in missing), len(part.sweeps)))
        expected = Assembly(part.name)
        expected.lacks_sweeps(sorted(missing))
        if part is not parts[-1] and all(map(_full_circle, part.sweeps)):
            expected.cut_short()
        remaining = [warning for warning in part.warnings if warning not in expected.warnings]
        for warning in remaining:
            joined.warn(warning) if part.complete or _only_lacks_others(part, expected) else joined.incomplete(warning)
    joined.lacks_sweeps(sorted(claimed - held) if claimed else _gaps_in_names(parts))
    sweeps = {(sweep.time, sweep.elevation_deg, *sweep.moments): sweep for part in parts for sweep in part.sweeps}
    check_sweeps(len(sweeps), first.name)
    return replace(
        first,
        time=min(part.time for part in parts),
        sweeps=tuple(sweeps.values()),
        complete=joined.complete,
        warnings=tuple(joined.warnings),
        simulated=any(part.simulated for part in parts),
        buffer_bytes=sum(part.buffer_bytes for part in parts),
    )


def _missing_numbers(part: Volume) -> set[int]:
    """The numbers in the warning of `Assembly.lacks_sweeps`, in whatever language it is."""
    for warning in part.warnings:
        numbers = [int(digits) for digits in re.findall(r"\d+", warning)]
        same = Assembly(part.name)
        same.lacks_sweeps(numbers)
        if same.warnings == [warning]:
            return set(numbers)
    return set()


def _only_lacks_others(part: Volume, expected: Assembly) -> bool:
    """Whether the part is incomplete for no other reason than that it is a part."""
    faults = Assembly(part.name)
    faults.cut_short()
    faults.damaged()
    explained = set(part.warnings) & set(expected.warnings)
    return bool(explained) and not (set(part.warnings) - explained) & set(faults.warnings)


def _full_circle(sweep: Sweep) -> bool:
    return all(moment.rays.missing_deg == 0 for moment in sweep.moments.values())


def _gaps_in_names(parts: Sequence[Volume]) -> list[int]:
    numbered = [found for part in parts if (found := sweep_number(PurePath(part.name).name))]
    if len(numbered) < len(parts) or len({stem for stem, _ in numbered}) > 1:
        return []
    numbers = {number for _, number in numbered}
    return [number for number in range(1, max(numbers)) if number not in numbers]
