"""The files that a command was given, sorted by kind, with a record of those that failed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from hailscope.base.errors import HailscopeError
from hailscope.cli.console import say, unexpected
from hailscope.environment.sounding import Sounding
from hailscope.export.records import Record, error_record
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.official.read import read_product
from hailscope.formats.opening import read_volume
from hailscope.formats.report_table import ReportTable, read_report_table
from hailscope.formats.soundings.read import read_member
from hailscope.formats.source import Document, VolumeSource
from hailscope.formats.survey import survey


class Inputs:
    """A failure is reported at once and kept, and the work goes on."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.sources: list[VolumeSource] = []
        self.documents: list[Document] = []
        self.errors: list[Record] = []
        self.named_file_failed = False
        self._named = set(paths)
        for finding in survey(paths):
            if isinstance(finding, HailscopeError):
                self.fail(finding)
            elif isinstance(finding, Document):
                self.documents.append(finding)
            else:
                self.sources.append(finding)

    def fail(self, error: HailscopeError) -> None:
        say(str(error))
        self.errors.append(error_record(error))
        self.named_file_failed |= error.file is not None and Path(error.file) in self._named

    @contextmanager
    def attempting(self, location: str) -> Iterator[None]:
        """A failure within ends the work on one file only."""
        try:
            yield
        except HailscopeError as error:
            self.fail(error if error.file else HailscopeError(error.cause, error.remedy, file=location))
        except Exception as error:
            self.fail(HailscopeError(unexpected(error), file=location))

    def in_time_order(self) -> list[VolumeSource]:
        """A source whose header gives no time is read to find it. One that cannot be read comes last."""
        if len(self.sources) == 1:
            return self.sources
        return sorted(self.sources, key=lambda source: (source.time or _read_time(source), source.site_code or ""))

    def soundings(self) -> Iterator[list[Sounding]]:
        """The ascents of each sounding file."""
        for member in (document.member for document in self.documents if document.kind == "sounding"):
            with self.attempting(member.location):
                yield read_member(member)

    def products(self) -> Iterator[OfficialProduct]:
        for member in (document.member for document in self.documents if document.kind == "product"):
            with self.attempting(member.location):
                yield read_product(member.read(), member.location)

    def report_tables(self) -> Iterator[ReportTable]:
        for member in (document.member for document in self.documents if document.kind == "reports"):
            with self.attempting(member.location):
                yield read_report_table(member)


def _read_time(source: VolumeSource) -> datetime:
    try:
        return read_volume(source).time
    except HailscopeError:
        return datetime.max.replace(tzinfo=UTC)
