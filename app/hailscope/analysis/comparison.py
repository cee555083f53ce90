"""Our cells beside those of an operational product for the same volume, so that an office can check us on its PUP."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from hailscope.analysis.result import Analysis, CellReport
from hailscope.analysis.rows import UNKNOWN, hail_texts
from hailscope.analysis.volume_info import VolumeInfo, radar_key
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.base.units import MM_PER_INCH
from hailscope.formats.official.model import OfficialCell, OfficialProduct
from hailscope.hail.index import nint
from hailscope.hail.symbols import rounded_size_in
from hailscope.radar.geometry import distance_km
from hailscope.radar.site import Site

MATCH_KM = 5.0
"""SCIT leaves no two cells closer than this."""
SAME_VOLUME_S = 90
SAME_SITE_KM = 5.0
SAME_LEVEL_KM = 0.05

KIND_LABELS = {
    "hail_index": mark("Hail index"),
    "storm_tracks": mark("Storm tracks"),
    "storm_structure": mark("Storm structure"),
    "mesocyclone": mark("Mesocyclone"),
    "tvs": mark("Tornadic vortex signature"),
}


@dataclass(frozen=True)
class Quantity:
    name: str
    """The field of `OfficialCell`."""
    marked_title: str
    decimals: int
    ours: Callable[[CellReport], float | None]

    def theirs(self, cell: OfficialCell) -> float | None:
        return getattr(cell, self.name)


def _printed_size_mm(report: CellReport) -> float | None:
    return rounded_size_in(report.hail.mehs_mm, report.hail.poh)[1] * MM_PER_INCH if report.hail else None


_QUANTITIES = {
    "hail_index": (
        Quantity("posh", mark("POSH %"), 0, lambda report: report.hail.posh if report.hail else None),
        Quantity("poh", mark("POH %"), 0, lambda report: report.hail.poh if report.hail else None),
        Quantity("mehs_mm", mark("MEHS mm"), 0, _printed_size_mm),
    ),
    "storm_tracks": (
        Quantity("u_ms", mark("Eastward m/s"), 1, lambda report: report.u_ms),
        Quantity("v_ms", mark("Northward m/s"), 1, lambda report: report.v_ms),
    ),
    "storm_structure": (
        Quantity("max_dbz", mark("Max dBZ"), 0, lambda report: nint(report.cell.max_dbz)),
        Quantity("vil", mark("VIL"), 0, lambda report: report.cell.vil),
        Quantity("base_arl_km", mark("Base km above radar"), 1, lambda report: report.cell.base_arl_km),
        Quantity("top_arl_km", mark("Top km above radar"), 1, lambda report: report.cell.top_arl_km),
    ),
}


@dataclass(frozen=True)
class Pair:
    """One side is ``None`` for a cell that only the other has."""

    theirs: OfficialCell | None
    ours: CellReport | None

    @property
    def distance_km(self) -> float | None:
        return _apart_km(self.theirs, self.ours) if self.theirs and self.ours else None

    def values(self, quantity: Quantity) -> tuple[float | None, float | None]:
        """Theirs, then ours."""
        return quantity.theirs(self.theirs) if self.theirs else None, quantity.ours(self.ours) if self.ours else None


@dataclass(frozen=True)
class Comparison:
    product: OfficialProduct
    pairs: tuple[Pair, ...]
    """The product's cells in its own order, then ours that it lacks."""
    notes: tuple[str, ...]
    """Known reasons for differences, already translated."""

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return _QUANTITIES[self.product.kind]

    def titles(self) -> list[str]:
        named = [tr(quantity.marked_title) for quantity in self.quantities]
        return [tr("Their ID"), tr("Our ID"), tr("Apart km"), *named]

    def texts(self, pair: Pair) -> list[str]:
        """One row under `titles`. Each quantity reads "theirs / ours", with the difference where there is one."""
        names = [cell.id if cell else UNKNOWN for cell in (pair.theirs, pair.ours)]
        apart = UNKNOWN if pair.distance_km is None else f"{pair.distance_km:.1f}"
        return [*names, apart, *(_side_by_side(pair, quantity) for quantity in self.quantities)]


