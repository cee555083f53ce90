import os
import threading
from dataclasses import replace
from datetime import timedelta

import pytest

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import using_language
from hailscope.formats import detect
from hailscope.formats.cinrad.write_standard import standard_bytes
from hailscope.formats.member import Member
from hailscope.formats.opening import open_volume, read_volume
from hailscope.formats.reader import Heading, Listener, Reader
from hailscope.formats.source import VolumeSource
from hailscope.formats.survey import survey
from tests.formats import made_up_level2 as made
from tests.made_up import NOON, column, volume_of

LEVEL2 = made.compressed()


def write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def volumes(*paths):
    return [read_volume(found) for found in survey(paths) if isinstance(found, VolumeSource)]


def elevations(volume):
    return [round(sweep.elevation_deg, 1) for sweep in volume.tilts()]


def test_one_bad_file_does_not_stop_the_rest(tmp_path):
    files = {"a": b"", "b": b"BZh91AY&SY junk", "c": b"\x89PNG junk", "d/Z_RADR_I_Z9002_O_DOR_SA_CAP.BIN.BZ2": LEVEL2}
    write(tmp_path, files | dict.fromkeys([".hidden", "e.tmp", "f.part", ".git/g"], LEVEL2))
    *errors, source = survey([tmp_path])
    assert [error.file for error in errors] == [str(tmp_path / name) for name in "abc"]
    assert all(error.remedy for error in errors)
    assert (source.site_code, source.time, read_volume(source).format) == ("KDMX", NOON, "nexrad-level2")
    assert source in {source}


def test_the_walk_is_lazy(tmp_path, monkeypatch):
    looked_at, head = [], Member.head
    monkeypatch.setattr(Member, "head", lambda member: looked_at.append(member.name) or head(member))
    next(survey([write(tmp_path, {"v10": LEVEL2, "v9": LEVEL2})]))
    assert looked_at == ["v9"]


def test_what_is_not_there_is_said(tmp_path):
    (tmp_path / "empty").mkdir()
    absent, empty = survey([tmp_path / "absent", tmp_path / "empty"])
    assert (absent.cause, empty.cause) == ("There is no such file or folder.", "The folder holds no files.")


@pytest.mark.skipif(os.name == "nt", reason="needs links and named pipes")
def test_links_and_pipes_do_not_hang_the_walk(tmp_path):
    write(tmp_path, {"a": LEVEL2})
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    source, error = survey([tmp_path, tmp_path / "a"])
    assert (source.name, error.cause) == ("a", "This is not an ordinary file.")


def test_open_volume_wants_exactly_one(tmp_path):
    with pytest.raises(HailscopeError, match="2 volumes"):
        open_volume(write(tmp_path, {"a": LEVEL2, "b": LEVEL2}))
    with pytest.raises(HailscopeError, match="No file"):
        open_volume([])
    assert open_volume(str(tmp_path / "a")).name == str(tmp_path / "a")


def test_a_file_that_vanishes_is_a_refusal(tmp_path):
    (source,) = survey([write(tmp_path, {"a": LEVEL2})])
    (tmp_path / "a").unlink()
    with pytest.raises(HailscopeError, match="no such file"):
        read_volume(source)


def test_progress_rises_to_one_and_a_listener_can_cancel(tmp_path):
    (source,) = survey([write(tmp_path, {"a": LEVEL2})])
    fractions = []
    read_volume(source, Listener(fractions.append))
    assert fractions == sorted(fractions)
    assert fractions[0] < fractions[-1] == 1

    def cancel(_):
        raise InterruptedError

    for listener in (Listener(cancel), Listener(preview=cancel)):
        with pytest.raises(InterruptedError):
            read_volume(source, listener)
    assert not any(thread.name.startswith("unpack") for thread in threading.enumerate())


def feed(stamp, minutes=0):
    ms = made.START_MS + 60_000 * minutes
    pieces = made.chunks(made.radials(ms=ms), front=made.header(ms=ms))
    kinds = "S" + "I" * (len(pieces) - 2) + "E"
    return {f"{stamp}-{n + 1:03}-{kinds[n]}": piece for n, piece in enumerate(pieces)}


def test_live_chunks_make_volumes(tmp_path):
    write(tmp_path, feed("20240601-040000") | dict(list(feed("20240601-040500", 5).items())[:6]))
    for paths in ([tmp_path], sorted(tmp_path.iterdir(), reverse=True)):
        whole, growing = volumes(*paths)
        assert (elevations(whole), whole.complete, whole.warnings) == ([0.5, 1.5, 2.4], True, ())
        assert (elevations(growing), growing.complete, growing.time.minute) == ([0.5], False, 5)


def test_chunks_need_neither_their_names_nor_the_first_one(tmp_path):
    pieces = made.chunks()
    renamed = write(tmp_path / "renamed", {f"piece{n}": piece for n, piece in enumerate(pieces * 2)})
    assert [volume.complete for volume in volumes(renamed)] == [True, True]
    late = open_volume(write(tmp_path / "late", dict(list(feed("20240601-040000").items())[4:])))
    assert (late.site.code, late.site.located, elevations(late), late.complete) == ("KDMX", True, [1.5, 2.4], False)


