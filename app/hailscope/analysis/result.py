"""The result of analysing one volume. It holds no gates, so a case can keep thousands and processes can pass them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from hailscope.analysis.settings import Settings
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.cells.cell import Cell
from hailscope.cells.tracking import Track
from hailscope.environment.levels import Levels
from hailscope.hail.area_rule import Area, Verdict
from hailscope.hail.artefacts import Artefact
from hailscope.hail.finding import Finding
from hailscope.hail.index import HailIndex

Ring = tuple[tuple[float, float], ...]
Outline = tuple[tuple[Ring, ...], ...]
"""Polygons of x and y, each an anticlockwise outer ring followed by its holes."""


@dataclass(frozen=True, slots=True)
class CellReport:
    cell: Cell
    track: Track
    """Its ID, its key through a case, its past and forecast positions."""
    hail: HailIndex | None = None
    """Unknown without levels, beyond the processing range, and where nothing above 0 °C was scanned."""
    area: Area | None = None
    verdict: Verdict | None = None
    """This and the area are ``None`` only when there are no levels."""
    marginal: bool = False
    notes: tuple[str, ...] = ()
    """What to bear in mind beside the verdict, already translated."""
    evidence: Mapping[str, Finding] = field(default_factory=dict, hash=False)
    """Empty until `with_evidence`."""
    artefact: Artefact | None = None
    """What the cell, or its area, seems to be if not a storm. The level then counts as not observed there."""

    @property
    def id(self) -> str:
        return self.track.id

    @property
    def key(self) -> str:
        return self.track.key

    @property
    def x_km(self) -> float:
        return self.cell.x_km

    @property
    def y_km(self) -> float:
        return self.cell.y_km

    @property
    def u_ms(self) -> float | None:
        return self.track.u_ms

    @property
    def v_ms(self) -> float | None:
        return self.track.v_ms


@dataclass(frozen=True, slots=True)
class RegionReport:
    """A connected area at or above the threshold on the −20 °C level."""

    id: str
    """``#1`` for the largest in its volume, and so on."""
    area: Area
    x_km: float
    y_km: float
    max_dbz: float
    cell_ids: tuple[str, ...]
    verdict: Verdict
    """From its own area and the highest POSH among its cells."""
    marginal: bool
    notes: tuple[str, ...]
    outline_km: Outline = ()
    """Empty until `with_outlines`."""
    artefact: Artefact | None = None


Report = CellReport | RegionReport


@dataclass(frozen=True)
class Analysis:
    volume: VolumeInfo
    levels: Levels | None
    settings: Settings
    cells: tuple[CellReport, ...]
    """In SCIT's order: by VIL, then by maximum reflectivity."""
    regions: tuple[RegionReport, ...]
    """Largest first."""
    warnings: tuple[str, ...]
    """The volume's, the levels' and the analysis's own, already translated."""
    c_band_corrected: bool = False
    has_evidence: bool = False

    @cached_property
    def worst_verdict(self) -> Verdict | None:
        """``None`` when no verdict can be given: no levels, or fewer than two tilts."""
        if self.levels is None or len(self.volume.elevations_deg) < 2:
            return None
        verdicts = [cell.verdict for cell in self.cells if cell.verdict] + [region.verdict for region in self.regions]
        # The tilts that are missing may have held a storm.
        verdicts.append(Verdict.BELOW if self.volume.complete else Verdict.NOT_OBSERVED)
        return min(verdicts, key=lambda verdict: verdict.rank)

    def msl_km(self, height_arl_km: float) -> float | None:
        """A height above the radar as users read it; unknown when the antenna's height is."""
        site = self.volume.site
        return None if site.antenna_m is None else height_arl_km + site.antenna_km
