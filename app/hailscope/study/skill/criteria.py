"""What each criterion says of one row of the table of cells: yes, no, or unknown."""

from collections.abc import Sequence

from hailscope.analysis.checklist import ITEMS
from hailscope.base.i18n import mark, tr
from hailscope.export.records import Record
from hailscope.hail.area_rule import Verdict

Answer = bool | None

POH_LIMIT = 50

_TITLES = {
    "posh": mark("POSH alone"),
    "area": mark("Area alone"),
    "posh_and_area": mark("POSH and area"),
    "mehs": mark("MEHS"),
    "poh": mark("POH ≥ 50"),
}
_EVIDENCE = {key: f"evidence_{key}_state" for key in ITEMS if key != "area"}
_STATES = {"present": True, "absent": False}


def title_of(criterion: str) -> str:
    return tr(_TITLES.get(criterion) or ITEMS[criterion])


def answers(row: Record, severe_mm: float) -> dict[str, Answer]:
    """By the limits that the row was analysed with. With evidence, VIL and its density are the card's."""
    area_km2, vil, top_km = measured_area_km2(row), row.get("vil"), row.get("top_msl_km")
    posh = _reaches(row.get("posh"), row["posh_limit"])
    area = None if area_km2 is None else area_km2 > row["area_limit_km2"]
    depth_km = top_km - (row.get("antenna_m") or 0) / 1000 if top_km and not row.get("top_on_highest") else 0
    found = {
        "posh": posh,
        "area": area,
        "posh_and_area": both(posh, area),
        "mehs": _reaches(row.get("mehs_mm"), severe_mm),
        "poh": _reaches(row.get("poh"), POH_LIMIT),
        "vil": _reaches(vil, row.get("vil_limit")),
        "vil_density": _reaches(vil / depth_km if vil is not None and depth_km else None, row.get("vil_density_limit")),
    }
    return found | {key: _STATES.get(row[column]) for key, column in _EVIDENCE.items() if column in row}


def measured_area_km2(row: Record) -> float | None:
    return None if row.get("verdict") == Verdict.NOT_OBSERVED or row.get("artefact") else row.get("area_km2")


def both(one: Answer, other: Answer) -> Answer:
    return False if one is False or other is False else one and other


def over_a_track(volumes: Sequence[Answer]) -> Answer:
    """Yes if ever met. No only if it could be judged in most of the track's volumes."""
    if any(volumes):
        return True
    return False if mostly_known(volumes) else None


def mostly_known(values: Sequence[object]) -> bool:
    return 2 * sum(value is not None for value in values) > len(values)


def _reaches(value: float | None, limit: float | None) -> Answer:
    return None if value is None or limit is None else value >= limit
