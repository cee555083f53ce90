"""Every tilt's reflectivity on one grid of azimuth and ground range, so that the gates of a column lie together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.products.field import PolarField
from hailscope.radar.coding import Gate, encode
from hailscope.radar.geometry import ground_range_km, height_above_arl_km, slant_range_km
from hailscope.radar.volume import REFLECTIVITY, Moment, Volume

AZIMUTH_EDGES_DEG = np.linspace(0, 360, 721)
BIN_KM = 0.25
"""Also for coarser gates, whose edges fall at a different ground range on each tilt."""
FARTHEST_KM = 460.0
USUAL_BEAM_WIDTH_DEG = 1.0

_AZIMUTH_DEG = (AZIMUTH_EDGES_DEG[:-1] + AZIMUTH_EDGES_DEG[1:]) / 2
_PER_DB = 100
# Ordered so that the maximum of a column is unknown only where every gate is.
_UNKNOWN, _EMPTY = -32768, -32767


@dataclass(frozen=True, eq=False)
class Profiles:
    """Some columns of a stack. Arrays are tilts by columns."""

    bins: Integers
    """Flat indices into the grid."""
    rings: Integers
    """Each column's index in range."""
    dbz: Floats
    """−∞ where a gate is empty, and NaN where it was not observed."""

    @cached_property
    def unscanned(self) -> Mask:
        return np.isnan(self.dbz)

    @cached_property
    def highest(self) -> Integers:
        """The highest tilt that observed each column."""
        return last_true(~self.unscanned)

    @property
    def holes(self) -> Mask:
        """Gates that were not observed although one above them was."""
        return self.unscanned & (np.arange(len(self.dbz))[:, None] < self.highest)

    def on(self, tilts: Integers) -> Floats:
        """The reflectivity of each column on a tilt of its own."""
        return np.take_along_axis(self.dbz, tilts[None], 0)[0]


@dataclass(frozen=True, eq=False)
class Stack:
    elevations_deg: Floats
    """Ascending. A lost cut keeps its place, wholly unobserved."""
    beam_width_deg: float
    range_edges_km: Floats
    packed: Integers
    """Hundredths of a dBZ: tilts by azimuths by ranges."""

    @property
    def range_km(self) -> Floats:
        return (self.range_edges_km[:-1] + self.range_edges_km[1:]) / 2

    @cached_property
    def heights_arl_km(self) -> Floats:
        """Of the beam centres, tilts by ranges."""
        return height_above_arl_km(self.range_km, self.elevations_deg[:, None])

    @cached_property
    def layer_edges_arl_km(self) -> Floats:
        """Each beam stands for the air half way to its neighbours; the outer ones end half a beam width out."""
        half = self.beam_width_deg / 2
        bottom, top = height_above_arl_km(self.range_km, self.elevations_deg[[0, -1], None] + [[-half], [half]])
        return np.vstack([bottom, (self.heights_arl_km[:-1] + self.heights_arl_km[1:]) / 2, top])

    @cached_property
    def strongest(self) -> Integers:
        return self.packed.max(0)

    def covers(self, bottom_arl_km: float, top_arl_km: float) -> Mask:
        """Where every beam through a layer was observed, and so was one above it."""
        above = self.heights_arl_km >= top_arl_km
        needed = (self.heights_arl_km >= bottom_arl_km) & (np.cumsum(above, 0) <= 1)
        found = np.broadcast_to(above[-1], self.packed.shape[1:]).copy()
        for packed, wanted in zip(self.packed, needed, strict=True):
            found &= (packed != _UNKNOWN) | ~wanted
        return found

    def profiles(self, least_dbz: float) -> Profiles:
        """The columns that hold at least this reflectivity. Most of a volume is clear air, so the rest is skipped."""
        bins = np.flatnonzero(self.strongest >= round(least_dbz * _PER_DB))
        packed = self.packed.reshape(len(self.packed), -1).take(bins, 1)
        dbz = packed / np.float32(_PER_DB)
        dbz[packed == _EMPTY] = -np.inf
        dbz[packed == _UNKNOWN] = np.nan
        return Profiles(bins, bins % self.packed.shape[2], dbz)

    def composite(self, lower_bound: Mask) -> PolarField:
        every = np.arange(65536).astype(np.uint16).view(np.int16)
        codes, coding = encode(
            np.where(every > _EMPTY, every / _PER_DB, np.nan), step=0.1, unobserved=every == _UNKNOWN
        )
        packed = codes.take(self.strongest.view(np.uint16))
        return PolarField(AZIMUTH_EDGES_DEG, self.range_edges_km, packed, coding, lower_bound=lower_bound)

    def mask(self, bins: Integers) -> Mask:
        """The grid with these flat indices set."""
        found = np.zeros(self.packed.shape[1:], bool)
        found.put(bins, True)
        return found

    def field(self, bins: Integers, values: Floats, step: float, observed: Mask, lower_bound: Mask) -> PolarField:
        """Values at some bins. The others, and those given NaN, are empty where ``observed`` and else unobserved."""
        known = np.isfinite(values)
        packed, coding = encode(values[known], step=step)
        empty, unobserved = (np.uint16(np.argmax(coding.states == state)) for state in (Gate.EMPTY, Gate.UNOBSERVED))
        codes = np.where(observed, empty, unobserved)
        codes.put(bins[known], packed)
        return PolarField(AZIMUTH_EDGES_DEG, self.range_edges_km, codes, coding, lower_bound=lower_bound)


