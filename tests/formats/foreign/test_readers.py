import gc
import gzip
import io
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from hailscope.base.errors import HailscopeError
from hailscope.formats.cinrad import readers as cinrad
from hailscope.formats.foreign.convert import to_pyart, to_xradar
from hailscope.formats.foreign.libraries import quietly
from hailscope.formats.foreign.readers import READERS
from hailscope.formats.reader import Heading
from hailscope.radar.site import Site
from tests.made_up import NOON, column, volume_of
from tests.made_up_cinrad import standard_file
from tests.made_up_mixed import assert_same_data, mixed_volume
from tests.made_up_odim import describe
from tests.reading import corrupted, echoes, max_dbz, peek, read, sound_or_refused, tilts


def cfradial1_file(folder, volume, format="NETCDF4", sweeps=None):
    radar = to_pyart(volume).extract_sweeps(sweeps) if sweeps else to_pyart(volume)
    with quietly():
        from pyart.io import write_cfradial

        write_cfradial(str(folder / "volume.nc"), radar, format=format)
    return (folder / "volume.nc").read_bytes()


def uf_file(elevations=(0.5, 1.5)):
    radar, content = to_pyart(read(cinrad.READERS, standard_file(cuts=[(at, "Z") for at in elevations]))), io.BytesIO()
    with quietly():
        from pyart.io import write_uf

        radar.range |= {"meters_to_center_of_first_gate": 125, "meters_between_gates": 250}
        write_uf(content, radar)
    return content.getvalue()


def rainbow_file(claimed_rays=120, elevations=(0.5, 1.5)):
    codes = np.zeros((120, 8), np.uint8)
    codes[30, 5] = 174
    slices, blobs = "", b""
    for number, elevation in enumerate(elevations):
        slices += (
            f'<slice><posangle>{elevation}</posangle><slicedata time="04:0{number}:00" date="2024-06-01">'
            f'<rayinfo refid="startangle" blobid="{2 * number}" rays="120" depth="16"/><rawdata type="dBZ" min="-31.5" '
            f'max="95.5" blobid="{2 * number + 1}" rays="{claimed_rays}" bins="8" depth="8"/></slicedata></slice>\n'
        )
        for blob, array in enumerate([np.rint(np.arange(120) * 65536 / 120).astype(">u2"), codes], 2 * number):
            data = struct.pack(">I", array.nbytes) + zlib.compress(array.tobytes())
            blobs += b'<BLOB blobid="%d" size="%d" compression="qt">\n%b\n</BLOB>\n' % (blob, len(data), data)
    header = (
        '<volume version="5.36.5" type="vol">\n<scan name="a.vol"><pargroup><start_range>1</start_range>'
        f"<rangestep>0.25</rangestep><anglestep>3</anglestep></pargroup>\n{slices}</scan>\n"
        '<sensorinfo id="XX"><lon>6</lon><lat>50</lat><alt>116</alt><wavelen>0.032</wavelen></sensorinfo>\n'
        "</volume>\n<!-- END XML -->\n"
    )
    return header.encode() + blobs


