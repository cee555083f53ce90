"""One volume from volumes of a sweep each."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from hailscope.formats.assembly import Assembly
from hailscope.formats.grouping import sweep_number
from hailscope.formats.limits import check_sweeps
from hailscope.radar.volume import Portion, Sweep, Volume


def join(parts: Sequence[Volume]) -> Volume:
    """A part's own faults carry over. What is missing is worked out afresh, from all the sweeps together."""
    parts = sorted(parts, key=lambda part: (part.sweeps[0].time, part.sweeps[0].elevation_deg))
    portions = [part.portion or Portion(part.warnings, part.complete) for part in parts]
    distinct = {(sweep.time, sweep.elevation_deg, *sweep.moments): sweep for sweep in _numbered(parts)}
    check_sweeps(len(distinct), parts[0].name)
    joined = Assembly(
        parts[0].name,
        sweeps=list(distinct.values()),
        warnings=list(dict.fromkeys(warning for portion in portions for warning in portion.warnings)),
        complete=all(portion.sound for portion in portions),
        plan=max((portion.plan for portion in portions), key=len),
        ends_early=all(portion.ends_early for portion in portions),
    )
    return joined.accounted(
        replace(
            parts[0],
            time=min(part.time for part in parts),
            sweeps=tuple(joined.sweeps),
            simulated=any(part.simulated for part in parts),
            buffer_bytes=sum(part.buffer_bytes for part in parts),
        ),
        doubtful=any(sweep.number is None for sweep in joined.sweeps),
    )


def _numbered(parts: Sequence[Volume]) -> list[Sweep]:
    """Every sweep, with the number that its file gives it, else the one in its file's name, else none."""
    sweeps = [sweep for part in parts for sweep in part.sweeps]
    # Some writers call the only sweep of every file the first.
    if len({sweep.number for sweep in sweeps} - {None}) > 1 or len({round(s.elevation_deg) for s in sweeps}) == 1:
        return sweeps
    named = [found for part in parts if (found := sweep_number(PurePath(part.name).name))]
    if len(named) == len(sweeps) and len({stem for stem, _ in named}) == 1:
        pairs = [(sweep, number) for sweep, (_, number) in zip(sweeps, named, strict=True)]
        # A name may end in tenths of a degree instead.
        if any(abs(number / 10 - sweep.elevation_deg) > 0.15 for sweep, number in pairs):
            return [replace(sweep, number=number) for sweep, number in pairs]
    return [replace(sweep, number=None) for sweep in sweeps]
