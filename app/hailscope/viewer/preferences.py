"""How the user likes the window. It is remembered between runs, and changes no result."""

import math
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from hailscope.base.i18n import mark
from hailscope.base.storage import damaged_document, home_folder, read_document, write_document

KIND, VERSION = "hailscope-preferences", 1

LAYERS = {
    "boundaries": mark("Boundaries and coasts"),
    "towns": mark("Place names"),
    "own": mark("The office's own maps and places"),
    "rings": mark("Range rings"),
    "cells": mark("Cell IDs and hail triangles"),
    "areas": mark("Areas on the CAPPI"),
    "circulations": mark("Mesocyclones and TVS"),
    "tracks": mark("Tracks"),
    "official": mark("Operational products"),
    "reports": mark("Ground reports"),
}


@dataclass(frozen=True)
class Preferences:
    language: str = ""
    """Empty follows the system."""
    zone: str = ""
    """Empty is Beijing time for CINRAD, and UTC for the rest."""
    palette: str = "pup"
    smooth: bool = False
    cut_off: bool = False
    cut_off_dbz: float = 15.0
    hidden_layers: tuple[str, ...] = ()
    pane_count: int = 2
    products: tuple[str, ...] = ("DBZH", "CAPPI", "VRADH", "VIL")
    loop_frames_a_second: float = 3.0
    window: tuple[str, ...] = ()
    """The window's geometry and splitters, as Qt writes them."""
    folder: str = ""
    """Where the last file was opened."""


def load_preferences() -> Preferences:
    path = _path()
    if not path.exists():
        return Preferences()
    document = read_document(path, KIND, VERSION)
    values: dict[str, Any] = {}
    for field in fields(Preferences):
        value = document.get(field.name, field.default)
        if isinstance(field.default, tuple) and isinstance(value, list) and all(type(each) is str for each in value):
            value = tuple(value)
        elif isinstance(field.default, float) and type(value) is int:
            value = float(value)
        if type(value) is not type(field.default):
            raise damaged_document(path, KIND)
        values[field.name] = value
    preferences = Preferences(**values)
    if preferences.pane_count not in (1, 2, 4) or len(preferences.products) != 4:
        raise damaged_document(path, KIND)
    if not (0 < preferences.loop_frames_a_second <= 100 and math.isfinite(preferences.cut_off_dbz)):
        raise damaged_document(path, KIND)
    try:
        ZoneInfo(preferences.zone or "UTC")
    except (KeyError, ValueError, OSError):
        raise damaged_document(path, KIND) from None
    return preferences


def save_preferences(preferences: Preferences) -> None:
    write_document(_path(), KIND, VERSION, asdict(preferences))


def _path() -> Path:
    return home_folder() / "preferences.json"