def cut_files(time):
    """A standard-format volume as a file a cut, each with the whole volume's header."""
    data = standard_bytes(volume_of(column(9, 9, 20), time=time, elevations=(0.5, 1.5, 2.4), reach_km=20, gate_km=1))
    front = 416 + 3 * 256
    size = (len(data) - front) // 3
    name = f"Z_RADR_I_Z9999_{time:%Y%m%d%H%M%S}_O_DOR-CUT_SA_CAP_{{}}_FMT.bin"
    return {name.format(n + 1): data[:front] + data[front + n * size :][:size] for n in range(3)}


@pytest.mark.parametrize("language", ["en", "zh"])
def test_cinrad_cut_files_make_volumes(tmp_path, language):
    later = cut_files(NOON + timedelta(minutes=6))
    del later[list(later)[1]]
    with using_language(language):
        whole, lacking = volumes(write(tmp_path, cut_files(NOON) | later))
    assert (elevations(whole), whole.time, whole.complete, whole.warnings) == ([0.5, 1.5, 2.4], NOON, True, ())
    assert (elevations(lacking), lacking.complete, len(lacking.warnings)) == ([0.5, 2.4], False, 1)
    assert "1.5°" in lacking.warnings[0] and lacking.missing_tilts_deg == (1.5,)


def test_a_volume_of_cut_files_is_given_before_the_folder_is_finished(tmp_path):
    found = survey([write(tmp_path, cut_files(NOON) | cut_files(NOON + timedelta(minutes=6)) | {"zz": b""})])
    assert [type(each) for each in found] == [VolumeSource, HailscopeError, VolumeSource]


def test_a_cut_file_that_is_cut_short_leaves_the_volume_incomplete(tmp_path):
    files = cut_files(NOON)
    files[list(files)[1]] = files[list(files)[1]][:-5000]
    assert not open_volume(write(tmp_path, files)).complete


@pytest.fixture
def sweep_format(monkeypatch):
    """Files that read ``sweep SECONDS ELEVATION [MOMENT]`` and bear only their own time."""

    def read(data, name, listener):
        _, seconds, elevation, *moment = data.decode().split()
        time = NOON + timedelta(seconds=int(seconds))
        volume = volume_of(column(1, 1, 1), time=time, elevations=[float(elevation)], reach_km=2)
        moments = dict.fromkeys(moment or ["DBZH"], volume.sweeps[0].moments["DBZH"])
        return replace(volume, sweeps=(replace(volume.sweeps[0], moments=moments),))

    def peek(head, name):
        return Heading("X", NOON + timedelta(seconds=int(head.split()[1])), part=True)

    monkeypatch.setattr(detect, "READERS", (Reader("sweep", lambda head: head.startswith(b"sweep"), peek, read),))


@pytest.mark.usefixtures("sweep_format")
@pytest.mark.parametrize(
    ("sweeps", "expected"),
    [
        ({"a": "0 1", "b": "30 2", "c": "60 3", "d": "90 1", "e": "120 2"}, [[1, 2, 3], [1, 2]]),
        ({"a": "0 1", "b": "60 1", "c": "120 1"}, [[1], [1], [1]]),
        ({"a": "0 1", "b": "30 1 VRADH", "c": "60 2", "d": "90 1"}, [[1, 2], [1]]),
        ({"a": "0 1", "b": "3600 2"}, [[1], [2]]),
        ({"N0_1": "0 1", "N0_2": "300 1", "N1_1": "0 2", "N1_2": "300 2"}, [[1, 2], [1, 2]]),
        ({"L2415304000.001.nc": "150 1", "L2415304000.002.nc": "0 2", "L2415304050.001.nc": "300 3"}, [[1, 2], [3]]),
    ],
    ids=["elevation comes round", "one tilt in time", "split cut", "an hour apart", "named by tilt", "numbered names"],
)
def test_sweeps_are_grouped(tmp_path, sweeps, expected):
    write(tmp_path, {name: f"sweep {text}".encode() for name, text in sweeps.items()})
    assert [elevations(volume) for volume in volumes(tmp_path)] == expected


@pytest.mark.usefixtures("sweep_format")
@pytest.mark.parametrize(
    ("number", "content", "warning"),
    [(4, b"sweep 60 4", "missing: 3"), (3, b"", "file is empty"), (3, b"sweep 60 high", "could not be decoded")],
)
def test_a_lost_sweep_file_is_never_silent(tmp_path, number, content, warning):
    files = {1: b"sweep 0 1", 2: b"sweep 30 2", number: content}
    volume = open_volume(write(tmp_path, {f"L2415304000.{n:03}.nc": data for n, data in files.items()}))
    assert not volume.complete
    assert warning in volume.warnings[0]
