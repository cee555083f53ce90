import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.viewer.palettes import STYLES, import_palette, palette_for, read_palette
from hailscope.viewer.products import PRODUCTS

GR_VELOCITY = """; 速度
Product: BV
Units: KTS
Scale: 1.9426
RF: 1 2 3
Color: 97.13 255 0 0
SolidColor4: 0 9 9 9 255
Color: -97.13 0 200 0 0 100 0 ; inbound
"""


def test_55_dbz_starts_the_pups_red():
    palette = palette_for("reflectivity", "pup")
    assert [palette.colours[palette.steps_of(dbz)] for dbz in (54.9, 55.0)] == [(254, 100, 92), (238, 2, 48)]


@pytest.mark.parametrize("style", STYLES)
def test_every_product_has_distinct_colours_in_every_style(style):
    for scale in {product.scale for product in PRODUCTS.values()}:
        palette = palette_for(scale, style)
        assert len(set(palette.colours)) >= len(palette.bounds) - 1


@pytest.mark.parametrize("encoding", ["utf-8", "gbk", "utf-16"])
def test_a_gr_palette_is_converted_to_our_units_and_outlives_its_file(tmp_path, encoding):
    path = tmp_path / f"mine-{encoding}.pal"
    path.write_text(GR_VELOCITY, encoding=encoding)
    style = import_palette(path)
    path.unlink()
    palette = palette_for("velocity", style)
    assert (palette.bounds[0], palette.bounds[-1], palette.folded) == (-50, 50, (1, 2, 3))
    assert [palette.colours[palette.steps_of(ms)] for ms in (-24.99, 25, 60)] == [(0, 150, 0), (9, 9, 9), (255, 0, 0)]
    assert palette_for("reflectivity", style) == palette_for("reflectivity", "pup")


@given(st.integers(0, len(GR_VELOCITY)), st.text("0123456789.-e :;\nnaif", max_size=6))
def test_a_spoilt_palette_is_read_or_refused(tmp_path_factory, place, junk):
    path = tmp_path_factory.mktemp("pal") / "a.pal"
    path.write_text(GR_VELOCITY[:place] + junk + GR_VELOCITY[place + 2 :], encoding="utf-8")
    try:
        bounds = read_palette(path).bounds
    except HailscopeError as error:
        assert error.file == str(path)
    else:
        assert list(bounds) == sorted(bounds)