def stack_tilts(volume: Volume, farthest_km: float = FARTHEST_KM) -> Stack:
    """Each bin takes the gate that lies over it on each tilt: rays are matched by angle and gates by ground range."""
    tilts = {sweep.elevation_deg: sweep.moments[REFLECTIVITY] for sweep in volume.tilts()}
    if len(tilts) < 2:
        raise HailscopeError(
            tr("Column products need reflectivity on two tilts or more."), tr("Open a whole volume."), file=volume.name
        )
    reach = max(ground_range_km(moment.range_km[-1] + moment.gate_km / 2, angle) for angle, moment in tilts.items())
    edges = np.arange(max(1, round(min(reach, farthest_km) / BIN_KM)) + 1) * BIN_KM
    elevations = sorted({*tilts, *volume.missing_tilts_deg})
    packed = np.full((len(elevations), len(_AZIMUTH_DEG), len(edges) - 1), _UNKNOWN, np.int16)
    for layer, angle in zip(packed, elevations, strict=True):
        if angle in tilts:
            _fill(layer, tilts[angle], slant_range_km(edges[:-1] + BIN_KM / 2, angle))
    return Stack(np.array(elevations), volume.beam_width_deg or USUAL_BEAM_WIDTH_DEG, edges, packed)


def last_true(mask: Mask) -> Integers:
    """For each column, the last row that is set; 0 if none is."""
    return (mask * np.arange(len(mask), dtype=np.int16)[:, None]).max(0, initial=0)


def _fill(layer: Integers, moment: Moment, slant_km: Floats) -> None:
    gates = np.floor((slant_km - moment.first_gate_km) / moment.gate_km + 0.5).astype(int)
    rings = np.flatnonzero((gates >= 0) & (gates < moment.gate_count))
    if not rings.size:
        return
    hundredths = np.clip(np.rint(np.nan_to_num(moment.coding.values) * _PER_DB), -30000, 30000)
    states = moment.coding.states
    table = np.select([states == Gate.VALUE, states == Gate.EMPTY], [hundredths, _EMPTY], _UNKNOWN).astype(np.int16)
    rows = moment.rays.nearest(_AZIMUTH_DEG)
    layer[:, rings[0] : rings[-1] + 1] = table.take(moment.codes.take(gates[rings], 1))[rows]
    layer[rows < 0] = _UNKNOWN
