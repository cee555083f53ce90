"""The small values that say what the panes show."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from hailscope.products.section import Line
from hailscope.radar.volume import REFLECTIVITY
from hailscope.viewer.raster import Viewport

Point = tuple[float, float]
PinKind = Literal["region", "shape", "distance"]

CAPPI = "CAPPI"
SECTION = "SECTION"
NARROWEST_KM, WIDEST_KM = 5.0, 1500.0


class Change(Enum):
    """What the viewer tells its window."""

    VOLUME = auto()
    """Another volume is current, or its analysis is new."""
    TIMELINE = auto()
    PANES = auto()
    """Their number, products, view, filter or pins."""
    FRAME = auto()
    SELECTION = auto()
    CURSOR = auto()
    PROGRESS = auto()
    PROBLEMS = auto()
    PREFERENCES = auto()
    DUTY = auto()
    """The watch, its alerts, or the notes and file of the case."""
    LESSON = auto()


@dataclass(frozen=True)
class PaneSpec:
    product: str = REFLECTIVITY
    elevation_deg: float = 0.0
    """The tilt nearest to this is shown, so that the choice carries over to other volumes and moments."""
    repeat: int = 0
    """Which of the sweeps at that tilt."""
    height: float | Literal["h0", "h20"] = "h20"
    """Of a CAPPI: km above sea level, or a temperature level to follow."""
    line: Line | None = None
    section_moment: str = REFLECTIVITY
    motion_ms: tuple[float, float] | None = None
    """For storm-relative velocity: the selected cell's, else the mean of all."""


@dataclass(frozen=True)
class View:
    """Shared by all panes."""

    x_km: float = 0.0
    y_km: float = 0.0
    span_km: float = 480.0
    """Across a pane's shorter side."""

    def zoomed(self, factor: float, about: Point) -> "View":
        span = min(max(self.span_km / factor, NARROWEST_KM), WIDEST_KM)
        share = span / self.span_km
        return View(about[0] + (self.x_km - about[0]) * share, about[1] + (self.y_km - about[1]) * share, span)


def viewport_of(view: View, width: int, height: int) -> Viewport:
    return Viewport(view.x_km, view.y_km, view.span_km / max(min(width, height), 1), width, height)


@dataclass(frozen=True)
class CursorFilter:
    threshold: float = 55.0
    scale: str = "reflectivity"
    """The kind of quantity that it applies to."""
    hiding: bool = False
    """Whether weaker echo is hidden. Areas can be measured either way."""


@dataclass(frozen=True)
class Pin:
    """A measurement kept on one pane of one volume. It follows that pane's height, tilt and threshold."""

    pane: int
    volume: str
    """The name of the volume's file."""
    kind: PinKind
    points: tuple[Point, ...]
