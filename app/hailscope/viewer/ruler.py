"""The measurements on screen: the region under the cursor, and what has been pinned."""

from collections.abc import Callable
from functools import partial

from hailscope.analysis.settings import CINRAD
from hailscope.case.case import Case
from hailscope.hail.area_rule import area_ranges_km2, level_regions
from hailscope.products.cappi import Method
from hailscope.products.regions import RegionMap
from hailscope.viewer.desk import Desk
from hailscope.viewer.frame import Frame
from hailscope.viewer.measure import Measurement, Ranges, measure_pin, measure_region
from hailscope.viewer.panes import Panes
from hailscope.viewer.state import Change, Pin, PinKind, Point
from hailscope.viewer.worker import Worker


class Ruler:
    """Every method is for the interface's thread."""

    def __init__(self, desk: Desk, panes: Panes, worker: Worker, notify: Callable[[Change], None]) -> None:
        self.cursor: tuple[int, Point] | None = None
        """The pane under the pointer, and the place in it."""
        self.pins: tuple[Pin, ...] = ()
        self._desk, self._panes, self._worker, self._notify = desk, panes, worker, notify
        self._sheets: dict[int, _Sheet] = {}

    def point_at(self, cursor: tuple[int, Point] | None) -> None:
        self.cursor = cursor
        self._notify(Change.CURSOR)

    def hovered(self, pane: int) -> Measurement | None:
        sheet = self._sheet(pane)
        if self.cursor is None or self.cursor[0] != pane or sheet is None or sheet.regions is None:
            return None
        index = sheet.regions.index_at(*self.cursor[1])
        if index is None:
            return None
        if index not in sheet.measured:
            sheet.measured[index] = measure_region(sheet.regions, index, self._ranges(pane, sheet), self.limit_km2)
        return sheet.measured[index]

    def pinned(self, pane: int) -> dict[Pin, Measurement]:
        sheet = self._sheet(pane)
        if sheet is None or sheet.frame.picture.field is None:
            return {}
        name = self._volume_name(sheet.frame)
        pins = [pin for pin in self.pins if pin.pane == pane and pin.volume == name]
        for pin in (pin for pin in pins if pin not in sheet.measured):
            ranges = self._ranges(pane, sheet) if pin.kind == "region" else None
            sheet.measured[pin] = measure_pin(pin, sheet.regions, ranges, self.limit_km2)
        return {pin: measurement for pin in pins if (measurement := sheet.measured[pin])}

    def toggle_region(self, pane: int, point: Point) -> bool:
        """Pin the region at a point, or unpin it. False when there is none."""
        frame = self._panes.frames[pane]
        index = frame.regions.index_at(*point) if frame and frame.regions else None
        if index is None:
            return False
        same = [pin for pin, measurement in self.pinned(pane).items() if measurement.region == index]
        if same:
            self.set_pins(tuple(pin for pin in self.pins if pin not in same))
        else:
            self.add(pane, "region", (point,))
        return True

    def add(self, pane: int, kind: PinKind, points: tuple[Point, ...]) -> None:
        if frame := self._panes.frames[pane]:
            self.set_pins((*self.pins, Pin(pane, self._volume_name(frame), kind, points)))

    def set_pins(self, pins: tuple[Pin, ...]) -> None:
        self.pins = pins
        self._notify(Change.PANES)

    @property
    def limit_km2(self) -> float:
        analysis = self._desk.analysis
        return (analysis.settings if analysis else CINRAD).area.limit_km2

    @staticmethod
    def _volume_name(frame: Frame) -> str:
        return frame.entry.source.name if frame.entry.source.files else ""

    def _sheet(self, pane: int) -> "_Sheet | None":
        frame, sheet = self._panes.frames[pane], self._sheets.get(pane)
        if frame is None:
            return None
        if sheet is None or sheet.frame.picture is not frame.picture or sheet.regions is not frame.regions:
            sheet = self._sheets[pane] = _Sheet(frame)
        return sheet

    def _ranges(self, pane: int, sheet: "_Sheet") -> Ranges | None:
        """They take two more CAPPIs, so they are worked out only when wanted, and follow the area by a moment."""

        def done(ranges: Ranges) -> None:
            sheet.ranges, sheet.measured = ranges, {}
            self._notify(Change.FRAME)

        height = sheet.frame.picture.height_msl_km
        if not sheet.asked and sheet.regions and height is not None:
            sheet.asked = True
            job = partial(_ranges, self._desk.case, sheet.frame, height, sheet.regions)
            self._worker.submit(("ranges", pane), job, done)
        return sheet.ranges


class _Sheet:
    """What has been measured on one picture at one threshold."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.regions = frame, frame.regions
        self.measured: dict[int | Pin, Measurement | None] = {}
        self.ranges: Ranges | None = None
        self.asked = False


def _ranges(case: Case, frame: Frame, height_msl_km: float, main: RegionMap) -> Ranges:
    volume = case.volume(frame.entry.source)
    methods = Method.NEAREST, Method.LINEAR_Z
    return area_ranges_km2(main, [level_regions(volume, height_msl_km, main.threshold, method) for method in methods])
