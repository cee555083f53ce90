"""The units of a sounding table: those it states, or the only ones that its numbers allow."""

import re

import numpy as np

from hailscope.base.arrays import Floats
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.environment.sounding import KELVIN, KNOT_MS
from hailscope.formats.tables import Table

USUAL_LAPSE_K_KM = (3.8, 10.5)
"""Narrower than the factor of three between metres, feet and decametres, so at most one unit can fit."""
POSSIBLE_LAPSE_K_KM = (1.5, 12.0)

_UNSTATED_HEIGHTS_KM = {"m": 0.001, "km": 1.0, "dam": 0.01, "ft": 0.0003048}
_HEIGHTS_KM = {
    **dict.fromkeys(("m", "gpm", "metre", "metres", "meter", "meters", "米", "位势米"), 0.001),
    **dict.fromkeys(("km", "千米", "公里"), 1.0),
    **dict.fromkeys(("dam", "dagpm", "10m", "10gpm", "什米", "位势什米", "位势十米"), 0.01),
    **dict.fromkeys(("ft", "feet", "英尺"), 0.0003048),
    "kft": 0.3048,
}
_PRESSURES_HPA = {"": 1.0, "hpa": 1.0, "mb": 1.0, "mbar": 1.0, "百帕": 1.0, "pa": 0.01, "帕": 0.01, "kpa": 10.0}
_SPEEDS_MS = {
    **dict.fromkeys(("m/s", "ms", "ms-1", "m·s-1", "米/秒"), 1.0),
    **dict.fromkeys(("kt", "kts", "knot", "knots", "节"), KNOT_MS),
    "km/h": 1 / 3.6,
}
# Headings whose unit is fixed by the service that uses them.
_IMPLIED = {"gph": "m", "wins": "m/s", "sknt": "kt", "sped": "m/s", "风速": "m/s"}


def _unit(table: Table, key: str) -> str:
    if key not in table.columns:
        return ""
    column = table.columns[key]
    stated = re.sub(r"\b(?:a?msl|asl)\b|海拔|单位|[ ,:_]", "", column.unit)
    return stated or _IMPLIED.get(re.sub(r"[\W_]", "", column.heading.lower()), "")


def _unknown_unit(table: Table, key: str, known: str) -> HailscopeError:
    cause = tr("The unit of column {column} is not understood.", column=table.columns[key].heading[:40])
    return HailscopeError(cause, tr("Use one of these: {units}.", units=known), file=table.name)


def to_celsius(table: Table, key: str, values: Floats) -> Floats:
    unit = re.sub("°|deg(?:rees?)?", "", _unit(table, key))
    plausible = values[np.abs(values) < 400]
    if unit in ("k", "kelvin") or (not unit and plausible.size and plausible.min() > 150):
        return values - KELVIN
    if unit in ("f", "fahrenheit"):
        return (values - 32) / 1.8
    if unit in ("0.1c", "0.1度"):
        return values / 10
    if unit not in ("", "c", "celsius", "度", "摄氏度"):
        raise _unknown_unit(table, key, "°C, K, °F")
    return values


def to_hpa(table: Table, values: Floats) -> Floats:
    """Pressure is not needed for the two levels, so in a strange unit it is left unknown."""
    unit = _unit(table, "pressure")
    in_pascals = not unit and np.count_nonzero((values > 10_000) & (values < 110_000)) * 2 > len(values)
    return values * _PRESSURES_HPA.get("pa" if in_pascals else unit, np.nan)


def to_ms(table: Table, values: Floats) -> Floats:
    """Knots cannot be told from metres a second, so with no unit the wind is left unknown."""
    return values * _SPEEDS_MS.get(_unit(table, "wind_speed"), np.nan)


def height_factor_km(table: Table, height: Floats, temperature_c: Floats) -> tuple[float, tuple[str, ...]]:
    """Kilometres in one unit of the height column, and a note if the table does not say. The rows are one ascent."""
    unit = _unit(table, "height")
    if re.search("agl|ground|离地|距地", table.columns["height"].heading.lower() + unit):
        raise HailscopeError(
            tr("The heights are above the ground."), tr("Add the station's height to each."), file=table.name
        )
    remedy = tr("Give heights above sea level and temperatures under headings with units, such as “height (m)”.")
    lapse = _lapse(height, temperature_c)
    if unit:
        if unit not in _HEIGHTS_KM:
            raise _unknown_unit(table, "height", "m, km, dam, ft")
        if lapse is not None and not POSSIBLE_LAPSE_K_KM[0] <= lapse / _HEIGHTS_KM[unit] <= POSSIBLE_LAPSE_K_KM[1]:
            cause = tr(
                "With heights in {unit}, the temperature falls {lapse:.3g} °C a kilometre, which cannot be.",
                unit=unit,
                lapse=lapse / _HEIGHTS_KM[unit],
            )
            raise HailscopeError(cause, remedy, file=table.name)
        return _HEIGHTS_KM[unit], ()
    for unit, factor in _UNSTATED_HEIGHTS_KM.items():
        if lapse is not None and USUAL_LAPSE_K_KM[0] <= lapse / factor <= USUAL_LAPSE_K_KM[1]:
            return factor, (tr("The table gives no unit of height; only {unit} fits its temperatures.", unit=unit),)
    raise HailscopeError(
        tr("The table gives no unit of height, and its numbers do not show one."), remedy, file=table.name
    )


def _lapse(height: Floats, temperature_c: Floats) -> float | None:
    """Cooling a unit of height through the 20 K below the first level colder than −20 °C; ``None`` with under 10 K."""
    known = (height > -1000) & (height < 200_000) & (temperature_c > -120) & (temperature_c < 60)
    order = np.argsort(height[known])
    height, temperature_c = height[known][order], temperature_c[known][order]
    if len(height) < 2:
        return None
    cold = np.flatnonzero((temperature_c <= -20) & (np.maximum.accumulate(temperature_c) - temperature_c >= 10))
    top = int(cold[0] if cold.size else np.argmin(temperature_c))
    warm = np.flatnonzero(temperature_c[: top + 1] >= temperature_c[top] + 20)
    bottom = int(warm[-1] if warm.size else np.argmax(temperature_c[: top + 1]))
    cooling, depth = temperature_c[bottom] - temperature_c[top], height[top] - height[bottom]
    return float(cooling / depth) if cooling >= 10 and depth > 1e-6 else None
