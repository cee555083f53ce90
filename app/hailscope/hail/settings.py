"""The adaptable parameters of the hail algorithm (Zhou et al. 2015, Figs. 1 and 2) and of the area rule."""

from dataclasses import dataclass

from hailscope.base.i18n import mark
from hailscope.base.parameters import Section, parameter


@dataclass(frozen=True)
class HailSettings(Section):
    """The defaults are CINRAD's."""

    poh_heights_km: tuple[float, ...] = parameter(
        (1.625, 1.875, 2.125, 2.375, 2.625, 2.925, 3.3, 3.75, 4.5, 5.5), mark("POH height differences"), 0, 20, "km"
    )
    poh_steps_at_height: bool = parameter(True, mark("POH steps up at each height difference, not just above it"))
    poh_dbz: float = parameter(45.0, mark("Least reflectivity for POH"), 30, 60, "dBZ")
    probable_posh: int = parameter(30, mark("POSH for probable hail"), 0, 100, "%")
    positive_posh: int = parameter(50, mark("POSH for positive hail"), 0, 100, "%")
    weight_lower_dbz: float = parameter(40.0, mark("Reflectivity weight: lower limit"), 20, 60, "dBZ")
    weight_upper_dbz: float = parameter(50.0, mark("Reflectivity weight: upper limit"), 30, 70, "dBZ")
    energy_factor: float = parameter(0.0005, mark("Hail kinetic energy coefficient 1"), 1e-9, 1)
    energy_exponent: float = parameter(0.084, mark("Hail kinetic energy coefficient 2"), 0.005, 0.5)
    energy_base: float = parameter(10.0, mark("Hail kinetic energy coefficient 3"), 1, 100)
    posh_coefficient: float = parameter(29.0, mark("POSH coefficient"), 1, 100)
    posh_offset: int = parameter(50, mark("POSH offset"), 1, 100, "%")
    max_range_km: float = parameter(230.0, mark("Greatest hail processing range"), 200, 450, "km")
    size_coefficient: float = parameter(0.1, mark("Hail size coefficient"), 0.01, 1, "in")
    size_exponent: float = parameter(0.5, mark("Hail size exponent"), 0.1, 1)
    wt_coefficient: float = parameter(57.5, mark("Warning threshold coefficient"), 0, 500)
    wt_offset: float = parameter(-121.0, mark("Warning threshold offset"), -500, 500, "J/m/s")
    wt_floor: float = parameter(20.0, mark("Least warning threshold"), 1, 100, "J/m/s")
    wt_from_sea_level: bool = parameter(False, mark("Warning threshold uses the 0 °C height above sea level"))
    c_band_correction: bool = parameter(False, mark("Correct C-band reflectivity for the hail index"))

    def check(self) -> None:
        self.require_rising("poh_heights_km")
        self.require_below("weight_lower_dbz", "weight_upper_dbz")
        self.require_below("probable_posh", "positive_posh")


@dataclass(frozen=True)
class AreaSettings(Section):
    threshold_dbz: float = parameter(55.0, mark("Reflectivity threshold at −20 °C"), 35, 70, "dBZ")
    limit_km2: float = parameter(100.0, mark("Area limit"), 0, 2000, "km²")
    posh_limit: int = parameter(50, mark("POSH limit"), 0, 100, "%")
    use_posh: bool = parameter(True, mark("Use POSH in the verdict"))
    local_limit: bool = parameter(False, mark("The area limit was fitted for this radar"))


@dataclass(frozen=True)
class SymbolSettings(Section):
    """When the hail index product draws each triangle."""

    large_filled_posh: int = parameter(50, mark("POSH for a large filled triangle"), 10, 100, "%")
    large_open_posh: int = parameter(30, mark("POSH for a large open triangle"), 10, 100, "%")
    small_filled_poh: int = parameter(50, mark("POH for a small filled triangle"), 10, 100, "%")
    small_open_poh: int = parameter(30, mark("POH for a small open triangle"), 10, 100, "%")
