"""How far the measured area at −20 °C departs from the true one with range, scan pattern and calibration.

``python -m hailscope.study.sampling FIGURE.png`` draws the figure of docs/simulation.md and prints its numbers.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.base.storage import replacing
from hailscope.hail.trust import range_caution
from hailscope.radar.geometry import beam_through, to_xy
from hailscope.study.storms.measure import miscalibrated_areas_km2
from hailscope.study.storms.scanner import PATTERNS, Pattern, scan
from hailscope.study.storms.storm import Storm

TRUE_KM2 = 100.0
PEAKS_DBZ = (60.0, 64.0, 68.0)
TOPS_OVER_LEVEL_KM = (4.0, 5.0, 6.5, 8.0)
RANGES_KM = tuple(range(15, 226, 5))
LEVELS_ARL_KM = (5.5, 7.0, 8.5)
DRAWN_LEVEL_KM = 7.0
ERRORS_DB = (-1.0, 0.0, 1.0)
CORE_REACH_KM = 12.0


@dataclass(frozen=True, eq=False)
class Trial:
    """Twelve storms, weak to intense and low to tall, that all truly have 100 km², placed at each of some ranges."""

    pattern: Pattern
    level_arl_km: float
    ranges_km: Sequence[float]
    areas_km2: dict[float, Floats]
    """For each calibration error, what the area rule measures: ranges by storms."""

    @property
    def cautioned(self) -> Mask:
        return _cautioned(self.pattern, self.level_arl_km, self.ranges_km)


def _cautioned(pattern: Pattern, level_arl_km: float, ranges_km: Sequence[float]) -> Mask:
    return np.array([bool(range_caution(km, level_arl_km, pattern.elevations_deg)) for km in ranges_km])


def run_trial(pattern: Pattern, level_arl_km: float, ranges_km: Sequence[float]) -> Trial:
    areas = np.array([list(_areas_km2(pattern, level_arl_km, km)) for km in ranges_km])
    return Trial(pattern, level_arl_km, ranges_km, dict(zip(ERRORS_DB, np.moveaxis(areas, -1, 0), strict=True)))


def _areas_km2(pattern: Pattern, level_arl_km: float, range_km: float) -> Iterator[list[float]]:
    tilts = _tilts_near_level(pattern, range_km, level_arl_km)
    for seed, (peak_dbz, depth_km) in enumerate(product(PEAKS_DBZ, TOPS_OVER_LEVEL_KM)):
        x_km, y_km = map(float, to_xy(15 + 30.3 * seed, range_km))
        storm = Storm(x_km, y_km, TRUE_KM2, level_arl_km, peak_dbz, level_arl_km + depth_km, seed=seed)
        volume = scan(storm, pattern=tilts, dual_pol=False, seed=seed, reach_km=range_km + 2 * CORE_REACH_KM)
        yield miscalibrated_areas_km2(volume, level_arl_km, ERRORS_DB)


def _tilts_near_level(pattern: Pattern, range_km: float, level_arl_km: float) -> Pattern:
    """The other tilts have no part in the CAPPI of the core, and would take most of the time."""
    bounds_deg, _ = beam_through([range_km + CORE_REACH_KM, max(range_km - CORE_REACH_KM, 1)], level_arl_km)
    first, last = np.searchsorted(pattern.elevations_deg, bounds_deg)
    return replace(pattern, elevations_deg=pattern.elevations_deg[max(first - 1, 0) : last + 1])


def run_trials() -> list[Trial]:
    return [
        run_trial(pattern, level, RANGES_KM if level == DRAWN_LEVEL_KM else RANGES_KM[::3])
        for pattern, level in product(PATTERNS.values(), LEVELS_ARL_KM)
    ]


def _drawn(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.level_arl_km == DRAWN_LEVEL_KM]


def summary(trials: Sequence[Trial]) -> Iterator[str]:
    def describe(name: str, areas: Floats) -> str:
        low, median, high = np.percentile(areas, [25, 50, 75])
        lost = np.mean(areas < 0.75 * TRUE_KM2)
        return f"{name}: median {median:.0f} km², middle half {low:.0f}–{high:.0f}, under 75 km² {lost:.0%}"

    for trial in _drawn(trials):
        name, ranges = trial.pattern.name, np.array(trial.ranges_km)
        for near, far in ((30, 45), (50, 55), (60, 150), (155, 200), (205, 225)):
            yield describe(f"{name}, {near}–{far} km", trial.areas_km2[0][(ranges >= near) & (ranges <= far)])
        for error, areas in trial.areas_km2.items():
            yield describe(f"{name}, no caution, {error:+.0f} dB", areas[~trial.cautioned])
        yield f"{name}, caution at {ranges[trial.cautioned].tolist()} km"
    areas = np.concatenate([trial.areas_km2[0] for trial in trials])
    cautioned = np.concatenate([trial.cautioned for trial in trials])
    yield describe("All levels and patterns, no caution", areas[~cautioned])
    yield describe("All levels and patterns, caution", areas[cautioned])


def draw(trials: Sequence[Trial], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.6), layout="constrained")
    panels = figure.subplots(1, len(PATTERNS), sharey=True)
    for panel, trial in zip(panels, _drawn(trials), strict=True):
        pattern, fine_km = trial.pattern, np.arange(0, RANGES_KM[-1], 0.25).tolist()
        cautioned = _cautioned(pattern, DRAWN_LEVEL_KM, fine_km)
        panel.fill_between(fine_km, 0, 140, where=cautioned, color="0.9", linewidth=0, label="Caution on the card")
        panel.axhline(TRUE_KM2, color="black", linewidth=1, label="True area")
        low, median, high = np.percentile(trial.areas_km2[0], [25, 50, 75], axis=1)
        panel.plot(trial.ranges_km, median, color="#0b5394", linewidth=2.2, label="Median storm")
        panel.fill_between(trial.ranges_km, low, high, color="#0b5394", alpha=0.25, linewidth=0, label="Middle half")
        for error, style, label in ((1, "--", "Radar 1 dB high"), (-1, ":", "Radar 1 dB low")):
            panel.plot(trial.ranges_km, np.median(trial.areas_km2[error], axis=1), style, color="#c55a11", label=label)
        title = f"{pattern.name} ({len(pattern.elevations_deg)} tilts)"
        panel.set(title=title, xlabel="Range (km)", xlim=(0, RANGES_KM[-1]), ylim=(0, 140))
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Measured area at or above 55 dBZ (km²)")
    figure.suptitle(f"Simulated cores of {TRUE_KM2:.0f} km², with −20 °C at {DRAWN_LEVEL_KM:.0f} km above the radar")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    with replacing(path) as temporary:
        figure.savefig(temporary, format="png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", type=Path, nargs="?", help="the PNG file to draw; without it, only the numbers")
    figure = parser.parse_args().figure
    trials = run_trials()
    print(*summary(trials), sep="\n")
    if figure:
        draw(trials, figure)


if __name__ == "__main__":
    main()
