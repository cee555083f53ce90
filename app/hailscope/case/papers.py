"""The soundings, operational products and ground reports that come with volumes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from hailscope.analysis.comparison import SAME_VOLUME_S, belongs_to, unmatched
from hailscope.analysis.result import Analysis
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import usable
from hailscope.environment.sounding import Sounding
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.official.read import read_product
from hailscope.formats.report_table import read_report_table
from hailscope.formats.reports import HailReport
from hailscope.formats.soundings.read import read_member
from hailscope.formats.source import Document
from hailscope.radar.geometry import distance_km
from hailscope.radar.site import Site

BEFORE, AFTER = timedelta(minutes=30), timedelta(minutes=60)
"""A report goes with a volume within these. Hail that is aloft now reaches the ground later."""
REACH_KM = 230.0


def is_near(report: HailReport, first: datetime, last: datetime, site: Site | None) -> bool:
    """To the volumes between two times, and to their radar if its site is known. A bare date is near nothing."""
    if not (report.timed and first - BEFORE <= report.time <= last + AFTER):
        return False
    km = distance_km(site.lat, site.lon, report.lat, report.lon) if site else None
    return km is None or km <= REACH_KM


@dataclass
class Papers:
    """Everything that was found apart from volumes."""

    soundings: list[Sounding] = field(default_factory=list)
    products: list[OfficialProduct] = field(default_factory=list)
    reports: list[HailReport] = field(default_factory=list)
    problems: list[HailscopeError] = field(default_factory=list)

    def read(self, document: Document) -> None:
        try:
            if document.kind == "product":
                self.products.append(read_product(document.member.read(), document.member.location))
                return
            if document.kind == "reports":
                table = read_report_table(document.member)
                self.reports += table.certain()
                self.problems += [HailscopeError(warning, file=table.name) for warning in table.warnings]
                return
            soundings = read_member(document.member)
            if not any(map(usable, soundings)):
                levels_of(soundings[0])  # for its refusal
            self.soundings += soundings
        except HailscopeError as error:
            self.problems.append(error)

    def joined_to(self, conditions: Conditions, *, overrule: bool) -> Conditions:
        """With ``overrule``, new soundings take the place of typed levels and of a chosen sounding."""
        new = tuple(sounding for sounding in self.soundings if sounding not in conditions.soundings)
        if not new:
            return conditions
        joined = replace(conditions, soundings=new + conditions.soundings)
        return replace(joined, levels=None, chosen=None) if overrule else joined

    def complaints(self, case: Case, analysis: Analysis | None) -> Iterator[HailscopeError]:
        """For the products and reports that go with no volume of the case. ``analysis`` tells where its radar is."""
        times = [entry.time for timeline in case.timelines.values() for entry in timeline.entries]
        site = analysis.volume.site if analysis and len(case.timelines) == 1 else None
        if self.reports and not (times and any(is_near(each, min(times), max(times), site) for each in self.reports)):
            yield HailscopeError(
                tr("No report in the table is within this case's range and times."),
                tr("Open the case first, and check the table's dates and time zone."),
            )
        for product in self.products:
            timely = any(abs((each - product.time).total_seconds()) <= SAME_VOLUME_S for each in times)
            here = analysis is None or belongs_to(replace(product, time=analysis.volume.time), analysis.volume)
            if not (timely and here):
                yield unmatched(product)
