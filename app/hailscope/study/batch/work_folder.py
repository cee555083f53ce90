"""Each volume's result, kept so that a run can resume. A result is used only while all that made it is unchanged."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

from hailscope import __version__
from hailscope.analysis.volume_info import VolumeInfo
from hailscope.base.errors import HailscopeError
from hailscope.base.storage import read_document, unreadable, write_atomically
from hailscope.cells.tracking import Track
from hailscope.export.records import Record
from hailscope.formats.source import VolumeSource
from hailscope.radar.site import Site
from hailscope.study.batch.job import Job

KIND, VERSION = "hailscope-batch-volume", 1


def digest(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()[:32]


def stamp_of(job: Job, source: VolumeSource) -> str:
    """Of the files, the levels and the site. Which settings apply is known only once the volume has been read."""
    try:
        files = [(member.location, (it := member.path.stat()).st_size, it.st_mtime_ns) for member in source.files]
    except OSError as error:
        raise unreadable(source.location, error) from error
    soundings = [
        (
            each.station,
            each.time,
            each.lat,
            each.lon,
            [column.tobytes().hex() for column in vars(each.profile).values()],
        )
        for each in job.soundings
    ]
    return digest(__version__, files, job.levels and asdict(job.levels), soundings, job.site and asdict(job.site))


def evidence_stamp(entry: Record, tracks: Sequence[Track]) -> str:
    motions = [(track.u_ms, track.v_ms, track.stationary) for track in tracks]
    return digest(entry["stamp"], entry["settings"], entry["site_book"], motions)


def info_of(entry: Record) -> VolumeInfo:
    stored = entry["volume"]
    return VolumeInfo(**{**stored, "site": Site(**stored["site"]), "time": datetime.fromisoformat(stored["time"])})


def settings_stamp(entry: Record, job: Job) -> str:
    return digest(asdict(job.settings_for(info_of(entry))))


def is_current(entry: Record, job: Job) -> bool:
    """Whether the radar's settings and remembered site are still those that the result was made with."""
    try:
        book = entry["site_book"]
        same_site = book["gave"] == job.remembered(book["key"], needed=book["needed"])
        return same_site and entry["settings"] == settings_stamp(entry, job)
    except (KeyError, TypeError, ValueError, HailscopeError):
        return False


class WorkFolder:
    def __init__(self, table: Path) -> None:
        # Hidden, so that it is not taken for radar data where the table lies in the archive.
        self.path = table.with_name(f".{table.stem}.work")

    def save(self, source: VolumeSource, part: str, stamp: str, body: Record) -> None:
        document = {"format": KIND, "version": VERSION, "stamp": stamp, "sum": digest(body), **body}
        write_atomically(self._file(source, part), json.dumps(document))

    def load(self, source: VolumeSource, part: str, stamp: str) -> Record | None:
        """``None`` for one that is missing, damaged or out of date: it is simply made again."""
        with suppress(HailscopeError):
            document = read_document(self._file(source, part), KIND, VERSION)
            body = {key: value for key, value in document.items() if key not in ("format", "version", "stamp", "sum")}
            if document.get("stamp") == stamp and document.get("sum") == digest(body):
                return document
        return None

    def _file(self, source: VolumeSource, part: str) -> Path:
        name = digest(source.location)
        return self.path / name[:2] / f"{name}.{part}.json"
