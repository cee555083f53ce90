"""What the table of actions is made of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], bool] | None = None
    short: str = ""
    """On a button."""


@dataclass(frozen=True)
class Menu:
    title: str
    items: "list[Action | Menu | None]"
    """``None`` is a separator."""

    def actions(self) -> Iterator[Action]:
        for item in self.items:
            if item is not None:
                yield from item.actions() if isinstance(item, Menu) else [item]
