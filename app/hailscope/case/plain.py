"""Dataclasses to plain JSON values and back, checked against their annotations."""

import math
from dataclasses import fields, is_dataclass
from datetime import UTC, datetime
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

Stored = TypeVar("Stored")

_hints = cache(get_type_hints)


def to_plain(value: Any) -> Any:
    """Times are ISO 8601 in UTC, and NaN is null."""
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        return to_plain(value.tolist())
    if isinstance(value, tuple | list):
        return [to_plain(each) for each in value]
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")
    return None if isinstance(value, float) and not math.isfinite(value) else value


def from_plain(kind: type[Stored], value: Any, **ready: Any) -> Stored:
    """Raises `ValueError` for a value of another shape. A missing key takes its default, and a strange one is ignored.

    ``ready`` gives fields that the caller has built itself.
    """
    try:
        return _built(kind, value, **ready)
    except (TypeError, OverflowError) as error:
        raise ValueError(error) from error


def _built(kind: Any, value: Any, **ready: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        for part in parts:
            try:
                return _built(part, value)
            except (ValueError, TypeError):
                continue
    elif origin is Literal:
        if value in parts:
            return value
    elif origin is tuple and isinstance(value, list):
        kinds = parts[:1] * len(value) if parts[-1] is Ellipsis else parts
        return tuple(_built(*pair) for pair in zip(kinds, value, strict=True))
    elif isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        hints = {name: hint for name, hint in _hints(kind).items() if name in value and name not in ready}
        return kind(**{name: _built(hint, value[name]) for name, hint in hints.items()}, **ready)
    elif kind is datetime:
        time = datetime.fromisoformat(value)
        if time.tzinfo and 1900 < time.year < 9000:
            return time.astimezone(UTC)
    elif kind is float:
        if type(value) in (int, float) and math.isfinite(value):
            return float(value)
    elif isinstance(kind, type) and issubclass(kind, Enum):
        return kind(value)
    elif type(value) is (origin or kind):
        return value
    raise ValueError(f"not a {kind}")
