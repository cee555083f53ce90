"""The adaptable limits of the evidence. Those of VIL, its density and Petrocchi's predictors are published."""

from dataclasses import dataclass

from hailscope.base.i18n import mark
from hailscope.base.parameters import Section, parameter


@dataclass(frozen=True)
class EvidenceSettings(Section):
    core_dbz: float = parameter(50.0, mark("Strong core: least reflectivity"), 40, 70, "dBZ")
    vil: float = parameter(45.0, mark("VIL for 1.9 cm hail"), 10, 120, "kg/m²")
    vil_large: float = parameter(55.0, mark("VIL for 3 cm hail"), 10, 120, "kg/m²")
    vil_density: float = parameter(3.5, mark("VIL density for severe hail"), 1, 8, "g/m³")
    tbss_core_dbz: float = parameter(58.0, mark("TBSS: weakest core"), 50, 70, "dBZ")
    tbss_spike_dbz: float = parameter(25.0, mark("TBSS: strongest spike"), 15, 35, "dBZ")
    tbss_length_km: float = parameter(5.0, mark("TBSS: shortest spike"), 3, 20, "km")
    tbss_single_km: float = parameter(8.0, mark("TBSS: shortest spike without dual polarisation"), 3, 20, "km")
    tbss_contrast_db: float = parameter(10.0, mark("TBSS: least contrast with the echo beside it"), 3, 20, "dB")
    tbss_correlation: float = parameter(0.8, mark("TBSS: highest correlation coefficient"), 0.5, 0.95)
    wer_weak_dbz: float = parameter(30.0, mark("WER: strongest echo near the ground"), 10, 40, "dBZ")
    wer_roof_dbz: float = parameter(45.0, mark("WER and BWER: weakest echo above"), 35, 60, "dBZ")
    wer_area_km2: float = parameter(10.0, mark("WER: least area"), 2, 100, "km²")
    bwer_wall_dbz: float = parameter(40.0, mark("BWER: weakest surrounding echo"), 30, 55, "dBZ")
    bwer_contrast_db: float = parameter(10.0, mark("BWER: least contrast with the surrounding echo"), 5, 25, "dB")
    bwer_range_km: float = parameter(130.0, mark("BWER: greatest range"), 60, 230, "km")
    cape_j_kg: float = parameter(1000.0, mark("Large CAPE"), 100, 5000, "J/kg")
    shear_ms: float = parameter(15.0, mark("Strong 0–6 km shear"), 5, 40, "m/s")
    wet_bulb_low_km: float = parameter(1.5, mark("Lowest suitable wet-bulb zero above the ground"), 0, 4, "km")
    wet_bulb_high_km: float = parameter(4.5, mark("Highest suitable wet-bulb zero above the ground"), 2, 7, "km")
    storm_type_share: float = parameter(0.65, mark("Storm type: least share of features that hold"), 0.3, 1)
    petrocchi_dbz: float = parameter(30.0, mark("Petrocchi: component threshold"), 20, 45, "dBZ")
    petrocchi_weights: tuple[float, ...] = parameter(
        (17.0, 7.0, 15.0, 8.0, 20.0, 15.0, 18.0), mark("Petrocchi: weights of the predictors"), 1, 100
    )
    petrocchi_middle_km: tuple[float, ...] = parameter((5.0, 12.0), mark("Petrocchi: middle levels"), 2, 16, "km")
    petrocchi_top_km: float = parameter(8.0, mark("Petrocchi: least top"), 4, 16, "km")
    petrocchi_max_dbz: float = parameter(55.0, mark("Petrocchi: least maximum reflectivity"), 40, 70, "dBZ")
    petrocchi_middle_dbz: float = parameter(50.0, mark("Petrocchi: least mid-level reflectivity"), 35, 65, "dBZ")
    petrocchi_shift_km: float = parameter(1.0, mark("Petrocchi: least shift towards the equator"), 0, 10, "km")
    petrocchi_tilt_deg: tuple[float, ...] = parameter(
        (45.0, 180.0), mark("Petrocchi: direction of tilt from the motion"), 0, 360, "°"
    )
    petrocchi_overhang_km: float = parameter(4.0, mark("Petrocchi: least overhang"), 1, 15, "km")
    petrocchi_score: float = parameter(60.0, mark("Petrocchi: least score"), 1, 100)
    petrocchi_confidence: tuple[float, ...] = parameter(
        (25.0, 50.0), mark("Petrocchi: confidence for probable and for positive"), 1, 100
    )

    def check(self) -> None:
        self.require_below("vil", "vil_large")
        self.require_below("wer_weak_dbz", "wer_roof_dbz")
        self.require_below("wet_bulb_low_km", "wet_bulb_high_km")
        for name in ("petrocchi_middle_km", "petrocchi_tilt_deg", "petrocchi_confidence"):
            self.require_rising(name)