def holds_cells(product: OfficialProduct) -> bool:
    """Whether it is a kind that `compare` takes."""
    return product.kind in _QUANTITIES


def belongs_to(product: OfficialProduct, volume: VolumeInfo) -> bool:
    return abs((product.time - volume.time).total_seconds()) <= SAME_VOLUME_S and _same_radar(product.site, volume.site)


def compare(analysis: Analysis, product: OfficialProduct) -> Comparison:
    """Pair the cells, nearest first."""
    if not holds_cells(product):
        raise HailscopeError(
            tr("This product lists circulations, not storm cells, so it is not compared with ours."),
            tr("Use a hail index, storm track or storm structure product."),
            file=product.name or None,
        )
    if not belongs_to(product, analysis.volume):
        raise unmatched(product)
    candidates = sorted(
        (_apart_km(theirs, ours), i, j)
        for i, theirs in enumerate(product.cells)
        for j, ours in enumerate(analysis.cells)
    )
    free, partners = dict(enumerate(analysis.cells)), {}
    for distance, i, j in candidates:
        if distance <= MATCH_KM and i not in partners and j in free:
            partners[i] = free.pop(j)
    pairs = [Pair(theirs, partners.get(i)) for i, theirs in enumerate(product.cells)]
    pairs += [Pair(None, ours) for ours in free.values()]
    return Comparison(product, tuple(pairs), (*product.warnings, *_notes(analysis, product)))


def unmatched(product: OfficialProduct) -> HailscopeError:
    return HailscopeError(
        tr(
            "This product is from radar {radar} at {time:%Y-%m-%d %H:%M} UTC, and no volume here is.",
            radar=radar_key(product.site),
            time=product.time,
        ),
        tr("Give the base data of that radar and time to compare with it."),
        file=product.name or None,
    )


def _apart_km(theirs: OfficialCell, ours: CellReport) -> float:
    return math.hypot(theirs.x_km - ours.x_km, theirs.y_km - ours.y_km)


def _same_radar(one: Site, other: Site) -> bool:
    apart = distance_km(one.lat, one.lon, other.lat, other.lon)
    return apart <= SAME_SITE_KM if apart is not None else one.code is not None and one.code == other.code


def _notes(analysis: Analysis, product: OfficialProduct) -> list[str]:
    notes = []
    levels, h0, h20 = analysis.levels, product.h0_msl_km, product.h20_msl_km
    if h0 is not None and h20 is not None:
        if levels and max(abs(h0 - levels.h0_msl_km), abs(h20 - levels.h20_msl_km)) <= SAME_LEVEL_KM:
            notes.append(tr("The product was made with the same temperature levels as ours."))
        else:
            notes.append(
                tr(
                    "The product was made with other levels: 0 °C at {h0:.2f} km, −20 °C at {h20:.2f} km.",
                    h0=h0,
                    h20=h20,
                )
            )
    if not analysis.volume.complete:
        notes.append(tr("Our volume lacks some tilts, so cells that reach into them will differ."))
    return notes


def _side_by_side(pair: Pair, quantity: Quantity) -> str:
    theirs, ours = pair.values(quantity)
    texts = [UNKNOWN if value is None else f"{value:z.{quantity.decimals}f}" for value in (theirs, ours)]
    sign = pair.theirs.mehs_bound if pair.theirs and quantity.name == "mehs_mm" else None
    shown = hail_texts(pair.ours.hail) if pair.ours and pair.ours.hail else {}
    text = f"{sign or ''}{texts[0]} / {shown.get(quantity.name, texts[1])}"
    if theirs is None or ours is None or texts[0] == texts[1]:
        return text
    return f"{text} ({float(texts[1]) - float(texts[0]):+.{quantity.decimals}f})"
