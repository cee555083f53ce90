"""The names that other software gives to moments."""

from collections.abc import Mapping

from hailscope.radar import volume

PYART_NAMES = {
    volume.REFLECTIVITY: "reflectivity",
    volume.UNFILTERED_REFLECTIVITY: "total_power",
    volume.VELOCITY: "velocity",
    volume.WIDTH: "spectrum_width",
    volume.ZDR: "differential_reflectivity",
    volume.CORRELATION: "cross_correlation_ratio",
    volume.PHASE: "differential_phase",
    volume.KDP: "specific_differential_phase",
    "SNRH": "signal_to_noise_ratio",
    "SQIH": "normalized_coherent_power",
}
_ALIASES = {
    volume.REFLECTIVITY: "DBZ REF reflectivity_horizontal equivalent_reflectivity_factor corrected_reflectivity DBZHC "
    "DBZH_CORR ZH CZ DZ",
    volume.UNFILTERED_REFLECTIVITY: "DBTH DBT dBuZ UZ ZT uncorrected_reflectivity unfiltered_reflectivity",
    volume.VELOCITY: "VRAD VEL VELH V VR VE mean_doppler_velocity corrected_velocity",
    volume.WIDTH: "WRAD WIDTH W SW spectral_width",
    volume.ZDR: "DR ZD corrected_differential_reflectivity",
    volume.CORRELATION: "RH RHO copol_correlation_coeff uncorrected_cross_correlation_ratio",
    volume.PHASE: "UPHIDP PH PHI uncorrected_differential_phase corrected_differential_phase",
    volume.KDP: "KD corrected_specific_differential_phase",
    "SNRH": "SNR",
    "SQIH": "SQI SQ NCP",
}
"""Best first."""
_STANDARD_NAMES = {
    volume.REFLECTIVITY: ("equivalent_reflectivity_factor", "radar_equivalent_reflectivity_factor_h"),
    volume.VELOCITY: (
        "radial_velocity_of_scatterers_away_from_instrument",
        "radial_velocity_of_scatterers_away_from_instrument_h",
    ),
    volume.WIDTH: ("doppler_spectrum_width", "radar_doppler_spectrum_width_h"),
    volume.ZDR: ("log_differential_reflectivity_hv", "radar_differential_reflectivity_hv"),
    volume.CORRELATION: ("cross_correlation_ratio_hv", "radar_correlation_coefficient_hv"),
}


def our_names(standard_names: Mapping[str, str]) -> dict[str, str]:
    """From each field's name (and its CF standard name, or "") to ours. A field with no counterpart keeps its own."""
    free = {field.upper(): field for field in standard_names}
    chosen: dict[str, str] = {}
    for ours, aliases in _ALIASES.items():
        candidates = (alias.upper() for alias in (ours, PYART_NAMES[ours], *aliases.split()))
        if found := next((alias for alias in candidates if alias in free), None):
            chosen[free.pop(found)] = ours
    for field in free.values():
        for ours, standard in _STANDARD_NAMES.items():
            if standard_names[field] in standard and ours not in chosen.values():
                chosen[field] = ours
    return chosen | {field: field for field in standard_names if field not in chosen}