def gamic_file(elevations=(0.5, 1.5)):
    import h5py

    edges = [(f"{angle}_{edge}", "f8") for angle in ("azimuth", "elevation") for edge in ("start", "stop")]
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        describe(
            file,
            what={"sets": len(elevations)},
            where={"lat": 50.0, "lon": 7.0, "height": 99.0},
            how={"site_name": "XX"},
        )
        for number, elevation in enumerate(elevations):
            scan, rays = file.create_group(f"scan{number}"), np.zeros(120, [*edges, ("timestamp", "i8")])
            gates = {"bin_count": 400, "range_samples": 2, "range_step": 125.0, "radar_wave_length": 0.032}
            how = {"elevation": elevation, "ray_count": 120, "timestamp": "2024-06-01T04:00:00Z", **gates}
            describe(scan, how=how, what={"scan_type": "PPI"})
            rays["azimuth_start"], rays["azimuth_stop"] = np.arange(120) * 3, np.arange(120) * 3 + 3
            rays["elevation_start"] = rays["elevation_stop"] = elevation
            rays["timestamp"] = NOON.timestamp() * 1e6 + np.arange(120)
            scan["ray_header"], scan["moment_0"] = rays, np.zeros((120, 400), np.uint8)
            scan["moment_0"][30, 5] = 174
            scan["moment_0"].attrs.update(moment="Zh", format="UV8", dyn_range_min=-31.5, dyn_range_max=95.5)
            file.flush()
    return content.getvalue()


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_64BIT"])
def test_cfradial1(tmp_path, format):
    content = cfradial1_file(tmp_path, mixed_volume(), format)
    assert_same_data(read(READERS, content), mixed_volume())
    assert peek(READERS, content) == Heading("Z9999", NOON)
    for tenths in range(1, 10):
        assert sound_or_refused(READERS, content[: len(content) * tenths // 10]) is None


def test_a_cfradial_file_of_one_sweep_is_a_part(tmp_path):
    content = cfradial1_file(tmp_path, volume_of(column(5, 0, 10), elevations=(1.5,), reach_km=10))
    assert peek(READERS, content) == Heading("Z9999", NOON, True, 1.5)


def test_cfradial2(tmp_path):
    to_xradar(mixed_volume()).to_netcdf(tmp_path / "volume.nc", engine="netcdf4")
    content = (tmp_path / "volume.nc").read_bytes()
    volume = read(READERS, content)
    assert volume.format == "cfradial2"
    assert_same_data(volume, mixed_volume())
    cut = read(READERS, content[: len(content) * 9 // 10])
    assert (tilts(cut), cut.complete) == ([0.5, 2.5], False)


def test_cfradial2_as_xradar_writes_it(tmp_path):
    tree = to_xradar(read(cinrad.READERS, standard_file(cuts=((0.5, "Z"),))))
    with quietly():
        from xradar.io import to_cfradial2

        to_cfradial2(tree, tmp_path / "volume.nc")
    volume = read(READERS, (tmp_path / "volume.nc").read_bytes())
    assert (volume.site.lat, volume.time, echoes(volume.sweeps[0].moments["DBZH"])) == (30.5, NOON, [(90, 1.375, 55)])


@pytest.mark.parametrize(
    ("build", "lost_bytes", "site", "echo"),
    [
        (rainbow_file, 20, Site("XX", None, 50, 6, 116, "X"), (91.5, 2.375, 55)),
        (gamic_file, 20_000, Site("XX", None, 50, 7, 99, "X"), (91.5, 1.375, 55)),
    ],
)
def test_whole_and_cut_short(build, lost_bytes, site, echo):
    volume, cut = read(READERS, build()), read(READERS, build()[:-lost_bytes])
    assert (volume.site, volume.time, tilts(volume), volume.warnings) == (site, NOON, [0.5, 1.5], ())
    assert echoes(volume.sweeps[1].moments["DBZH"]) == [echo]
    assert (tilts(cut), cut.complete) == ([0.5], False)


def test_uf_whole_cut_short_and_twice_over():
    content = uf_file()
    volume = read(READERS, content)
    assert (volume.site.lat, volume.site.antenna_m, volume.time, tilts(volume)) == (30.5, 135, NOON, [0.5, 1.5])
    assert echoes(volume.sweeps[1].moments["DBZH"]) == [(90, 1.375, 55)]
    assert (volume.complete, read(READERS, content[:-100]).complete) == (True, False)
    assert len(read(READERS, content * 2).sweeps) == 2
    between_records = read(READERS, content[: len(content) * 3 // 4])
    assert not between_records.complete and "ends before" in between_records.warnings[0]


@pytest.mark.parametrize("format", ["uf", "cfradial1", "cfradial2", "gamic", "rainbow"])
def test_a_sweep_lost_from_the_middle_is_a_missing_tilt(tmp_path, format):
    volume = read(READERS, without_the_second_sweep(format, tmp_path))
    assert (volume.format, tilts(volume), volume.complete) == (format, [0.5, 2.5], False)
    assert volume.missing_tilts_deg == pytest.approx([1.5], abs=0.02) and volume.warnings


def without_the_second_sweep(format, folder):
    import h5py

    elevations = (0.5, 1.5, 2.5)
    whole = volume_of(column(5, 0, 10), elevations=elevations, reach_km=10)
    if format == "rainbow":
        return rainbow_file(elevations=elevations).replace(b'<BLOB blobid="3"', b'<BLOB blobid="9"')
    if format == "uf":
        content = uf_file(elevations)
        return content[: len(content) // 3] + content[len(content) * 2 // 3 :]
    if format == "cfradial1":
        return cfradial1_file(folder, whole, sweeps=[0, 2])
    if format == "cfradial2":
        to_xradar(whole).drop_nodes("sweep_1").to_netcdf(folder / "volume.nc", engine="netcdf4")
        return (folder / "volume.nc").read_bytes()
    content = io.BytesIO(gamic_file(elevations))
    with h5py.File(content, "a") as file:
        del file["scan1"]
    return content.getvalue()


def test_a_huge_rainbow_blob_is_refused():
    with pytest.raises(HailscopeError, match="more than"):
        read(READERS, rainbow_file(claimed_rays=10**9))


@given(corrupted(rainbow_file(), header_bytes=900))
def test_a_corrupt_rainbow_file_is_a_sound_volume_or_a_refusal(content):
    sound_or_refused(READERS, content)


def pyarts_iris_sample():
    with quietly():
        from pyart.testing import SIGMET_PPI_FILE
    return Path(SIGMET_PPI_FILE).read_bytes()


def test_iris():
    volume = read(READERS, pyarts_iris_sample())
    assert (volume.site.band, tilts(volume), volume.sweeps[0].moments["DBZH"].codes.shape) == ("X", [0.5], (20, 25))
    assert peek(READERS, pyarts_iris_sample()).time == volume.time


def test_a_negative_iris_gate_count_does_not_reach_the_library():
    content = bytearray(pyarts_iris_sample())
    # Two header records, the record's and one data type's header, a run length, then four angles.
    first_gate_count = 2 * 6144 + 12 + 76 + 2 + 8
    assert struct.unpack_from("<h", content, first_gate_count) == (25,)
    struct.pack_into("<h", content, first_gate_count, -30000)
    with pytest.raises(HailscopeError, match="cannot be decoded"):
        read(READERS, bytes(content))


def test_an_iris_product_is_named():
    with pytest.raises(HailscopeError, match="IRIS product"):
        read(READERS, struct.pack("<h10xh10xh", 27, 26, 3) + bytes(1000))


def test_the_libraries_print_nothing(tmp_path, monkeypatch):
    (tmp_path / "volume.uf").write_bytes(uf_file())
    monkeypatch.delenv("PYART_QUIET")
    script = (
        "import sys; from hailscope.formats.foreign.uf import READER;"
        "print(len(READER.read(open(sys.argv[1], 'rb').read(), 'volume', None).sweeps))"
    )
    run = subprocess.run([sys.executable, "-c", script, tmp_path / "volume.uf"], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("2\n", "")


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("other/cor-main131125105503.RAW2049", ("sigmet", "C", 143, "2013-11-25T10:55", 10, 58)),
        ("other/2013051000000600dBZ.vol", ("rainbow", "X", 116.7, "2013-05-10T00:00", 14, 48)),
        ("other/2014-08-10--182000.ppi.mvol", ("gamic", "X", 99.5, "2014-08-10T18:23", 1, 63.37)),
        ("other/MC3E_NPOL_2011_0524_2356_hid.uf.gz", ("uf", "S", 0, "2011-05-24T23:56", 0, 65.77)),
        # Its gates with no echo hold netCDF's default fill, 10³⁷, which it does not declare.
        ("other/cfrad_GOA210515003646-IMD-C.nc", ("cfradial1", None, 82, "2021-05-15T00:36", 2, 52)),
        ("cfradial/lema_2022/MLL2217907250U.001.nc", ("cfradial1", "C", 1626, "2022-06-28T07:21", 1, 66.5)),
    ],
)
def test_real_files(cases, file, expected):
    content = (cases / file).read_bytes()
    volume = read(READERS, gzip.decompress(content) if file.endswith(".gz") else content)
    site, time = volume.site, f"{volume.time:%Y-%m-%dT%H:%M}"
    assert (volume.format, site.band, site.antenna_m, time, len(volume.tilts()), round(max_dbz(volume), 2)) == expected
    assert volume.complete


def test_a_real_sweep_whose_ray_times_are_out_of_order_keeps_every_ray(cases):
    volume = read(READERS, (cases / "cfradial/lema_2022/MLL2217907250U.005.nc").read_bytes())
    assert (len(volume.sweeps[0].moments["DBZH"].rays.rows), volume.warnings) == (360, ())


def test_a_real_iris_file_cut_short_keeps_its_whole_sweeps(cases):
    volume = read(READERS, (cases / "other/cor-main131125105503.RAW2049").read_bytes()[:1_000_000])
    assert (tilts(volume)[:2], volume.complete) == ([0.5, 1.0], False)


def test_no_hdf5_file_is_left_open_to_crash_python_at_its_exit():
    from xarray.backends.file_manager import FILE_CACHE

    before = set(FILE_CACHE)
    gc.disable()  # a collection at the right moment hides the fault
    try:
        assert len(read(READERS, gamic_file()).sweeps) == 2
        assert set(FILE_CACHE) <= before
    finally:
        gc.enable()
