import threading

import numpy as np
import pytest

from hailscope import open_volume
from hailscope.formats.nexrad import head_start, records
from tests.formats import made_up_level2 as made


@pytest.fixture(autouse=True)
def early(monkeypatch):
    monkeypatch.setattr(records, "_early", {})
    return records._early


@pytest.fixture
def path(tmp_path):
    (tmp_path / "volume").write_bytes(made.compressed())
    return tmp_path / "volume"


def ahead(*words):
    head_start.unpack_ahead(list(map(str, words)), threading.Event())


def gates(path):
    return np.concatenate([each.codes.ravel() for sweep in open_volume(path).sweeps for each in sweep.moments.values()])


def test_records_unpacked_early_serve_once_and_give_the_same_gates(path, early):
    plain = gates(path)
    ahead("--h0", 4, path)
    assert len(early) == len(records.record_spans(path.read_bytes(), ""))
    assert np.array_equal(gates(path), plain)
    assert not early


def test_a_file_that_changed_meanwhile_is_read_as_it_now_is(path):
    ahead(path)
    data = bytearray(path.read_bytes())
    start, end = records.record_spans(path.read_bytes(), "")[-1]
    data[(start + end) // 2] ^= 0xFF
    path.write_bytes(data)
    assert not open_volume(path).complete


def test_other_words_and_files_are_left_to_the_command(tmp_path, early):
    (tmp_path / "other").write_bytes(b"not radar " + made.compressed())
    for word in (tmp_path, tmp_path / "other", tmp_path / "absent", "x" * 5000, "a\0b"):
        ahead(word)
    assert not early


def test_it_holds_only_so_much(path, early, monkeypatch):
    monkeypatch.setattr(head_start, "MOST_BYTES", path.stat().st_size)
    ahead(path)
    assert 0 < len(early) < len(records.record_spans(path.read_bytes(), ""))
