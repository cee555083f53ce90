"""The linked panes: what each is asked to show, and the frame that it has."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hailscope.case.cache import BudgetCache
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.timeline import Entry
from hailscope.formats.source import VolumeSource
from hailscope.products.section import Line
from hailscope.radar.volume import Volume
from hailscope.viewer.desk import Desk
from hailscope.viewer.frame import Frame, make_frame, regions_of
from hailscope.viewer.picture import Picture, Tilt, make_picture
from hailscope.viewer.preferences import Preferences
from hailscope.viewer.products import product_of
from hailscope.viewer.raster import Viewport
from hailscope.viewer.state import CAPPI, SECTION, Change, CursorFilter, PaneSpec, View, viewport_of
from hailscope.viewer.still import picture_of
from hailscope.viewer.worker import Post, Worker

PICTURE_BUDGET_BYTES = 300 * 2**20
"""Pictures are far smaller than volumes, so a loop runs from these long after its volumes have been let go."""
LOOP_BUDGET_BYTES = 300 * 2**20
"""Finished frames, with their pictures, are kept while a loop runs."""
HEIGHT_STEP_KM = 0.5
HIGHEST_CAPPI_KM = 20.0
MOST_PANES = 4


class Panes:
    """Every method is for the interface's thread. Each pane has a worker, so a slow product holds up no other."""

    def __init__(
        self,
        desk: Desk,
        preferences: Preferences,
        post: Post,
        notify: Callable[[Change], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        self.specs = [PaneSpec(product) for product in preferences.products]
        self.frames: list[Frame | None] = [None] * MOST_PANES
        self.count = preferences.pane_count
        self.active = 0
        self.view = View()
        self.filter = CursorFilter()
        self.preferences = preferences
        self.storm_motion_ms: tuple[float, float] | None = None
        self._desk, self._notify, self._on_error = desk, notify, on_error
        self._sizes: list[tuple[int, int] | None] = [None] * MOST_PANES
        self._asked: list[object] = [None] * MOST_PANES
        self._workers = [Worker(f"pane-{index}", post, on_error) for index in range(MOST_PANES)]
        self._pictures = BudgetCache[Any, Picture](PICTURE_BUDGET_BYTES, lambda picture: picture.memory_bytes)
        self._loop_frames = BudgetCache[Any, Any](LOOP_BUDGET_BYTES, lambda frame: frame.memory_bytes)

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self._workers)

    def awaits(self, index: int) -> bool:
        return self._workers[index].busy

    def close(self) -> None:
        for worker in self._workers:
            worker.close()

    def picture(self, index: int | None) -> Picture | None:
        frame = None if index is None else self.frames[index]
        return frame.picture if frame else None

    def viewport(self, width: int, height: int) -> Viewport:
        return viewport_of(self.view, width, height)

    def shown_specs(self) -> list[PaneSpec]:
        specs = self.specs[: self.count]
        return [replace(spec, motion_ms=self.storm_motion_ms) if spec.product == "SRM" else spec for spec in specs]

    def governed(self, vertical: str) -> int | None:
        """The pane that the tilt or the height control acts on: the active one if it has such a thing."""
        order = (self.active, *range(self.count))
        return next((index for index in order if product_of(self.specs[index].product).vertical == vertical), None)

    def resize(self, index: int, width: int, height: int) -> None:
        self._sizes[index] = (max(width, 1), max(height, 1))
        self.redraw()

    def set_count(self, count: int) -> None:
        self.count, self.active = count, min(self.active, count - 1)
        self._changed()

    def activate(self, index: int) -> None:
        self.active = index
        self._notify(Change.PANES)

    def set_view(self, view: View) -> None:
        self.view = view
        self._changed()

    def set_filter(self, **fields: Any) -> None:
        self.filter = replace(self.filter, **fields)
        self._changed()

    def change(self, index: int, **fields: Any) -> None:
        self.specs[index] = replace(self.specs[index], **fields)
        self._changed()

    def set_tilt(self, tilt: Tilt) -> None:
        if (index := self.governed("tilt")) is not None:
            self.change(index, elevation_deg=tilt.elevation_deg, repeat=tilt.repeat)

    def set_height(self, height: float | str) -> None:
        """A height in km above sea level, ``"h0"`` or ``"h20"``. With no CAPPI on screen, the active pane shows one."""
        index = self.governed("height")
        self.change(self.active if index is None else index, product=CAPPI, height=height)

    def climb(self, steps: int) -> None:
        """Up or down in the active pane: by tilts, or by half kilometres."""
        picture, spec = self.picture(self.active), self.specs[self.active]
        if picture and picture.height_msl_km is not None:
            # The spec is ahead of the picture while a key is held down.
            now = picture.height_msl_km if isinstance(spec.height, str) else spec.height
            rung = now // HEIGHT_STEP_KM if steps > 0 else -(-now // HEIGHT_STEP_KM)
            self.set_height(min(max((rung + steps) * HEIGHT_STEP_KM, HEIGHT_STEP_KM), HIGHEST_CAPPI_KM))
        elif picture and picture.tilts:
            tilts = [tilt for tilt in picture.tilts if not tilt.repeat]
            place = min(range(len(tilts)), key=lambda i: abs(tilts[i].elevation_deg - spec.elevation_deg))
            self.set_tilt(tilts[min(max(place + steps, 0), len(tilts) - 1)])

    def cut_section(self, drawn_on: int, line: Line) -> None:
        """Show the section in the pane that has one, else in another than the one that the line was drawn on."""
        self.count = max(self.count, 2)
        others = [index for index in range(self.count) if index != drawn_on]
        index = next((index for index in others if self.specs[index].product == SECTION), others[-1])
        source = product_of(self.specs[drawn_on].product)
        self.change(index, product=SECTION, line=line, section_moment=source.needs[0])

    def redraw(self) -> None:
        """Ask for a new frame for each pane whose last request no longer holds."""
        desk = self._desk
        if not desk.looping:
            self._loop_frames.clear()
        for index, (spec, size) in enumerate(zip(self.shown_specs(), self._sizes, strict=False)):
            if size is None:
                continue
            look = self.viewport(*size), self.filter, self.preferences
            job: Callable[[], Frame | None]
            if desk.entry:
                subject: object = (desk.entry.edition, desk.case.conditions, spec, self._history(spec))
                job = partial(self._frame, index, subject, desk.case, desk.case.conditions, desk.entry, spec, *look)
            elif (volume := desk.preview) and product_of(spec.product).vertical == "tilt":
                subject, job = id(volume), partial(_preview_frame, volume, spec, *look)
            else:
                subject, job = None, lambda: None
            if self._asked[index] != (asked := (subject, spec, look)):
                self._asked[index] = asked
                if desk.looping and desk.entry:
                    job = partial(self._loop_frames.get, asked, job)
                self._workers[index].submit("frame", job, partial(self._show, index), partial(self._fail, index))

    def _history(self, spec: PaneSpec) -> int | None:
        """A swath depends on the earlier volumes too. It is made again once they have all been tracked."""
        now, entries = self._desk.entry, self._desk.timeline.entries
        earlier = [entry for entry in entries if now and entry.time <= now.time] if spec.product == "SWATH" else []
        return len(earlier) if all(entry.analysis for entry in earlier) else None

    def _frame(
        self,
        index: int,
        subject: object,
        case: Case,
        conditions: Conditions,
        entry: Entry,
        spec: PaneSpec,
        viewport: Viewport,
        cursor_filter: CursorFilter,
        preferences: Preferences,
    ) -> Frame:
        picture = self._pictures.get(subject, partial(picture_of, case, entry, spec, conditions))
        last = self.frames[index]
        frame = make_frame(entry, picture, viewport, cursor_filter, preferences)
        return replace(frame, regions=regions_of(picture, cursor_filter, last.regions if last else None))

    def _show(self, index: int, frame: Frame | None) -> None:
        self.frames[index] = frame
        self._notify(Change.FRAME)

    def _fail(self, index: int, error: Exception) -> None:
        self._show(index, None)
        self._on_error(error)

    def _changed(self) -> None:
        self.redraw()
        self._notify(Change.PANES)


def _preview_frame(volume: Volume, spec: PaneSpec, *look: Any) -> Frame:
    return make_frame(Entry(VolumeSource(()), volume.time), make_picture(volume, spec, Conditions()), *look)
