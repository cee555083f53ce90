"""Warnings against what fell. The trainee, POSH alone and the area rule are all scored in this one way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean

from hailscope.study.lessons.lesson import Fall
from hailscope.study.skill.scores import Counts

VALIDITY = timedelta(minutes=60)
"""How long a warning stands. In the paper's Table 3 severe hail came 30 to 57 minutes after the volume."""


@dataclass(frozen=True)
class Score:
    leads_min: tuple[float, ...] = ()
    """One for each hit."""
    misses: int = 0
    false_alarms: int = 0
    correct_negatives: int = 0

    @property
    def counts(self) -> Counts:
        return Counts(len(self.leads_min), self.misses, self.false_alarms, self.correct_negatives)

    @property
    def mean_lead_min(self) -> float | None:
        return fmean(self.leads_min) if self.leads_min else None


def standing(times: Iterable[datetime]) -> list[datetime]:
    """The warnings of one who would warn at each of these times: none is issued while another stands."""
    issued: list[datetime] = []
    for time in times:
        if not issued or time > issued[-1] + VALIDITY:
            issued.append(time)
    return issued


def in_reach(falls: Iterable[Fall], first: datetime, last: datetime) -> list[Fall]:
    """Those that a warning on a volume between two times could have covered, in order."""
    return sorted((fall for fall in falls if first <= fall.time <= last + VALIDITY), key=lambda fall: fall.time)


def score(warnings: Sequence[datetime], falls: Sequence[Fall] | None) -> Score | None:
    """``falls`` are in order. ``None`` where it is not known whether there was severe hail.

    Severe hail with no break as long as a warning is one event, which is a hit if a warning stood when it began.
    A warning that comes too late is a miss, but no false alarm.
    """
    severe = [fall.time for fall in falls or () if fall.severe]
    if falls is None or (not severe and any(fall.severe is None for fall in falls)):
        return None
    onsets = [time for index, time in enumerate(severe) if not index or time - severe[index - 1] > VALIDITY]
    leads = [[onset - issued for issued in warnings if issued <= onset <= issued + VALIDITY] for onset in onsets]
    hits = tuple(max(each).total_seconds() / 60 for each in leads if each)
    late = {
        min((issued for issued in warnings if onset < issued <= onset + VALIDITY), default=None)
        for onset, each in zip(onsets, leads, strict=True)
        if not each
    }
    empty = {issued for issued in warnings if not any(issued <= time <= issued + VALIDITY for time in severe)}
    return Score(hits, len(onsets) - len(hits), len(empty - late), int(not onsets and not warnings))


def total(scores: Iterable[Score | None]) -> Score | None:
    known = [each for each in scores if each]
    if not known:
        return None
    return Score(
        tuple(lead for each in known for lead in each.leads_min),
        sum(each.misses for each in known),
        sum(each.false_alarms for each in known),
        sum(each.correct_negatives for each in known),
    )
