"""Compression and archives, against what the standard library packs."""

import bz2
import gzip
import io
import pickle
import random
import tarfile
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hailscope.base.errors import HailscopeError
from hailscope.formats import compression, limits, member
from hailscope.formats.archives import list_archive, read_entry
from hailscope.formats.compression import Content, decompress, decompress_head
from hailscope.formats.opening import open_volume, read_volume
from hailscope.formats.reader import ignore_progress
from hailscope.formats.source import VolumeSource
from hailscope.formats.survey import survey
from tests.formats import made_up_level2 as made

TEXT = bytes(random.Random(1).choices(b"hail storm", k=250_000))
VOLUME = made.bare()


def zipped(files, method=zipfile.ZIP_DEFLATED, stream=io.BytesIO):
    with zipfile.ZipFile(buffer := stream(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


class Pipe(io.BytesIO):
    """A zip written here gives each file's sizes after its data."""

    def seek(self, *_):
        raise OSError


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def bzip2(data):
    return bz2.compress(data, 1)


COMPRESSIONS = {
    "bzip2": bzip2,
    "bzip2 streams": lambda data: bzip2(data[:1000]) + bzip2(b"") + bzip2(data[1000:]),
    "gzip": gzip.compress,
    "gzip streams": lambda data: gzip.compress(data[:1000]) + gzip.compress(data[1000:]),
    "both": lambda data: gzip.compress(bzip2(data)),
}
PACKED = {name: pack(TEXT) for name, pack in COMPRESSIONS.items()}
ARCHIVES = {
    "zip": zipped,
    "stored zip": lambda files: zipped(files, zipfile.ZIP_STORED),
    "piped zip": lambda files: zipped(files, stream=Pipe),
    "tar": tarred,
    "tar.gz": lambda files: gzip.compress(tarred(files)),
    "zip in tar": lambda files: tarred({"inner": zipped(files)}),
}


def unpacked(data):
    return decompress(Content(data), "file", ignore_progress)


def written(folder, data):
    (path := folder / "数据").write_bytes(data)
    return path


@pytest.mark.parametrize("kind", PACKED)
@pytest.mark.parametrize("padding", [b"", bytes(100)], ids=["plain", "padded"])
def test_round_trip(kind, padding):
    assert unpacked(PACKED[kind] + padding) == Content(TEXT)
    assert decompress_head(PACKED[kind], 70_000, "file") == TEXT[:70_000]


def test_a_block_mark_by_chance_falls_back_to_reading_in_sequence(monkeypatch):
    ((start, end), *rest), ended = compression.find_blocks(PACKED["bzip2"], "file")
    assert (len(rest), ended) == (2, True)
    monkeypatch.setattr(compression, "find_blocks", lambda *_: ([(start, 9001), (9001, end), *rest], True))
    assert unpacked(PACKED["bzip2"]) == Content(TEXT)


@given(st.sampled_from(list(PACKED)), st.floats(0.001, 1, exclude_max=True))
def test_a_cut_stream_gives_a_true_beginning(kind, fraction):
    with suppress(HailscopeError):
        content = unpacked(PACKED[kind][: int(fraction * len(PACKED[kind]))])
        assert not content.whole
        assert TEXT.startswith(content.data) or len(content.data) < 4


@given(st.sampled_from(list(PACKED)), st.floats(0.001, 1, exclude_max=True), st.integers(1, 255))
def test_damage_never_gives_wrong_bytes(kind, fraction, flip):
    damaged = bytearray(PACKED[kind])
    damaged[int(fraction * len(damaged))] ^= flip
    with suppress(HailscopeError):
        content = unpacked(bytes(damaged))
        assert content.data == TEXT if content.whole else TEXT.startswith(content.data)


SMALL_ARCHIVES = [ARCHIVES[kind]({"a": TEXT[:300], "b/c": TEXT[:90]}) for kind in ("zip", "piped zip", "tar")]


@given(st.sampled_from(SMALL_ARCHIVES), st.integers(0, 2500), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_damaged_archive_raises_only_our_error(archive, at, new, cut):
    at %= len(archive)
    file = io.BytesIO(archive[:at] if cut else archive[:at] + new + archive[at + len(new) :])
    with suppress(HailscopeError):
        for entry in list_archive(file, "file").entries.values():
            assert len(read_entry(file, entry, "file").data) <= 2 * len(archive) + 300


@pytest.mark.parametrize("kind", ARCHIVES)
def test_an_archive_is_a_folder(kind, tmp_path):
    files = {"./雷达/b": bzip2(VOLUME), "../a": VOLUME, "__MACOSX/._a": b"junk", "notes": b"junk"}
    found = list(survey([written(tmp_path, ARCHIVES[kind](files))]))
    sources = [pickle.loads(pickle.dumps(each)) for each in found if isinstance(each, VolumeSource)]
    assert [(source.name, source.files[0].read() == VOLUME) for source in sources] == [("a", True), ("b", True)]
    assert [each.file[-5:] for each in found if isinstance(each, HailscopeError)] == ["notes"]
    assert [path.name for path in tmp_path.iterdir()] == ["数据"]


def test_a_zip_from_chinese_windows_keeps_its_names(tmp_path):
    archive = zipped({"XXXX": VOLUME}).replace(b"XXXX", "广州".encode("gbk"))
    assert next(survey([written(tmp_path, archive)])).name == "广州"


@pytest.mark.parametrize("kind", ["bzip2", "gzip", "zip", "piped zip", "stored zip", "tar", "tar.gz"])
def test_a_volume_cut_inside_its_packing_keeps_its_whole_sweeps(kind, tmp_path):
    data = made.bare(made.radials(elevations=tuple(range(1, 10))))
    packed = COMPRESSIONS[kind](data) if kind in COMPRESSIONS else ARCHIVES[kind]({"a": data})
    volume = open_volume(written(tmp_path, packed[: len(packed) * 3 // 4]))
    assert 2 <= len(volume.sweeps) < 9
    assert not volume.complete
    assert "breaks off" in volume.warnings[-1]
    for cut, sweep in enumerate(volume.sweeps, 1):
        assert (sweep.moments["DBZH"].codes == made.sweep_codes(cut)).all()


@pytest.mark.parametrize("kind", ["zip", "piped zip", "tar"])
def test_an_archive_cut_short_gives_its_files_and_says_so(kind, tmp_path):
    packed = ARCHIVES[kind]({"a": VOLUME, "b": VOLUME, "c": VOLUME})
    first, second, error = survey([written(tmp_path, packed[: len(packed) // 2])])
    assert (read_volume(first).complete, read_volume(second).complete) == (True, False)
    assert "files may be missing" in error.cause


@pytest.mark.parametrize("pack", [bzip2, lambda data: gzip.compress(tarred({"a": data}))])
def test_opening_decompresses_in_full_once(pack, tmp_path, monkeypatch):
    calls = []

    def counted(content, *rest):
        calls.append(compression.is_compressed(content.data))
        return decompress(content, *rest)

    monkeypatch.setattr(member, "decompress", counted)
    assert open_volume(written(tmp_path, pack(VOLUME))).complete
    assert sum(calls) == 1


def test_a_replaced_archive_is_read_afresh(tmp_path):
    assert next(survey([written(tmp_path, ARCHIVES["tar.gz"]({"a": VOLUME}))])).name == "a"
    assert next(survey([written(tmp_path, ARCHIVES["tar.gz"]({"b": made.legacy()}))])).name == "b"


@pytest.mark.parametrize("pack", [bzip2, gzip.compress, lambda data: zipped({"a": data}), bytes])
def test_unpacked_size_is_limited(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 3_000_000)
    with pytest.raises(HailscopeError, match="more than 3 MB"):
        open_volume(written(tmp_path, pack(VOLUME + bytes(4_000_000))))


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
def test_nesting_is_limited(pack, tmp_path):
    data = VOLUME
    for _ in range(limits.MAX_NESTING):
        data = pack(data)
    assert open_volume(written(tmp_path, data)).complete
    with pytest.raises(HailscopeError, match="layers deep"):
        open_volume(written(tmp_path, pack(data)))


def test_the_files_in_nested_archives_are_counted_together(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ARCHIVE_MEMBERS", 5)
    inner = zipped(dict.fromkeys("abc", b"junk"))
    assert "more than 5 files" in list(survey([written(tmp_path, zipped({"x": inner, "y": inner}))]))[-1].cause


def test_an_unusual_method_is_refused_with_a_remedy(tmp_path):
    with pytest.raises(HailscopeError, match="Unpack it first"):
        open_volume(written(tmp_path, zipped({"a": VOLUME}, zipfile.ZIP_BZIP2)))
