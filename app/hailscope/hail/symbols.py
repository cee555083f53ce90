"""How a PUP shows a hail index: its rounded size and its triangle."""

from dataclasses import dataclass

from hailscope.base.units import MM_PER_INCH
from hailscope.hail.index import nint
from hailscope.hail.settings import SymbolSettings

SMALLEST_IN = 0.5
LARGEST_IN = 4.0


@dataclass(frozen=True)
class Triangle:
    large: bool
    filled: bool


def triangle(posh: int, poh: int, settings: SymbolSettings) -> Triangle | None:
    if posh >= min(settings.large_open_posh, settings.large_filled_posh):
        return Triangle(large=True, filled=posh >= settings.large_filled_posh)
    if poh >= min(settings.small_open_poh, settings.small_filled_poh):
        return Triangle(large=False, filled=poh >= settings.small_filled_poh)
    return None


def rounded_size_in(mehs_mm: float, poh: int) -> tuple[str, float]:
    """The sign (``<``, ``>`` or none) and the quarter inches that a PUP's table prints. POH is never below POSH."""
    inches = mehs_mm / MM_PER_INCH
    rounded = nint(inches * 4) / 4
    if poh == 0:
        return "", 0.0
    if inches > LARGEST_IN + 1e-9:
        return ">", LARGEST_IN
    return ("<", SMALLEST_IN) if rounded < SMALLEST_IN else ("", rounded)


def size_text_mm(mehs_mm: float, poh: int) -> str:
    """The PUP's size in whole millimetres: ``0``, ``<13``, ``19`` … ``102``, ``>102``."""
    sign, inches = rounded_size_in(mehs_mm, poh)
    return f"{sign}{nint(inches * MM_PER_INCH)}"
