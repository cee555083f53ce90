"""Adaptable parameters, declared once so that validation, profiles and the settings dialog all follow."""

from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any

from hailscope.base.errors import HailscopeError
from hailscope.base.i18n import tr

Value = bool | int | float | tuple[float, ...]


@dataclass(frozen=True)
class Parameter:
    """The default's type is the parameter's: a switch, a whole number, a number, or a fixed count of numbers."""

    name: str
    default: Value
    label: str
    """Marked English; show it through `tr`."""
    low: float
    high: float
    unit: str

    def checked(self, value: object) -> Value:
        """The value in this parameter's own type, or a refusal that names the parameter."""
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise self._refusal(value, tr("Give true or false."))
            return value
        if isinstance(self.default, tuple):
            if not isinstance(value, list | tuple) or len(value) != len(self.default):
                raise self._refusal(value, tr("Give a list of {count} numbers.", count=len(self.default)))
            return tuple(float(self._number(item)) for item in value)
        number = self._number(value)
        if isinstance(self.default, float):
            return float(number)
        if number != int(number):
            raise self._refusal(value, tr("Give a whole number."))
        return int(number)

    def _number(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not self.low <= value <= self.high:
            raise self._refusal(value, tr("Give a number from {low:g} to {high:g}.", low=self.low, high=self.high))
        return value

    def _refusal(self, value: object, remedy: str) -> HailscopeError:
        shown = {"label": tr(self.label), "name": self.name, "value": repr(value)[:60]}
        return HailscopeError(tr("“{label}” ({name}) cannot be {value}.", **shown), remedy)


def parameter(default: Value, label: str, low: float = 0, high: float = 1, unit: str = "") -> Any:
    """Declare a field of a `Section`. The range is inclusive; a switch needs none."""
    return field(default=default, metadata={"declared": (default, label, low, high, unit)})


@dataclass(frozen=True)
class Section:
    """A group of parameters. One that exists is valid; a subclass adds its cross-checks in `check`."""

    def __post_init__(self) -> None:
        for declared in self.parameters():
            object.__setattr__(self, declared.name, declared.checked(getattr(self, declared.name)))
        self.check()

    @classmethod
    @cache
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(Parameter(item.name, *item.metadata["declared"]) for item in fields(cls))

    def check(self) -> None:
        """Refuse values that are each in range but do not fit together."""

    def require_below(self, lower: str, upper: str) -> None:
        if getattr(self, lower) >= getattr(self, upper):
            raise HailscopeError(
                tr("{lower} must be below {upper}.", lower=self._named(lower), upper=self._named(upper)),
                tr("Change one of the two."),
            )

    def require_rising(self, name: str) -> None:
        values = getattr(self, name)
        if list(values) != sorted(set(values)):
            raise HailscopeError(
                tr("The values of {name} must rise from first to last.", name=self._named(name)),
                tr("Put them in order, with no repeats."),
            )

    def _named(self, name: str) -> str:
        label = next(declared.label for declared in self.parameters() if declared.name == name)
        return f"“{tr(label)}” ({name})"
