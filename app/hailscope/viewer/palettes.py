"""Stepped colour scales. The bundled ones are GR ``.pal`` files, read by the same code as a user's own."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import mark, tr
from hailscope.base.resources import resource_path
from hailscope.base.storage import home_folder, unreadable, write_atomically
from hailscope.formats.text import decode_text

Colour = tuple[int, int, int]

STYLES = {"pup": mark("PUP"), "nmc": mark("NMC"), "colour-blind": mark("Colour-blind safe")}
OPEN_END = -999.0
"""As the first bound: the step takes in everything below the second."""

_SCALES_OF_PRODUCTS = {
    **dict.fromkeys(("BR", "DR", "REF", "CR"), "reflectivity"),
    **dict.fromkeys(("BV", "DV", "VEL", "SRV", "SRM"), "velocity"),
    **{"SW": "width", "ZDR": "zdr", "CC": "correlation", "RHO": "correlation", "PHI": "phase", "KDP": "kdp"},
    **{"VIL": "vil", "VILD": "vil-density", "POSH": "probability"},
}
_METRES_A_SECOND = {"KT": 0.514444, "KTS": 0.514444, "KNOTS": 0.514444, "MPH": 0.44704, "KPH": 1 / 3.6, "KM/H": 1 / 3.6}
_GRADIENT_STEPS = 96


@dataclass(frozen=True)
class Palette:
    """Each colour applies from its bound up to the next. Values under the first bound are not drawn."""

    bounds: tuple[float, ...]
    colours: tuple[Colour, ...]
    folded: Colour = (124, 0, 124)
    scale: str | None = None
    """The kind of quantity that the file says it is for."""

    def steps_of(self, values: Floats | float) -> Integers:
        """−1 under the first bound."""
        return np.asarray(np.searchsorted(np.array(self.bounds, np.float32), values, side="right") - 1)


@cache
def palette_for(scale: str, style: str) -> Palette:
    """``style`` is one of `STYLES`, or the name of an imported palette. Scales that a style lacks fall back on PUP."""
    if style not in STYLES and (file := _imported_folder() / f"{style}.pal").is_file():
        imported = read_palette(file)
        if imported.scale == scale:
            return imported
    styled = resource_path("palettes", f"{scale}-{style}.pal")
    palette = read_palette(styled if styled.is_file() else resource_path("palettes", f"{scale}.pal"))
    if style != "colour-blind":
        return palette
    name = {"reflectivity": "ChaseSpectral", "velocity": "balance"}.get(scale, "viridis")
    return Palette(palette.bounds, _sampled(name, len(palette.bounds)))


def stretched_palette(low: float, high: float) -> Palette:
    """For a moment that has no scale of its own."""
    step = float(f"{max(high - low, 1e-3) / 12:.1g}")
    bounds = tuple(round(step * k, 6) for k in range(math.floor(low / step), math.floor(high / step) + 1))
    return Palette(bounds, _sampled("viridis", len(bounds)))


def imported_styles() -> list[str]:
    return sorted(file.stem for file in _imported_folder().glob("*.pal"))


def import_palette(path: Path) -> str:
    """Check a ``.pal`` file, keep a copy, and give the style's name."""
    if read_palette(path).scale is None:
        raise HailscopeError(
            tr("The palette does not name a product that Hailscope shows."),
            tr("Add a line such as “Product: BR” for reflectivity or “Product: BV” for velocity."),
            file=path,
        )
    name = f"{path.stem}-imported" if path.stem in STYLES else path.stem
    write_atomically(_imported_folder() / f"{name}.pal", path.read_bytes())
    palette_for.cache_clear()
    return name


def read_palette(path: Path) -> Palette:
    try:
        lines = decode_text(path.read_bytes(), path.name).splitlines()
    except OSError as error:
        raise unreadable(path, error) from error
    entries: list[tuple[float, Colour, Colour | None]] = []
    header = {"product": "", "units": ""}
    conversion = {"scale": 1.0, "offset": 0.0}
    folded = Palette.folded
    for number, line in enumerate(lines, 1):
        key, _, rest = line.partition(";")[0].partition(":")
        key, words = key.strip().lower(), rest.replace(",", " ").split()
        try:
            if key in ("color", "color4", "solidcolor", "solidcolor4"):
                first, second = words[1:4], words[5 if key.endswith("4") else 4 :][:3]
                end = first if key.startswith("solid") else second
                entries.append((_finite(words[0]), _colour(first), _colour(end) if end else None))
            elif key == "rf":
                folded = _colour(words[:3])
            elif key in conversion:
                conversion[key] = _finite(words[0])
            elif key in header and words:
                header[key] = words[0].upper()
        except (ValueError, IndexError):
            raise HailscopeError(
                tr("Line {number} of the palette cannot be read.", number=number),
                tr("A colour line is a value, then red, green and blue from 0 to 255."),
                file=path,
            ) from None
    if len({entry[0] for entry in entries}) < 2 or conversion["scale"] <= 0:
        raise HailscopeError(tr("This is not a GR palette."), tr("Choose a .pal file with Color lines."), file=path)
    # The file's values are in its display units: ours times its Scale, plus its Offset.
    unit = 1 / conversion["scale"] if conversion["scale"] != 1 else _METRES_A_SECOND.get(header["units"], 1.0)
    steps = _steps(sorted(entries, key=lambda entry: entry[0]))
    scale = _SCALES_OF_PRODUCTS.get(header["product"], "reflectivity" if header["units"] == "DBZ" else None)
    bounds = tuple(round((bound - conversion["offset"]) * unit, 3) for bound in steps)
    return Palette(bounds, tuple(steps.values()), folded, scale)


def _steps(entries: list[tuple[float, Colour, Colour | None]]) -> dict[float, Colour]:
    """A ``Color`` line blends to its second colour, or else to the next line's first."""
    span = entries[-1][0] - entries[0][0]
    steps = {}
    for (low, start, end), (high, following, _) in zip(entries, [*entries[1:], entries[-1]], strict=True):
        end = end or following
        count = 1 if end == start else max(1, round(_GRADIENT_STEPS * (high - low) / span))
        for share in (k / count for k in range(count)):
            red, green, blue = (round(a + (b - a) * share) for a, b in zip(start, end, strict=True))
            steps[low + (high - low) * share] = (red, green, blue)
    return steps


def _finite(word: str) -> float:
    if not abs(value := float(word)) < 1e6:
        raise ValueError(word)
    return value


def _colour(words: list[str]) -> Colour:
    red, green, blue = map(int, words)
    if not all(0 <= part <= 255 for part in (red, green, blue)):
        raise ValueError(words)
    return red, green, blue


def _sampled(name: str, count: int) -> tuple[Colour, ...]:
    import cmweather  # noqa: F401  (registers Py-ART's colour-blind-safe maps)
    from matplotlib import colormaps

    # The darkest tenth would be lost on our dark ground.
    shares = np.linspace(0.1, 0.9 if name == "balance" else 1.0, count)
    return tuple((red, green, blue) for red, green, blue, _ in colormaps[name](shares, bytes=True).tolist())


def _imported_folder() -> Path:
    return home_folder() / "palettes"
