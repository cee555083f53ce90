import numpy as np
import pytest

from hailscope.products.section import rhi_section, vertical_section
from hailscope.radar.coding import Gate, encode
from hailscope.radar.geometry import beam_height_arl_km
from hailscope.radar.volume import Moment
from tests.made_up import volume_of


def test_a_section_puts_echo_at_its_height_and_leaves_unscanned_air_unobserved():
    section = vertical_section(volume_of(lambda x, y, height: 5 * height), "DBZH", ((0, 0), (120, 160)))
    assert section.length_km == 200
    assert [section.read(km, 7)[1] for km in (30, 100, 190)] == pytest.approx([35] * 3, abs=0.6)
    assert [section.read(*place)[0] for place in ((10, 7), (190, 2))] == [Gate.UNOBSERVED] * 2


def test_an_rhi_is_drawn_above_sea_level():
    elevations, slant = np.arange(0.25, 30, 0.5), np.arange(0.125, 80, 0.25)
    codes, coding = encode(5 * (beam_height_arl_km(slant, elevations[:, None]) + 1.4), step=0.01)
    section = rhi_section(Moment(np.full(60, 90.0), elevations, 0.125, 0.25, 320, coding, lambda: codes), 1.4)
    assert section.read(40, 8)[1] == pytest.approx(40, abs=1)
    assert section.read(5, 12)[0] == section.read(40, 1)[0] == Gate.UNOBSERVED
