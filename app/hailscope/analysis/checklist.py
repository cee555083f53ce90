"""The items of evidence, apart from the detectors, which take long to import."""

from hailscope.base.i18n import mark

ITEMS = {
    "area": mark("Area at −20 °C"),
    "core_above_h20": mark("Core above −20 °C"),
    "vil": mark("VIL"),
    "vil_density": mark("VIL density"),
    "tbss": mark("TBSS"),
    "divergence": mark("Storm-top divergence"),
    "wer": mark("WER"),
    "bwer": mark("BWER"),
    "mesocyclone": mark("Mesocyclone"),
    "tvs": mark("TVS"),
    "cape": mark("CAPE"),
    "shear": mark("0–6 km shear"),
    "freezing_level": mark("0 °C level"),
    "storm_type": mark("Storm type"),
    "petrocchi": mark("Petrocchi (reconstructed)"),
}
"""Each key of `CellReport.evidence` with its marked title, in the card's order."""
