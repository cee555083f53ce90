"""The radar sites that this user has typed in, or that files have taught."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, BinaryIO

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.base.storage import damaged_document, home_folder, read_document, unwritable, write_document
from hailscope.radar.site import Site

KIND, VERSION = "hailscope-sites", 1
LONGEST_WAIT_S = 5.0
_RANGES = {"lat": (-90, 90), "lon": (-180, 180), "antenna_m": (-450, 9000)}


@dataclass(frozen=True)
class _Entry:
    site: Site
    clock_shift_h: int = 0
    from_file: bool = False


class SiteBook:
    """Sites by code. Each change is made to the stored book as it is at that moment, so processes may share it."""

    def __init__(self, path: Path | None = None) -> None:
        """An empty view of the book at ``path``; `load` gives a full one."""
        self.path = path or home_folder() / "sites.json"
        self._entries: dict[str, _Entry] = {}

    @classmethod
    def load(cls, path: Path | None = None) -> "SiteBook":
        book = cls(path)
        book._entries = _read(book.path)
        return book

    @property
    def sites(self) -> tuple[Site, ...]:
        return tuple(entry.site for _, entry in sorted(self._entries.items()))

    def get(self, code: str | None) -> Site | None:
        entry = self._entries.get(_key(code))
        return entry.site if entry else None

    def clock_shift_h(self, code: str | None) -> int:
        """Hours to add to the times read from this site's CINRAD files: −8 where Beijing time is taken for UTC."""
        entry = self._entries.get(_key(code))
        return entry.clock_shift_h if entry else 0

    def remember(self, *sites: Site, clock_shift_h: int | None = None) -> None:
        """Store sites that the user gave: all, or none. A site keeps its clock shift unless one is given."""
        for site in sites:
            if not _is_sound(_Entry(site, clock_shift_h or 0)):
                raise HailscopeError(
                    tr("The site {code} cannot be stored.", code=site.code or "?"),
                    tr("It needs a code, a latitude within ±90°, a longitude within ±180° and a height in metres."),
                )
        with self._changing() as entries:
            for site in sites:
                old = entries.get(_key(site.code), _Entry(site))
                entries[_key(site.code)] = _Entry(site, old.clock_shift_h if clock_shift_h is None else clock_shift_h)

    def learn(self, site: Site) -> None:
        """Store the site of a file, unless the user has given that site."""

        def is_news(entries: dict[str, _Entry]) -> bool:
            old = entries.get(_key(site.code))
            return old is None or (old.from_file and old.site != site)

        if _is_sound(_Entry(site)) and is_news(self._entries):
            with self._changing() as entries:
                if is_news(entries):
                    entries[_key(site.code)] = _Entry(site, from_file=True)

    def forget(self, code: str) -> None:
        with self._changing() as entries:
            entries.pop(_key(code), None)

    @contextmanager
    def _changing(self) -> Iterator[dict[str, _Entry]]:
        with _locked(self.path):
            entries = _read(self.path)
            yield entries
            rows = [{**asdict(entry), **asdict(entry.site)} for _, entry in sorted(entries.items())]
            for row in rows:
                del row["site"]
            write_document(self.path, KIND, VERSION, {"sites": rows})
        self._entries = entries


def _key(code: str | None) -> str:
    return (code or "").strip().upper()


def _is_sound(entry: _Entry) -> bool:
    site = entry.site
    numbers = ((getattr(site, field), *bounds) for field, bounds in _RANGES.items())
    return (
        isinstance(site.code, str)
        and bool(_key(site.code))
        and isinstance(site.name, str | None)
        and site.band in ("S", "C", "X", None)
        and (site.lat is None) == (site.lon is None)
        and all(
            value is None or (isinstance(value, int | float) and low <= value <= high) for value, low, high in numbers
        )
        and entry.clock_shift_h in range(-24, 25)
    )


def _read(path: Path) -> dict[str, _Entry]:
    if not os.path.lexists(path):
        return {}
    rows: Any = read_document(path, KIND, VERSION).get("sites")
    try:
        entries = [
            _Entry(
                Site(**{field.name: row.get(field.name) for field in fields(Site)}),
                row.get("clock_shift_h", 0),
                bool(row.get("from_file")),
            )
            for row in rows
        ]
    except (TypeError, AttributeError) as error:
        raise damaged_document(path, KIND) from error
    if not all(map(_is_sound, entries)):
        raise damaged_document(path, KIND)
    return {_key(entry.site.code): entry for entry in entries}


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system's lock, which ends with its process, so a crash leaves none behind."""
    deadline = time.monotonic() + LONGEST_WAIT_S
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(path.with_name(f".{path.name}.lock").open("ab"))
            while not _try_lock(file, last_try=time.monotonic() > deadline):
                time.sleep(0.01)
        except OSError as error:
            raise unwritable(path, error) from error
        yield


def _try_lock(file: BinaryIO, *, last_try: bool) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        if last_try:
            raise
        return False
    return True
