import os
from datetime import date, timedelta

import pytest

from hailscope.case import folder as module
from hailscope.case.folder import FolderPoller
from tests.made_up_feed import put


class Polls:
    def __init__(self, root):
        self.now = 0.0
        self.poller = FolderPoller(root, lambda: self.now)

    def __call__(self, count=2):
        names = []
        for _ in range(count):
            self.now += 2
            names += [arrival.path.name for arrival in self.poller.poll()]
        return sorted(names)


def test_a_file_is_given_once_it_has_stopped_growing_and_again_when_it_grows(tmp_path):
    polls = Polls(tmp_path)
    assert polls() == []
    for size in (1, 2, 3):
        put(tmp_path, "a", b"x" * size)
        assert polls(1) == []
    assert polls(40) == ["a"]
    put(tmp_path, "a", b"x" * 9)
    assert polls() == ["a"]


def test_temporary_names_and_our_own_files_are_passed_over(tmp_path):
    polls = Polls(tmp_path)
    polls()
    for name in ("a.part", ".a.tmp", "hailscope_Z9999_20240601_040000Z.csv", "day.hailcase"):
        put(tmp_path, name, b"x")
    assert polls() == []
    (tmp_path / "a.part").rename(tmp_path / "a")
    assert polls() == ["a"]


def test_a_year_of_dated_folders_costs_little_and_a_late_file_in_an_old_one_is_found(tmp_path, monkeypatch):
    for day in (date(2024, 1, 1) + timedelta(days) for days in range(366)):
        path = put(tmp_path / "Z9200" / f"{day:%Y%m%d}", f"{day}", b"x")
        os.utime(path.parent, (day.toordinal() * 86400 - 62e9,) * 2)
    listed, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: listed.append(path) or scandir(path))
    polls = Polls(tmp_path)
    assert polls(1) == ["2024-12-30", "2024-12-31"]
    assert len(listed) == 4
    assert polls(80) == []
    listed.clear()
    polls(15)
    assert len(listed) <= 4

    os.utime(put(tmp_path / "Z9200" / "20240301", "late", b"x"), (0, 0))
    put(tmp_path / "Z9200" / "20250101", "new", b"x")
    assert "new" in (soon := polls())
    assert sorted(soon + polls(40)) == ["late", "new"]


def test_the_table_of_files_stays_small_and_nothing_is_given_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MOST_FILES_A_FOLDER", 5)
    # Files written within one tick of the file system's clock are told apart by their names here.
    monkeypatch.setattr(module, "_arrived_s", lambda status: status.st_size)
    polls, given = Polls(tmp_path), []
    for number in range(1, 41):
        put(tmp_path, f"{number:02}", b"x" * number)
        given += polls()
    assert given + polls(40) == [f"{number:02}" for number in range(1, 41)]
    assert len(polls.poller._root.files) == 5


def test_a_link_in_a_circle_is_not_followed(tmp_path):
    put(tmp_path / "radar", "a", b"x")
    try:
        (tmp_path / "radar" / "latest").symlink_to(tmp_path)
    except OSError:
        pytest.skip("links are not allowed here")
    assert Polls(tmp_path)() == ["a"]
