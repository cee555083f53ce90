"""Py-ART's table of NEXRAD and TDWR sites, for the old files that carry no position."""

import re
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

from hailscope.formats.headers import believed_site
from hailscope.radar.site import Site

FOOT_M = 0.3048


def station(code: str) -> Site | None:
    """A site as tabled. Its height is that of the ground, and unknown where the table holds a missing-value code."""
    row = _table_module().NEXRAD_LOCATIONS.get(code)
    if row is None:
        return None
    band = "C" if code.startswith("T") and code != "TJUA" else "S"
    return believed_site(code, None, row["lat"], row["lon"], round(row["elev"] * FOOT_M), band)


def code_in(name: str) -> str | None:
    """The tabled code in a file's name, if there is exactly one."""
    codes = {word for word in re.findall(r"[A-Z]+", name.upper()) if len(word) == 4 and station(word)}
    return codes.pop() if len(codes) == 1 else None


@cache
def _table_module() -> ModuleType:
    # Importing Py-ART takes seconds, and its own look-up converts the shared table's heights again on every call.
    # The table's module needs nothing else, so load a private copy where it exists as a file.
    package = find_spec("pyart")
    folders = [str(Path(folder, "io")) for folder in (package and package.submodule_search_locations) or ()]
    spec = PathFinder.find_spec("nexrad_common", folders)
    if spec is None or spec.loader is None:
        return import_module("pyart.io.nexrad_common")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
