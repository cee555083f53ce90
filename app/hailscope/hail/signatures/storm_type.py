"""Table 2 of Zhou et al. (2015): the features of a pulse storm, and of a supercell, that give severe hail."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil

from hailscope.base.i18n import mark, tr
from hailscope.hail.finding import Finding, State
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wording import SIGNS, Blind

_TITLES = {
    "weak_shear": mark("Weak 0–6 km shear"),
    "strong_shear": mark("Strong 0–6 km shear"),
    "cape": mark("Large CAPE"),
    "freezing_level": mark("Suitable 0 °C height"),
    "core_above_h20": mark("Core above −20 °C"),
    "tbss": mark("TBSS"),
    "vil": mark("High VIL or VIL density"),
    "wer": mark("WER or BWER"),
    "mesocyclone": mark("Mesocyclone"),
    "divergence": mark("Storm-top divergence"),
}
_SHARED = ("cape", "freezing_level", "core_above_h20", "tbss", "vil")


@dataclass(frozen=True)
class _Type:
    name: str
    title: str
    defining: str
    """The row without which a storm is not of this type, however many others hold."""
    rows: tuple[str, ...]


_TYPES = (
    _Type(
        "supercell", mark("Supercell"), "mesocyclone", ("strong_shear", *_SHARED, "wer", "mesocyclone", "divergence")
    ),
    _Type("pulse", mark("Pulse storm"), "weak_shear", ("weak_shear", *_SHARED, "divergence")),
)


def storm_type_finding(found: Mapping[str, Finding], settings: EvidenceSettings) -> Finding:
    """The column that fits; else one that could, were the unknown rows known; else the nearer."""
    states = _rows(found)

    def count(kind: _Type, state: State) -> int:
        return sum(states[row] is state for row in kind.rows)

    def needed(kind: _Type) -> int:
        return ceil(settings.storm_type_share * len(kind.rows))

    def fit(kind: _Type) -> State:
        held = count(kind, State.PRESENT)
        if states[kind.defining] is State.ABSENT or held + count(kind, State.UNKNOWN) < needed(kind):
            return State.ABSENT
        return State.PRESENT if states[kind.defining] is State.PRESENT and held >= needed(kind) else State.UNKNOWN

    def merit(kind: _Type) -> tuple[bool, bool, bool, float]:
        fits, share = fit(kind) is State.PRESENT, count(kind, State.PRESENT) / len(kind.rows)
        return fits, fit(kind) is State.UNKNOWN, states[kind.defining] is State.PRESENT, 0 if fits else share

    kind = max(_TYPES, key=merit)
    state, held, title = fit(kind), count(kind, State.PRESENT), tr(kind.title)
    figures = {"type": title, "held": held, "rows": len(kind.rows)}
    if state is State.PRESENT:
        text = tr("{type}: {held} of {rows}", **figures)
    elif state is State.ABSENT:
        text = tr("Neither ({type} {held}/{rows})", **figures)
    else:
        text = tr("Undecided ({type} {held}/{rows})", **figures)
    heading = tr(
        "{type}: {held} of the {rows} features in the paper's Table 2 hold. A fit needs {needed}, with “{row}”.",
        needed=needed(kind),
        row=tr(_TITLES[kind.defining]),
        **figures,
    )
    reason = Blind.NO_SOUNDING if found["shear"].reason == Blind.NO_SOUNDING else Blind.INSUFFICIENT_DATA
    return Finding(
        state,
        text,
        held,
        needed(kind),
        reason=reason.value if state is State.UNKNOWN else None,
        details={
            "type": kind.name if state is State.PRESENT else None,
            "column": kind.name,
            "rows": {row: states[row].value for row in kind.rows},
        },
        explanation="\n".join([heading, *(f"{SIGNS[states[row]]} {tr(_TITLES[row])}" for row in kind.rows)]),
    )


def _rows(found: Mapping[str, Finding]) -> dict[str, State]:
    def either(*keys: str) -> State:
        states = {found[key].state for key in keys}
        return next(state for state in (State.PRESENT, State.UNKNOWN, State.ABSENT) if state in states)

    shear = found["shear"].state
    opposite = {State.PRESENT: State.ABSENT, State.ABSENT: State.PRESENT}.get(shear, shear)
    rows = {key: finding.state for key, finding in found.items()}
    joined = {"vil": either("vil", "vil_density"), "wer": either("wer", "bwer")}
    return {**rows, **joined, "strong_shear": shear, "weak_shear": opposite}
