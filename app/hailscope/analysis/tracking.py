"""Carrying cell IDs and motion from one analysis to the next. The step is pure, so a case can replay it at will."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hailscope.analysis.result import Analysis
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.cells.cell import Cell
from hailscope.cells.settings import TrackingSettings
from hailscope.cells.tracking import Track, Tracker, advance

TrackState = Mapping[str, Tracker]
"""By radar. Start with ``{}``."""


def track(state: TrackState, analysis: Analysis) -> tuple[TrackState, Analysis]:
    """Give the next analysis, in time order, its IDs and motion. Any that it had before are replaced."""
    info = analysis.volume
    if info.rhi:
        return state, analysis
    tracker = state.get(info.radar) or Tracker(info.radar)
    tracker, tracks = _advance(tracker, info, [report.cell for report in analysis.cells], analysis.settings.tracking)
    pairs = list(zip(analysis.cells, tracks, strict=True))
    renamed = {report.id: new.id for report, new in pairs}
    cells = tuple(replace(report, track=new) for report, new in pairs)
    regions = tuple(
        replace(region, cell_ids=tuple(renamed[old] for old in region.cell_ids)) for region in analysis.regions
    )
    return {**state, info.radar: tracker}, replace(analysis, cells=cells, regions=regions)


def first_tracks(info: VolumeInfo, cells: Sequence[Cell], settings: TrackingSettings) -> tuple[Track, ...]:
    """The tracks of a volume that stands alone: every cell is new."""
    return _advance(Tracker(info.radar), info, cells, settings)[1]


def _advance(
    tracker: Tracker, info: VolumeInfo, cells: Sequence[Cell], settings: TrackingSettings
) -> tuple[Tracker, tuple[Track, ...]]:
    places = [(cell.x_km, cell.y_km) for cell in cells]
    return advance(tracker, info.time, places, settings, tilt_count=len(info.elevations_deg), complete=info.complete)
