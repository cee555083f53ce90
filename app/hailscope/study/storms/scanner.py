"""The virtual radar::

    storm = supercell(*to_xy(300, 70))
    volume = scan([storm, Clutter()], pattern=VCP11, nyquist_ms=27, seed=3)
    analysis = analyze(volume, LEVELS)

The whole volume is taken at one instant, and every sweep bears that time: with later ones, a detector that allows for
the storm's motion would make it lean. There is no attenuation, side lobe, blockage or range folding.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.environment.levels import Levels
from hailscope.radar.coding import encode
from hailscope.radar.site import Site
from hailscope.radar.volume import CORRELATION, REFLECTIVITY, VELOCITY, WIDTH, ZDR, Moment, Sweep, Volume
from hailscope.study.storms.beam import STRONG_SHEAR, Cut, Echo, Wind, mixed
from hailscope.study.storms.echoes import storm_echoes
from hailscope.study.storms.nuisances import Nuisance
from hailscope.study.storms.storm import Storm


@dataclass(frozen=True)
class Pattern:
    name: str
    elevations_deg: tuple[float, ...]
    minutes: float


VCP21 = Pattern("VCP21", (0.5, 1.45, 2.4, 3.35, 4.3, 6.0, 9.9, 14.6, 19.5), 6.0)
VCP11 = Pattern("VCP11", (0.5, 1.45, 2.4, 3.35, 4.3, 5.25, 6.2, 7.5, 8.7, 10.0, 12.0, 14.0, 16.7, 19.5), 5.0)
PATTERNS = {pattern.name: pattern for pattern in (VCP21, VCP11)}

SITE = Site("Z0000", "Simulated", 30.0, 115.0, 100.0, "S")
TIME = datetime(2024, 6, 1, 7, tzinfo=UTC)
LEVELS = Levels(4.1, 7.1)
"""At `SITE`, the −20 °C level is the one on which a storm has its area unless told otherwise."""

FAINTEST_DBZ_AT_50_KM = -7.5
NOISE_PERIOD = 20011
"""Gates. It is prime, so that no two rays have the same noise at the same range."""
STEPS = {REFLECTIVITY: 0.5, VELOCITY: 0.5, WIDTH: 0.5, ZDR: 0.0625, CORRELATION: 0.005}


def scan(
    weather: Storm | Nuisance | Sequence[Storm | Nuisance],
    site: Site = SITE,
    time: datetime = TIME,
    pattern: Pattern = VCP21,
    *,
    wind: Wind = STRONG_SHEAR,
    nyquist_ms: float | None = None,
    dual_pol: bool = True,
    noise: float = 1.0,
    seed: int = 0,
    calibration_db: float = 0.0,
    beam_width_deg: float = 0.95,
    ray_count: int = 360,
    gate_km: float = 0.25,
    reach_km: float = 230.0,
) -> Volume:
    """One volume. Velocity is aliased only if ``nyquist_ms`` is given; ``noise=1`` is 1 dB and about 1 m/s."""
    sources = weather if isinstance(weather, Sequence) else [weather]
    southern = site.lat is not None and site.lat < 0
    living = (source.at(time) for source in sources if isinstance(source, Storm))
    storms = [replace(storm, southern=southern) for storm in living if storm]
    random = np.random.default_rng(seed)
    azimuth_deg = (np.arange(ray_count) + 0.5) * 360 / ray_count
    slant_km = (np.arange(round(reach_km / gate_km)) + 0.5) * gate_km
    sweeps = []
    for elevation in pattern.elevations_deg:
        cut = Cut(elevation, azimuth_deg, slant_km, beam_width_deg, wind)
        echoes = [echo for storm in storms for echo in storm_echoes(storm, cut)]
        echo = mixed(echoes + [source.echo(cut, random) for source in sources if not isinstance(source, Storm)])
        seen = echo.dbz >= FAINTEST_DBZ_AT_50_KM + 20 * np.log10(slant_km[echo.gates % len(slant_km)] / 50)
        measured = _measured(echo, random, noise, calibration_db, nyquist_ms)
        names = STEPS if dual_pol else (REFLECTIVITY, VELOCITY, WIDTH)
        moments = {name: _moment(cut, gate_km, echo.gates[seen], measured[name][seen], STEPS[name]) for name in names}
        sweeps.append(Sweep(elevation, time, moments, nyquist_ms))
    return Volume(
        site, time, tuple(sweeps), "simulated", scan_name=pattern.name, beam_width_deg=beam_width_deg, simulated=True
    )


def _measured(
    echo: Echo, random: np.random.Generator, noise: float, calibration_db: float, nyquist_ms: float | None
) -> dict[str, Floats]:
    # A gate's noise does not depend on the weather, so near twins differ only where they are meant to.
    errors = noise * random.standard_normal((5, NOISE_PERIOD), np.float32)[:, echo.gates % NOISE_PERIOD]
    # Estimates scatter more where the spectrum is broad or the two polarisations agree poorly.
    velocity = echo.velocity_ms + errors[1] * (0.6 + 0.2 * echo.width_ms)
    disorder = 1 - echo.correlation
    return {
        REFLECTIVITY: echo.dbz + calibration_db + errors[0],
        VELOCITY: velocity if nyquist_ms is None else (velocity + nyquist_ms) % (2 * nyquist_ms) - nyquist_ms,
        WIDTH: np.abs(echo.width_ms + 0.5 * errors[2]),
        ZDR: np.clip(echo.zdr_db + errors[3] * (0.2 + 1.5 * disorder), -7.5, 7.5),
        CORRELATION: np.clip(echo.correlation + errors[4] * (0.003 + 0.2 * disorder), 0.05, 1),
    }


def _moment(cut: Cut, gate_km: float, gates: Integers, values: Floats, step: float) -> Moment:
    codes, coding = encode(values, step=step)
    shape = len(cut.azimuth_deg), len(cut.slant_km)
    elevations = np.full(shape[0], cut.elevation_deg)
    load = partial(_spread, shape, gates, codes)
    return Moment(cut.azimuth_deg, elevations, gate_km / 2, gate_km, shape[1], coding, load)


def _spread(shape: tuple[int, int], gates: Integers, codes: Integers) -> Integers:
    whole = np.zeros(shape, codes.dtype)
    whole.ravel()[gates] = codes
    return whole
