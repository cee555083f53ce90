"""The soundings and operational products that come with volumes."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from hailscope.analysis.comparison import SAME_VOLUME_S, belongs_to, unmatched
from hailscope.analysis.result import Analysis
from hailscope.base.errors import HailscopeError
from hailscope.case.case import Case
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import levels_of
from hailscope.environment.nearest import usable
from hailscope.environment.sounding import Sounding
from hailscope.formats.official.model import OfficialProduct
from hailscope.formats.official.read import read_product
from hailscope.formats.soundings.read import read_member
from hailscope.formats.source import Document


@dataclass
class Papers:
    """Everything that was found apart from volumes."""

    soundings: list[Sounding] = field(default_factory=list)
    products: list[OfficialProduct] = field(default_factory=list)
    problems: list[HailscopeError] = field(default_factory=list)

    def read(self, document: Document) -> None:
        try:
            if document.kind == "product":
                self.products.append(read_product(document.member.read(), document.member.location))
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
        """For the products that no volume of the case goes with. ``analysis`` tells where the case's radar is."""
        times = [entry.time for timeline in case.timelines.values() for entry in timeline.entries]
        for product in self.products:
            timely = any(abs((each - product.time).total_seconds()) <= SAME_VOLUME_S for each in times)
            here = analysis is None or belongs_to(replace(product, time=analysis.volume.time), analysis.volume)
            if not (timely and here):
                yield unmatched(product)
