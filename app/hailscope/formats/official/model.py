"""What an operational system said of the cells in one volume. Unknown is ``None``; x is east and y north."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from hailscope.radar.site import Site

Kind = Literal["hail_index", "storm_tracks", "storm_structure", "mesocyclone", "tvs"]
Bound = Literal["<", ">"]
Track = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class OfficialCell:
    """A storm cell, or a circulation in a mesocyclone or TVS product. Each product fills in its own fields."""

    id: str
    x_km: float
    y_km: float
    poh: int | None = None
    posh: int | None = None
    mehs_mm: float | None = None
    mehs_bound: Bound | None = None
    """Set when the product says only that the size is below or above ``mehs_mm``."""
    u_ms: float | None = None
    v_ms: float | None = None
    """The cell's own motion; ``None`` while it is new."""
    past_km: Track = ()
    """Earlier positions, latest first."""
    forecast_km: Track = ()
    max_dbz: float | None = None
    max_dbz_arl_km: float | None = None
    vil: float | None = None
    base_arl_km: float | None = None
    base_bound: Bound | None = None
    top_arl_km: float | None = None
    top_bound: Bound | None = None
    storm_id: str | None = None
    """The cell that a circulation belongs to."""
    radius_km: float | None = None
    strength_rank: int | None = None
    delta_v_ms: float | None = None
    """The low-level velocity difference across a circulation."""
    coarse: bool = False
    """The position is from a printed table, to 1° and 1 nautical mile, and not from a symbol, to 0.25 km."""


@dataclass(frozen=True)
class OfficialProduct:
    kind: Kind
    site: Site
    time: datetime
    """The start of the volume, in UTC."""
    cells: tuple[OfficialCell, ...]
    settings: tuple[tuple[str, str], ...] = ()
    """Label and value of each adaptable parameter, in the product's order and units."""
    h0_msl_km: float | None = None
    h20_msl_km: float | None = None
    """The levels that a hail index was made with. They are not `Levels`: a product can state impossible ones."""
    format: str = ""
    """``nexrad-level3``, ``cinrad-pup`` or ``cinrad-rose``."""
    name: str = ""
    warnings: tuple[str, ...] = ()
