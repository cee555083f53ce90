"""Volumes from and to the objects of Py-ART and xradar.

Both libraries put all fields of a sweep on one set of gates (Py-ART, of the whole volume), so going out, coarser
moments are repeated onto the finest gates, never interpolated. Both mask every gate that has no value; a field with
folded or unobserved gates gets a CF flag field, ``<name>_state``, that tells them from clear air. Coming back, the
flags and the original gates are restored. A masked gate with no flag is taken as clear air. Every ray of a sweep
bears the sweep's start time.
"""

from typing import Any

from hailscope.formats.assembly import Assembly
from hailscope.formats.foreign import radars, trees
from hailscope.formats.foreign.libraries import converting, quietly
from hailscope.radar.volume import Volume


def from_pyart(radar: Any) -> Volume:
    """A volume from a ``pyart.core.Radar``. Its altitude is taken as the antenna's height above sea level."""
    with converting("pyart.core.Radar"):
        return radars.radar_volume(radar, "pyart", Assembly(""))


def to_pyart(volume: Volume) -> Any:
    """A ``pyart.core.Radar`` with every sweep, and fields under Py-ART's usual names."""
    with quietly():
        return radars.radar_of(volume)


def from_xradar(tree: Any) -> Volume:
    """A volume from an ``xarray.DataTree`` as xradar opens it, with times and scales decoded."""
    with converting("xarray.DataTree"):
        return trees.tree_volume(tree, "xradar", Assembly(""))


def to_xradar(volume: Volume) -> Any:
    """An ``xarray.DataTree`` in xradar's model, with a group for every sweep."""
    with quietly():
        return trees.tree_of(volume)
