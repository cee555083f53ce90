"""All that one pane draws at one moment. The window, a saved picture and a routine product are drawn from the same."""

from collections.abc import Sequence
from dataclasses import dataclass

from hailscope.analysis.result import Analysis, Report
from hailscope.base.clock import clock_text
from hailscope.base.i18n import tr
from hailscope.formats.official.model import OfficialProduct
from hailscope.maps.site_map import SiteMap
from hailscope.products.section import Line
from hailscope.viewer.frame import Frame
from hailscope.viewer.measure import Measurement
from hailscope.viewer.raster import Viewport
from hailscope.viewer.reports import Placed
from hailscope.viewer.state import Point


@dataclass(frozen=True, eq=False)
class Scene:
    frame: Frame
    viewport: Viewport
    """The view now. While a drag is ahead of the worker, the frame's own is a little behind it."""
    analysis: Analysis | None = None
    zone: str = "UTC"
    hidden_layers: Sequence[str] = ()
    map: SiteMap | None = None
    selected: Report | None = None
    pinned: Sequence[Measurement] = ()
    official: Sequence[OfficialProduct] = ()
    outline_km: Sequence[Point] = ()
    """Of an item of evidence."""
    section_lines: Sequence[Line] = ()
    reports: Sequence[Placed] = ()

    def looks_like(self, other: "Scene") -> bool:
        # A tuple compares its items by identity first, so an unchanged analysis is not gone through.
        return tuple(vars(self).values()) == tuple(vars(other).values())

    def shows(self, layer: str) -> bool:
        return layer not in self.hidden_layers

    @property
    def caption(self) -> tuple[str, str]:
        """What is shown, then from where and when."""
        frame, picture = self.frame, self.frame.picture
        title = picture.title
        if frame.filtered_at is not None:
            title += f"  ≥ {frame.filtered_at:g} {picture.product.unit}"
        simulated = tr("SIMULATED") if picture.simulated else None
        origin = (simulated, picture.site.code, clock_text(picture.time, self.zone, date=False))
        return title, "  ".join(filter(None, origin))
