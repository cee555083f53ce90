"""Every adaptable parameter of an analysis, and the two built-in profiles."""

from dataclasses import dataclass, field, fields

from hailscope.base.i18n import mark
from hailscope.base.parameters import Section
from hailscope.cells.settings import ScitSettings, TrackingSettings
from hailscope.hail.doppler.settings import DopplerSettings
from hailscope.hail.settings import AreaSettings, HailSettings, SymbolSettings
from hailscope.hail.signatures.settings import EvidenceSettings


@dataclass(frozen=True)
class Settings:
    """A new section needs only a field here: profiles, JSON and the dialog go by `sections`."""

    name: str = "cinrad"
    scit: ScitSettings = field(default_factory=ScitSettings, metadata={"title": mark("Storm cells")})
    tracking: TrackingSettings = field(default_factory=TrackingSettings, metadata={"title": mark("Tracking")})
    hail: HailSettings = field(default_factory=HailSettings, metadata={"title": mark("Hail index")})
    area: AreaSettings = field(default_factory=AreaSettings, metadata={"title": mark("Area rule")})
    symbols: SymbolSettings = field(default_factory=SymbolSettings, metadata={"title": mark("Hail triangles")})
    evidence: EvidenceSettings = field(default_factory=EvidenceSettings, metadata={"title": mark("Evidence")})
    doppler: DopplerSettings = field(default_factory=DopplerSettings, metadata={"title": mark("Velocity signatures")})

    def sections(self) -> dict[str, Section]:
        return {name: getattr(self, name) for name in SECTION_TITLES}


SECTION_TITLES: dict[str, str] = {item.name: item.metadata["title"] for item in fields(Settings) if item.metadata}

CINRAD = Settings()
WSR88D = Settings(
    "wsr88d",
    scit=ScitSettings(median_filter=True, vil_cap_dbz=56.0),
    hail=HailSettings(poh_steps_at_height=False, wt_from_sea_level=True),
)
BUILT_IN = {settings.name: settings for settings in (CINRAD, WSR88D)}
