"""Hailscope: a hail workstation for weather radar. The names in ``__all__`` are its whole public Python interface."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "HailscopeError": "base.errors",
    "Levels": "environment.levels",
    "Site": "radar.site",
    "analyze": "analysis.analyze",
    "from_pyart": "formats.foreign.convert",
    "from_xradar": "formats.foreign.convert",
    "open_volume": "formats.opening",
    "to_pyart": "formats.foreign.convert",
    "to_xradar": "formats.foreign.convert",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    """Each name is imported on first use, so that importing the package costs nothing."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
