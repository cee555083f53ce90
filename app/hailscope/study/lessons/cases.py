"""The two cases of a round: one that holds the answers, and the one that the trainee sees."""

from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from hailscope.analysis.analyze import FoundCells
from hailscope.analysis.result import Analysis
from hailscope.analysis.settings import CINRAD, Settings
from hailscope.case.cache import BudgetCache
from hailscope.case.case import VOLUME_BUDGET_BYTES, Case
from hailscope.case.conditions import Conditions
from hailscope.environment.levels import Levels
from hailscope.formats.member import Member
from hailscope.formats.reader import Listener
from hailscope.formats.soundings.read import parse_soundings
from hailscope.formats.source import VolumeSource
from hailscope.radar.volume import Volume
from hailscope.study.lessons.lesson import Simulation
from hailscope.study.storms.archive import volume_name
from hailscope.study.storms.ascent import STATION, sounding_csv
from hailscope.study.storms.beam import STRONG_SHEAR, WEAK_SHEAR
from hailscope.study.storms.scanner import SITE, VCP21, scan


class SimulatedCase(Case):
    """Its volumes have no files: each is scanned when it is first wanted."""

    def __init__(self, simulation: Simulation) -> None:
        self._storm = simulation.storm
        self._wind = STRONG_SHEAR if simulation.storm.overhang else WEAK_SHEAR
        launch = simulation.start.replace(minute=0, second=0)
        table = sounding_csv(SITE, launch, simulation.levels, self._wind)
        # The paper's limit applies, whatever profile this PC keeps for the virtual radar.
        super().__init__(Conditions(soundings=tuple(parse_soundings(table.encode(), STATION)), settings=CINRAD))
        times = (simulation.start + timedelta(minutes=VCP21.minutes * step) for step in range(simulation.volumes))
        self._times = {VolumeSource((Member(Path(volume_name(SITE, time))),), SITE.code, time): time for time in times}
        self._scans = BudgetCache[VolumeSource, Volume](VOLUME_BUDGET_BYTES, lambda volume: volume.memory_bytes)
        self.add(*self._times)

    def volume(self, source: VolumeSource, listener: Listener | None = None) -> Volume:
        return self._scans.get(source, partial(self._scan, source))

    def _scan(self, source: VolumeSource) -> Volume:
        seed = self._storm.seed + list(self._times).index(source)
        volume = scan(self._storm, time=self._times[source], wind=self._wind, seed=seed)
        # As a CINRAD, it has its times shown in Beijing time.
        return replace(volume, format="cinrad-simulated", name=source.name)


class BlindCase(Case):
    """It holds only the volumes that have been let in, and its analyses only what a PUP would show.

    Nothing can show an answer or a later volume by mistake, since neither is there to be shown.
    """

    def __init__(self, key: Case, levels: Levels | None) -> None:
        super().__init__(Conditions(levels, settings=key.conditions.settings, site=key.conditions.site))
        self._key = key

    def volume(self, source: VolumeSource, listener: Listener | None = None) -> Volume:
        return self._key.volume(source, listener)

    def lacks_evidence(self, source: VolumeSource) -> bool:
        return False

    def _assess(self, volume: Volume, found: FoundCells, levels: Levels | None, settings: Settings) -> Analysis:
        whole = super()._assess(volume, found, levels, settings)
        cells = (
            replace(cell, area=None, verdict=None, marginal=False, notes=(), artefact=None) for cell in whole.cells
        )
        return replace(whole, cells=tuple(cells), regions=())
