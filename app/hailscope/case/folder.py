"""Finding the files that are new in a folder tree. It is polled, because network shares send no events."""

import os
import re
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hailscope.formats.own_files import CASE_SUFFIX, LESSON_SUFFIX
from hailscope.formats.survey import is_passed_over

PRODUCT_PREFIX = "hailscope_"
"""Routine products bear it, so that they are never taken for input, wherever they are written."""

RELIST_S = 30.0
"""A share may not tell that a folder has changed, so one in use is listed this often regardless."""
YOUNG_S = 600.0
"""A file that grows does not change its folder, so it is looked at by itself for this long."""
IN_USE_S = 3600.0
IDLE_FOLDERS_A_POLL = 10
MOST_FILES_A_FOLDER = 400
DEEPEST = 8
_DATED = re.compile(r"[\d_.T年月日时-]+|.*(19|20)\d\d[-_.]?[01]\d.*", re.DOTALL)


class Arrival(NamedTuple):
    path: Path
    modified_s: float


@dataclass(slots=True)
class _File:
    stamp: tuple[int, int]
    arrived_s: float
    """By the file system's clock."""
    changed_at: float
    given: bool = False


@dataclass(eq=False)
class _Folder:
    path: Path
    depth: int = 0
    floor_s: float = 0.0
    """Files that arrived up to this time have been dealt with. It stands in for a table that would grow for ever."""
    leading: bool = True
    """It is where the next file is likely to come."""
    stamp: int | None = None
    listed_at: float = -float("inf")
    changed_at: float = -float("inf")
    active_at: float = -float("inf")
    files: dict[str, _File] = field(default_factory=dict)
    children: dict[str, "_Folder"] = field(default_factory=dict)


class FolderPoller:
    """Folders in use are looked at in every poll and the others a few at a time, so a year of them costs little."""

    def __init__(self, root: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self.started = False
        """The first poll, which gives what was there already, has been made."""
        self._root, self._clock = _Folder(root), clock
        self._idle: deque[tuple[_Folder, ...]] = deque()

    def poll(self) -> list[Arrival]:
        """The files that are new or changed, once two polls have found them alike. Raises `OSError` for the root."""
        now, found = self._clock(), list[Arrival]()
        self._visit(self._root, now, found)
        if self.started:
            self._idle = self._idle or deque(_idle_lines((self._root,)))
            for _ in range(min(IDLE_FOLDERS_A_POLL, len(self._idle))):
                line = self._idle.popleft()
                if not _in_use(line, now):
                    with suppress(OSError):
                        self._visit(line[-1], now, found, idle=True)
                    for folder in line:
                        folder.active_at = max(folder.active_at, line[-1].active_at)
        self.started = True
        return found

    def _visit(self, folder: _Folder, now: float, found: list[Arrival], *, idle: bool = False) -> None:
        stamp = folder.path.stat().st_mtime_ns
        if stamp != folder.stamp:
            folder.changed_at = now
        # A coarse clock gives two changes in quick succession one stamp, so a change is followed by a second listing.
        due = folder.listed_at - folder.changed_at < 2 or (not idle and now - folder.listed_at >= RELIST_S)
        young = {name for name, file in folder.files.items() if now - file.changed_at < YOUNG_S or not file.given}
        statuses = self._list(folder, young) if due else {}
        if due:
            folder.stamp, folder.listed_at = stamp, now
        for name in young:
            try:
                statuses[name] = (folder.path / name).stat()
            except FileNotFoundError:
                if not folder.files[name].given:
                    del folder.files[name]
            except OSError:
                continue
        found += self._compare(folder, statuses, now)
        _forget_oldest(folder, 0 if idle and now - folder.active_at >= IN_USE_S else MOST_FILES_A_FOLDER)
        for child in folder.children.values():
            if _in_use((child,), now):
                with suppress(OSError):
                    self._visit(child, now, found, idle=idle)
                folder.active_at = max(folder.active_at, child.active_at)

    def _compare(self, folder: _Folder, statuses: dict[str, os.stat_result], now: float) -> Iterator[Arrival]:
        for name, status in statuses.items():
            file, stamp, arrived_s = folder.files.get(name), (status.st_size, status.st_mtime_ns), _arrived_s(status)
            if file is None and arrived_s <= folder.floor_s:
                continue
            if file is None or file.stamp != stamp:
                age_s = 0 if self.started else max(time.time() - arrived_s, 0)
                file = folder.files[name] = _File(stamp, arrived_s, now - age_s)
                if self.started:
                    folder.active_at = now
                    continue
            if not file.given:
                file.given = True
                yield Arrival(folder.path / name, min(status.st_mtime, time.time()))

    def _list(self, folder: _Folder, apart_from: set[str]) -> dict[str, os.stat_result]:
        files, folders = {}, {}
        with os.scandir(folder.path) as entries:
            for entry in entries:
                if is_passed_over(entry.name) or entry.name in apart_from:
                    continue
                with suppress(OSError):
                    if entry.is_dir():
                        if folder.depth < DEEPEST and not (entry.is_symlink() and self._leads_back(entry.path)):
                            folders[entry.name] = entry.stat().st_mtime
                    elif entry.is_file() and not _is_ours(entry.name):
                        files[entry.name] = entry.stat()
        # A share that is not mounted looks empty. What is known of it is kept for its return.
        if files or folders or apart_from:
            _adopt(folder, folders)
        return files

    def _leads_back(self, link: str) -> bool:
        target, root = Path(link).resolve(), self._root.path.resolve()
        return target.is_relative_to(root) or root.is_relative_to(target)


def _is_ours(name: str) -> bool:
    return name.startswith(PRODUCT_PREFIX) or name.lower().endswith((CASE_SUFFIX, LESSON_SUFFIX))


def _arrived_s(status: os.stat_result) -> float:
    """A copy can keep its old time of writing, but not its time of change (on Windows, of creation)."""
    return max(status.st_ctime, status.st_mtime) if sys.platform == "win32" else status.st_ctime


def _adopt(folder: _Folder, modified_s: dict[str, float]) -> None:
    """Of dated subfolders, only the last by name and the latest written lead. What the others hold is history."""
    dated = sorted((name for name in modified_s if _DATED.fullmatch(name)), key=lambda name: (len(name), name))
    latest = sorted(dated, key=modified_s.__getitem__)[-30:]
    recent = (name for name in latest if modified_s[latest[-1]] - modified_s[name] < 3 * 3600)
    idle = set(dated) - {*dated[-2:], *recent}
    known, folder.children = folder.children, {}
    for name in modified_s:
        floor_s = time.time() if name in idle else folder.floor_s
        child = folder.children[name] = known.get(name) or _Folder(folder.path / name, folder.depth + 1, floor_s)
        child.leading = name not in idle


def _in_use(line: tuple[_Folder, ...], now: float) -> bool:
    return all(folder.leading or now - folder.active_at < IN_USE_S for folder in line)


def _idle_lines(line: tuple[_Folder, ...]) -> Iterator[tuple[_Folder, ...]]:
    """Each folder that does not lead, after its ancestors."""
    for child in line[-1].children.values():
        if not child.leading:
            yield (*line, child)
        yield from _idle_lines((*line, child))


def _forget_oldest(folder: _Folder, most: int) -> None:
    if len(folder.files) > most:
        folder.floor_s = max(folder.floor_s, sorted(file.arrived_s for file in folder.files.values())[-most - 1])
        files = folder.files.items()
        folder.files = {name: file for name, file in files if file.arrived_s > folder.floor_s or not file.given}
