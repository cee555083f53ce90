"""The bounded weak echo region: a vault of weak echo, walled and roofed by strong echo. The detector is our own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hailscope.base.arrays import Floats, Mask
from hailscope.base.i18n import tr
from hailscope.cells.cell import Cell
from hailscope.hail.finding import Finding, Sighting, State
from hailscope.hail.signatures.block import STEP_KM, Block
from hailscope.hail.signatures.places import hull, on_tilt, owner, unseen_above
from hailscope.hail.signatures.settings import EvidenceSettings
from hailscope.hail.signatures.wer import SEEN_TO_ARL_KM, TO_CELL_KM, patches
from hailscope.hail.signatures.wording import Blind, unknown
from hailscope.radar.volume import REFLECTIVITY, Volume

VAULT_ARL_KM = (3.0, 10.0)
AREA_KM2 = (2.0, 80.0)
WALL_WITHIN_KM = 6.0
DIRECTIONS, FEWEST_WALLS = 16, 14
"""With fewer directions, or fewer walls, the gaps between neighbouring cores pass."""
ROOFED_SHARE = 0.5
UNIT = "dB"


@dataclass(frozen=True, eq=False)
class Vault:
    tilt: int
    where: Mask
    height_arl_km: float
    least_dbz: float
    wall_dbz: float
    roof_dbz: float

    @property
    def contrast_db(self) -> float:
        return self.wall_dbz - self.least_dbz


def bwer_finding(
    index: int, cells: Sequence[Cell], block: Block, volume: Volume, settings: EvidenceSettings
) -> Finding:
    cell, limit = cells[index], settings.bwer_contrast_db
    around = on_tilt(cell, volume, 5.0)
    if cell.range_km > settings.bwer_range_km:
        return unknown(Blind.OUT_OF_RANGE, limit=limit, unit=UNIT, sighting=around)

    def ours(vault: Vault) -> bool:
        x, y = (float(axis.mean()) for axis in block.points_km(vault.where, vault.tilt))
        return owner(cells, x, y, vault.height_arl_km, TO_CELL_KM) == index

    vaults = [vault for tilt in range(len(block.dbz) - 1) for vault in _vaults(block, tilt, settings) if ours(vault)]
    if vaults:
        return _present(vaults, block, limit)
    if cell.top_on_highest and cell.ceiling_arl_km < SEEN_TO_ARL_KM:
        return unknown(unseen_above(cell, volume), limit=limit, unit=UNIT, sighting=around)
    explanation = tr("No tilt between 3 and 10 km shows weak echo that is walled and roofed by strong echo.")
    return Finding(State.ABSENT, tr("No vault"), limit=limit, unit=UNIT, sighting=around, explanation=explanation)


def _vaults(block: Block, tilt: int, settings: EvidenceSettings) -> Iterator[Vault]:
    dbz, heights = block.dbz[tilt], block.heights_arl_km[tilt]
    in_layer = (heights >= VAULT_ARL_KM[0]) & (heights <= VAULT_ARL_KM[1])
    if not (in_layer & (dbz >= settings.bwer_wall_dbz)).any():
        return
    wall, roof = _walls_dbz(dbz), np.nan_to_num(block.dbz[tilt + 1 :]).max(axis=0)
    walled = in_layer & (wall >= settings.bwer_wall_dbz) & (wall - dbz >= settings.bwer_contrast_db)
    roofed = (roof >= settings.wer_roof_dbz) & (roof - dbz >= settings.bwer_contrast_db)
    for part in patches(walled):
        if AREA_KM2[0] <= part.sum() * STEP_KM**2 <= AREA_KM2[1] and roofed[part].mean() >= ROOFED_SHARE:
            at = np.where(part & roofed, wall - dbz, 0).argmax()
            yield Vault(tilt, part, *(float(each.flat[at]) for each in (heights, dbz, wall, roof)))


def _walls_dbz(dbz: Floats) -> Floats:
    """For each point, the reflectivity that it meets within reach in enough directions."""
    reach, size = round(WALL_WITHIN_KM / STEP_KM), len(dbz)
    padded = np.pad(np.nan_to_num(dbz), reach)
    met = np.zeros((DIRECTIONS, size, size), np.float32)
    steps = np.outer(np.exp(2j * np.pi * np.arange(DIRECTIONS) / DIRECTIONS), np.arange(1, reach + 1)).round()
    for strongest, line in zip(met, steps.tolist(), strict=True):
        for step in line:
            row, column = reach + int(step.imag), reach + int(step.real)
            np.maximum(strongest, padded[row : row + size, column : column + size], out=strongest)
    return np.sort(met, axis=0)[-FEWEST_WALLS]


def _present(vaults: Sequence[Vault], block: Block, limit_db: float) -> Finding:
    vault = max(vaults, key=lambda vault: vault.contrast_db)
    x, y = block.points_km(vault.where, vault.tilt)
    elevation = block.elevations_deg[vault.tilt]
    return Finding(
        State.PRESENT,
        tr("{contrast:.0f} dB vault at {tilt:.1f}°", contrast=vault.contrast_db, tilt=elevation),
        value=round(vault.contrast_db, 1),
        limit=limit_db,
        unit=UNIT,
        x_km=float(x.mean()),
        y_km=float(y.mean()),
        sighting=Sighting(REFLECTIVITY, hull(x, y, 2 * STEP_KM), elevation_deg=elevation),
        details={
            "elevation_deg": round(elevation, 2),
            "height_arl_km": round(vault.height_arl_km, 2),
            "area_km2": len(x) * STEP_KM**2,
            "least_dbz": round(vault.least_dbz, 1),
            "roof_dbz": round(vault.roof_dbz, 1),
            "tilts": len({each.tilt for each in vaults}),
        },
        explanation=tr(
            "{height:.1f} km above the radar, {least:.0f} dBZ has walls of {wall:.0f} and a roof of {roof:.0f} dBZ.",
            height=vault.height_arl_km,
            least=vault.least_dbz,
            wall=vault.wall_dbz,
            roof=vault.roof_dbz,
        ),
    )
