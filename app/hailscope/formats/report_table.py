"""A report table that was met among other files, so that nobody has been asked for its time zone or unit."""

from dataclasses import dataclass
from datetime import UTC

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.formats.detect import refusing
from hailscope.formats.member import Member
from hailscope.formats.reports import HailReport, parse_reports


@dataclass(frozen=True)
class ReportTable:
    name: str
    reports: tuple[HailReport, ...]
    """With a ``doubt`` they are good only for counting."""
    left_out: int = 0
    doubt: HailscopeError | None = None
    """That the table does not state its time zone or unit, and how to mend it."""

    @property
    def warnings(self) -> list[str]:
        rows = tr("Rows with no time or position were left out: {count}.", count=self.left_out)
        return [
            *([f"{self.doubt.cause} {self.doubt.remedy}"] if self.doubt else []),
            *([rows] if self.left_out else []),
        ]

    def certain(self) -> tuple[HailReport, ...]:
        if self.doubt:
            raise self.doubt
        return self.reports


def read_report_table(member: Member) -> ReportTable:
    name, doubt = member.location, None
    left_out: list[HailscopeError] = []
    with refusing(name):
        data = member.read()
        try:
            reports = parse_reports(data, name, on_problem=left_out.append)
        except HailscopeError as error:
            # What a zone and a unit do not cure is raised again here.
            left_out.clear()
            reports = parse_reports(data, name, zone=UTC, unit="mm", on_problem=left_out.append)
            remedy = tr(
                "State it in the column's heading, as “time (UTC)”, “时间（北京时）” or “size (mm)”. "
                "Then save the table and open it again."
            )
            doubt = HailscopeError(error.cause, remedy, file=name)
    return ReportTable(name, tuple(reports), len(left_out), doubt)
