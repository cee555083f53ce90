"""The adaptable parameters of the velocity signatures."""

from dataclasses import dataclass

from hailscope.base.i18n import mark
from hailscope.base.parameters import Section, parameter


@dataclass(frozen=True)
class DopplerSettings(Section):
    max_range_km: float = parameter(230.0, mark("Greatest range for velocity signatures"), 50, 300, "km")
    cell_distance_km: float = parameter(20.0, mark("Greatest distance from a circulation to its cell"), 5, 30, "km")
    rotation_dbz: float = parameter(10.0, mark("Weakest echo searched for rotation"), 0, 30, "dBZ")
    meso_rank: int = parameter(5, mark("Mesocyclone: least strength rank"), 1, 25)
    meso_depth_km: float = parameter(3.0, mark("Mesocyclone: least depth"), 1, 6, "km")
    meso_base_km: float = parameter(5.0, mark("Mesocyclone: highest base above the radar"), 1, 7, "km")
    tvs_range_km: float = parameter(100.0, mark("TVS: greatest range"), 30, 230, "km")
    tvs_depth_km: float = parameter(1.5, mark("TVS: least depth"), 0, 5, "km")
    tvs_base_delta_ms: float = parameter(25.0, mark("TVS: velocity difference at the base"), 11, 100, "m/s")
    tvs_max_delta_ms: float = parameter(36.0, mark("TVS: velocity difference at any height"), 11, 100, "m/s")
    divergence_ms: float = parameter(38.0, mark("Storm-top divergence: velocity difference"), 10, 100, "m/s")
    divergence_dbz: float = parameter(15.0, mark("Storm-top divergence: weakest echo"), 0, 30, "dBZ")
    divergence_radius_km: float = parameter(15.0, mark("Storm-top divergence: search radius"), 5, 25, "km")
    divergence_depth_km: float = parameter(4.0, mark("Storm-top divergence: depth below the echo top"), 1, 8, "km")
