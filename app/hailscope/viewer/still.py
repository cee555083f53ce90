"""Scenes made on the spot, for pictures that go to a file. Any thread may make them."""

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

from hailscope.base.clock import default_zone
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.case.swath import Swath
from hailscope.case.timeline import Entry, Timeline
from hailscope.maps.site_map import SiteMap
from hailscope.products.field import PolarField
from hailscope.viewer.frame import make_frame, regions_of
from hailscope.viewer.picture import Picture, make_picture
from hailscope.viewer.preferences import Preferences
from hailscope.viewer.scene import Scene
from hailscope.viewer.state import CursorFilter, PaneSpec, View, viewport_of

_swaths: WeakKeyDictionary[Case, Swath] = WeakKeyDictionary()


@dataclass(frozen=True)
class Look:
    """How the panes are set up, apart from their products."""

    view: View = field(default_factory=View)
    preferences: Preferences = field(default_factory=Preferences)
    cursor_filter: CursorFilter = field(default_factory=CursorFilter)
    map: SiteMap | None = None
    selected_key: str | None = None


def picture_of(case: Case, entry: Entry, spec: PaneSpec, conditions: Conditions) -> Picture:
    def swath() -> PolarField:
        timeline = case.timeline_of(entry.source) or Timeline(entries=(entry,))
        return _swaths.setdefault(case, Swath()).through(case, timeline, timeline.entry_of(entry.source) or entry)

    return make_picture(case.volume(entry.source), spec, conditions, swath=swath)


def still_scene(case: Case, entry: Entry, spec: PaneSpec, look: Look, size: tuple[int, int]) -> Scene:
    picture = picture_of(case, entry, spec, case.conditions)
    viewport, preferences, analysis = viewport_of(look.view, *size), look.preferences, entry.analysis
    frame = make_frame(entry, picture, viewport, look.cursor_filter, preferences)
    return Scene(
        replace(frame, regions=regions_of(picture, look.cursor_filter)),
        viewport,
        analysis,
        preferences.zone or default_zone(picture.format),
        preferences.hidden_layers,
        map=look.map,
        selected=next((cell for cell in analysis.cells if cell.key == look.selected_key), None) if analysis else None,
    )
