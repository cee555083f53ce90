"""What was on the desk, put aside so that it can be put back as it was."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from hailscope.case.case import Case
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.reports import HailReport
from hailscope.formats.source import VolumeSource
from hailscope.viewer.saved import Layout
from hailscope.viewer.state import Pin

if TYPE_CHECKING:
    from hailscope.viewer.viewer import Viewer


@dataclass(frozen=True)
class Shelved:
    case: Case
    current: VolumeSource | None
    layout: Layout
    official: tuple[OfficialProduct, ...]
    reports: tuple[HailReport, ...]
    pins: tuple[Pin, ...]

    @staticmethod
    def of(viewer: "Viewer", case: Case | None = None) -> "Shelved":
        """``case`` is one that has just been pushed off the desk, and whose panes are still there."""
        desk, panes, pins = viewer.desk, viewer.panes, viewer.ruler.pins
        layout = Layout.of(panes)
        if case:
            return Shelved(case, case.sources[-1] if case.sources else None, layout, (), (), pins)
        return Shelved(desk.case, desk.entry.source if desk.entry else None, layout, desk.official, desk.reports, pins)

    def restore(self, viewer: "Viewer") -> None:
        viewer.select(None)
        viewer.desk.replace_case(self.case, self.current)
        viewer.desk.official, viewer.desk.reports = self.official, self.reports
        self.layout.restore(viewer.panes)
        viewer.ruler.set_pins(self.pins)
