"""The bundled volume: a hailstorm near Des Moines, from NOAA's KDMX radar."""

from hailscope.base.resources import resource_path
from hailscope.environment.levels import Levels
from hailscope.viewer.state import View

SAMPLE_PATH = resource_path("sample", "KDMX20240521_215236_V06")
SAMPLE_LEVELS = Levels(4.0, 7.0, "assumed")
"""No sounding comes with it."""
SAMPLE_VIEW = View(25.0, 0.0, 150.0)
