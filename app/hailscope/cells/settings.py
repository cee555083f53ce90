"""The adaptable parameters of SCIT. The defaults are CINRAD's."""

from dataclasses import dataclass

from hailscope.base.i18n import mark
from hailscope.base.parameters import Section, parameter


@dataclass(frozen=True)
class ScitSettings(Section):
    thresholds_dbz: tuple[float, ...] = parameter(
        (30.0, 35.0, 40.0, 45.0, 50.0, 55.0, 60.0), mark("Reflectivity thresholds"), 10, 80, "dBZ"
    )
    median_filter: bool = parameter(False, mark("Median filter"))
    filter_kernel_km: int = parameter(7, mark("Median filter size"), 1, 15, "km")
    filter_fraction: float = parameter(0.5, mark("Median filter: least share of bins with echo"), 0, 1)
    dropout_db: float = parameter(5.0, mark("Dropout depth"), 0, 10, "dB")
    dropout_count: int = parameter(2, mark("Dropouts allowed in a row"), 0, 5)
    segment_length_km: float = parameter(1.9, mark("Shortest segment"), 1, 5, "km")
    averaging_bins: int = parameter(3, mark("Bins averaged for the maximum"), 1, 5)
    azimuth_separation_deg: float = parameter(1.5, mark("Widest gap between joined segments"), 1.5, 3.5, "°")
    overlap_bins: int = parameter(2, mark("Least overlap of joined segments"), 1, 5, "km")
    component_segments: int = parameter(2, mark("Fewest segments in a component"), 1, 4)
    component_area_km2: float = parameter(10.0, mark("Smallest component"), 1, 30, "km²")
    search_radii_km: tuple[float, ...] = parameter((5.0, 7.5, 10.0), mark("Vertical search radii"), 1, 20, "km")
    merge_distance_km: float = parameter(10.0, mark("Merging: greatest distance"), 0, 20, "km")
    merge_height_km: float = parameter(4.0, mark("Merging: greatest height gap"), 0, 8, "km")
    merge_elevation_deg: float = parameter(3.0, mark("Merging: greatest elevation gap"), 0, 5, "°")
    delete_distance_km: float = parameter(5.0, mark("Deletion: distance"), 0, 30, "km")
    delete_depth_km: float = parameter(4.0, mark("Deletion: difference in depth"), 0, 10, "km")
    vil_cap_dbz: float = parameter(55.0, mark("Reflectivity cap for VIL"), 45, 56, "dBZ")
    max_vil: float = parameter(120.0, mark("Greatest cell VIL"), 1, 200, "kg/m²")
    max_cells: int = parameter(100, mark("Most cells in a volume"), 1, 260)

    def check(self) -> None:
        self.require_rising("thresholds_dbz")
        self.require_rising("search_radii_km")


@dataclass(frozen=True)
class TrackingSettings(Section):
    max_gap_min: float = parameter(20.0, mark("Time between volumes that restarts tracking"), 10, 60, "min")
    match_speed_ms: float = parameter(30.0, mark("Matching speed"), 10, 99, "m/s")
    past_volumes: int = parameter(10, mark("Positions used for the motion"), 2, 13)
    default_from_deg: float = parameter(225.0, mark("Default motion: direction it comes from"), 0, 360, "°")
    default_speed_ms: float = parameter(12.86, mark("Default motion: speed"), 0, 50, "m/s")
    stationary_ms: float = parameter(2.5, mark("Greatest speed of a stationary cell"), 0, 10, "m/s")
    forecast_step_min: int = parameter(15, mark("Forecast interval"), 5, 60, "min")
    forecast_count: int = parameter(4, mark("Number of forecasts"), 1, 4)
    allowed_error_km: float = parameter(20.0, mark("Allowed forecast error"), 10, 60, "km")
