import struct
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats.level3 import READERS
from hailscope.formats.official.model import OfficialCell
from hailscope.formats.official.read import is_overlay, product_kind, product_refusal, read_product
from hailscope.radar.site import Site
from tests import made_up_products as made

SAMPLES = (made.hail_index, made.storm_tracks, made.rose_hail_index, made.rose_storm_tracks)


def real(cases, pattern):
    (file,) = cases.glob(pattern)
    product = read_product(file.read_bytes(), file.name)
    return product, {cell.id: cell for cell in product.cells}


def test_level3_hail_index():
    product = read_product(made.hail_index(), "hi")
    severe, small, beyond_range = product.cells
    assert (product.kind, product.site.code, product.time, product.warnings) == ("hail_index", "KTLX", made.TIME, ())
    assert severe == OfficialCell("A0", 30, -40, poh=100, posh=70, mehs_mm=38.1)
    assert (small.posh, small.mehs_bound, small.mehs_mm) == (0, "<", 12.7)
    assert beyond_range == OfficialCell("C0", pytest.approx(277.8), pytest.approx(0, abs=1e-9), coarse=True)
    assert (product.h0_msl_km, product.h20_msl_km) == (3.048, 6.096)
    assert product.settings[2:] == (("POH HEIGHT DIFFERENCE #1", "1.625 KM"), ("WTSM OFFSET", "-121.0 10E5 J/M/S"))


@pytest.mark.parametrize(("unit", "size_mm"), [("CM", 15), ("??", None)])
def test_a_size_is_given_only_in_a_unit_that_the_product_names(unit, size_mm):
    pages = [[line.replace("(IN)", f"({unit})") for line in made.HAIL_PAGES[0]]]
    product = read_product(made.hail_index(pages, pup=True), "hi")
    assert (product.site.code, product.format, product.cells[0].mehs_mm) == ("Z9200", "cinrad-pup", size_mm)
    assert "2 of its 3 cells" in product.warnings[0]


def test_a_product_without_storms_has_no_cells():
    assert read_product(made.level3(59), "hi").cells == ()


@pytest.mark.parametrize(("unit", "u_ms"), [("KTS", 10.289), ("MS", 20)])
def test_level3_storm_tracks(unit, u_ms):
    moving, new = read_product(made.storm_tracks(unit), "sti").cells
    assert (moving.u_ms, moving.v_ms) == pytest.approx((u_ms, 0), abs=0.001)
    assert (moving.past_km, moving.forecast_km) == (((27, -40), (24, -40)), ((39, -40),))
    assert new == OfficialCell("B0", 0, 50)


def test_rose_hail_index():
    product = read_product(made.rose_hail_index(), "hi")
    severe, unknown = product.cells
    assert (product.site, product.time) == (Site("Z9200", "广州", 23, 113.25, 180, "S"), made.TIME)
    assert (severe.id, severe.x_km, severe.poh, severe.posh, severe.mehs_mm) == ("A0", 50, 100, 80, 38)
    assert (unknown.id, unknown.y_km, unknown.poh, unknown.posh, unknown.mehs_mm) == ("B1", -240, None, None, None)
    assert (product.h0_msl_km, product.h20_msl_km) == (4.8, 8.1)
    assert dict(product.settings)["Warning threshold offset"] == "-121"


def test_rose_storm_tracks():
    moving, new = read_product(made.rose_storm_tracks(), "sti").cells
    assert (moving.u_ms, moving.past_km[0][0], moving.forecast_km[0][0], moving.max_dbz) == (10, 46.4, 59, 61.5)
    assert (new.id, new.u_ms, new.past_km) == ("B0", None, ())


@pytest.mark.parametrize(
    ("data", "kind", "needed"),
    [
        (made.level3(19, pup=True), "16-level reflectivity picture", "_O_DOR_"),
        (made.level3(134), "vertically integrated liquid", "KTLX20240601_083000"),
        (made.rose(18, b""), "composite reflectivity", "_O_DOR_"),
        (made.rose(77, b""), "product number 77", "_O_DOR_"),
    ],
    ids=range(4),
)
def test_other_products_are_named_with_the_file_that_is_needed(data, kind, needed):
    assert (product_kind(data), is_overlay(data)) == (kind, False)
    with pytest.raises(HailscopeError, match=f"{kind}.*instead.*{needed}"):
        read_product(data, "p")


def test_an_overlay_asks_for_its_volume():
    assert "together with the base data" in product_refusal(made.hail_index(), "hi").remedy


