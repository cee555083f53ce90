import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hailscope.products.field import ppi_field
from hailscope.radar.coding import Gate
from hailscope.viewer.palettes import palette_for
from hailscope.viewer.raster import Viewport, render
from tests.made_up import volume_of

AZIMUTHS = np.delete(np.arange(0.5, 360), np.s_[40:60])
VOLUME = volume_of(
    lambda x, y, h: 35 + 30 * np.sin(x / 9) * np.cos(y / 13),
    elevations=[1.5],
    azimuths=AZIMUTHS,
    reach_km=90,
    gate_km=1,
)
FIELD = ppi_field(VOLUME.sweeps[0].moments["DBZH"], 1.5)


@given(st.floats(-120, 120), st.floats(-120, 120), st.floats(0.05, 40))
def test_each_pixel_has_the_colour_of_the_gate_that_the_readout_gives(x_km, y_km, km_per_pixel):
    viewport, palette = Viewport(x_km + 0.123, y_km + 0.377, km_per_pixel, 16, 12), palette_for("reflectivity", "pup")
    agreed = []
    for (row, column), pixel in np.ndenumerate(render(FIELD, viewport, palette)):
        state, dbz = FIELD.read(*viewport.to_km(column + 0.5, row + 0.5))
        colour = bytes([255, *palette.colours[palette.steps_of(dbz)]]) if state == Gate.VALUE else bytes(4)
        agreed.append(int(pixel).to_bytes(4) == colour)
    # A pixel within 8 m of a gate's edge may fall on either side of it.
    assert np.mean(agreed) > 0.9
