"""The product codes of Level III and of the standard format, and what each is called."""

from hailscope.base.i18n import mark
from hailscope.formats.official.model import Kind
from hailscope.radar.volume import CORRELATION, KDP, PHASE, REFLECTIVITY, VELOCITY, WIDTH, ZDR

LEVEL3_BASE_DATA = {
    94: (REFLECTIVITY, 1.0),
    153: (REFLECTIVITY, 0.25),
    180: (REFLECTIVITY, 0.15),
    186: (REFLECTIVITY, 0.3),
    99: (VELOCITY, 0.25),
    154: (VELOCITY, 0.25),
    182: (VELOCITY, 0.15),
    155: (WIDTH, 0.25),
    159: (ZDR, 0.25),
    161: (CORRELATION, 0.25),
    167: (CORRELATION, 0.25),
    163: (KDP, 0.25),
    168: (PHASE, 0.25),
}
"""Moment and gate length (km) of the 256-level tilts. The 16-level pictures are too coarse to measure from."""

LEVEL3_OVERLAYS: dict[int, Kind] = {
    58: "storm_tracks",
    59: "hail_index",
    61: "tvs",
    62: "storm_structure",
    141: "mesocyclone",
}
ROSE_OVERLAYS: dict[int, Kind] = {37: "storm_tracks", 38: "hail_index"}

# Name, Level III codes, standard-format types.
_PRODUCTS = (
    (mark("16-level reflectivity picture"), (*range(16, 22), 181, 187), ()),
    (mark("16-level velocity picture"), (*range(22, 28), 183), ()),
    (mark("spectrum width picture"), (28, 29, 30, 185), ()),
    (mark("dual-polarisation picture"), (158, 160, 162), ()),
    (mark("PPI picture"), (), (1,)),
    (mark("CAPPI picture"), (), (3,)),
    (mark("hybrid scan reflectivity"), (32, 33), ()),
    (mark("composite reflectivity"), (35, 36, 37, 38, 95, 96, 97, 98), (18,)),
    (mark("layer composite reflectivity"), (63, 64, 65, 66, 67, 89, 90), ()),
    (mark("echo tops"), (41, 135), (6,)),
    (mark("wind profile"), (48,), ()),
    (mark("cross section"), (50, 51), ()),
    (mark("storm-relative velocity"), (55, 56), ()),
    (mark("vertically integrated liquid"), (57, 134), (23,)),
    (mark("storm tracks"), (58,), (37,)),
    (mark("hail index"), (59,), (38,)),
    (mark("mesocyclone"), (60, 141), (39,)),
    (mark("tornadic vortex signature"), (61,), (40,)),
    (mark("storm structure"), (62,), (41,)),
    (mark("precipitation estimate"), (31, 78, 79, 80, 81, 82, 138, *range(169, 177)), ()),
    (mark("hydrometeor class"), (164, 165, 177), (51,)),
    (mark("melting layer"), (166,), ()),
)
LEVEL3_NAMES = {code: name for name, codes, _ in _PRODUCTS for code in codes}
ROSE_NAMES = {code: name for name, _, codes in _PRODUCTS for code in codes}