@pytest.mark.parametrize(
    "data", [b"", bytes(500), b"\xff" * 500, made.tilt([[2, 2]]), b"RSTM" + struct.pack("<3i", 1, 1, 38)], ids=range(5)
)
def test_base_data_and_other_files_are_no_product(data):
    assert (product_kind(data), is_overlay(data)) == (None, False)


def test_a_table_that_runs_off_the_end_is_refused_and_does_not_loop():
    data = bytearray(made.hail_index(pup=True)[:-2])
    struct.pack_into(">I", data, 8, len(data))
    with pytest.raises(HailscopeError, match="damaged"):
        read_product(bytes(data), "hi")


@pytest.mark.parametrize("write", SAMPLES)
@given(data=st.data())
def test_a_cut_product_is_refused_and_never_shows_fewer_cells(write, data):
    with pytest.raises(HailscopeError):
        read_product(write()[: data.draw(st.integers(0, len(write()) - 1))], "p")


@pytest.mark.parametrize("write", SAMPLES)
@given(data=st.data())
def test_damage_gives_a_product_or_our_own_error(write, data):
    content = bytearray(write())
    patch = st.tuples(st.integers(1, len(content)), st.sampled_from([0, 1, 127, 128, 255]))
    for from_end, byte in data.draw(st.lists(patch, max_size=6)):
        content[-from_end] = byte
    with suppress(HailscopeError):
        for cell in read_product(bytes(content), "p").cells:
            assert abs(cell.x_km) + abs(cell.y_km) < 20_000
            assert cell.posh is None or 0 <= cell.posh <= 100


def test_every_real_product_is_read_or_named(cases):
    files = [*cases.glob("level3/*/*_SDUS*"), *cases.glob("cinrad_products/*/*")]
    assert len(files) == 42
    for data in (file.read_bytes() for file in files):
        assert READERS[0].recognises(data) == (product_kind(data) is None)
        assert "product number" not in (product_kind(data) or "")
        assert not is_overlay(data) or read_product(data, "p").cells


def test_the_operational_products_of_ktlx(cases):
    product, hail = real(cases, "level3/ktlx_2013/*NHI*")
    assert (len(hail), product.h0_msl_km, product.h20_msl_km) == (22, 4.237, 6.888)
    assert hail["U0"] == OfficialCell("U0", 394 / 4, 722 / 4, poh=100, posh=70, mehs_mm=38.1)
    assert (hail["B2"].posh, hail["B2"].mehs_mm, hail["E1"].posh, hail["E1"].mehs_mm) == (0, 0, None, None)
    _, tracks = real(cases, "level3/ktlx_2013/*NST*")
    assert (tracks["Q1"].x_km, tracks["Q1"].y_km, tracks["H2"].u_ms) == (-613 / 4, -792 / 4, None)
    cell = real(cases, "level3/ktlx_2013/*NSS*")[1]["N1"]
    assert (cell.vil, cell.max_dbz, cell.base_bound, cell.top_arl_km) == (58, 58, "<", 13.167)
    mesocyclones, vortices = (real(cases, f"level3/ktlx_2013/*{code}*")[0].cells for code in ("NMD", "NTV"))
    assert [cell.strength_rank for cell in mesocyclones] == [13, 6, 6, 5, 5, 5]
    assert [cell.storm_id for cell in vortices] == ["M0", "D0", "D0", "D0"]


@pytest.mark.parametrize(
    "pattern", ["level3/*/*NSTCLE*", "cinrad_products/pup/*.58.200", "cinrad_products/rose/*726Z_STI*"]
)
def test_real_motion_leads_to_the_first_forecast_position(cases, pattern):
    cells = [cell for cell in real(cases, pattern)[0].cells if cell.forecast_km and cell.u_ms is not None]
    assert len(cells) > 3
    for cell in cells:
        in_15_minutes = cell.x_km + 0.9 * cell.u_ms, cell.y_km + 0.9 * cell.v_ms
        assert in_15_minutes == pytest.approx(cell.forecast_km[0], abs=1)


def test_real_rose_hail_index_and_tracks_hold_the_same_cells(cases):
    product, hail = real(cases, "cinrad_products/rose/*726Z_HI*")
    _, tracks = real(cases, "cinrad_products/rose/*726Z_STI*")
    assert (product.h0_msl_km, product.h20_msl_km) == (3.2, 6.1)
    assert {label: cell.x_km for label, cell in hail.items()} == {label: cell.x_km for label, cell in tracks.items()}
