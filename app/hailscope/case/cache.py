"""Keeping the most recently used things within a memory budget."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Container, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

MOST_HELD = 400
"""However small they are, so that a long shift does not fill the budget with what nobody will ask for again."""


class BudgetCache(Generic[Key, Value]):
    """Safe between threads, and two that want the same thing make it once. The newest is kept whatever its size."""

    def __init__(self, budget_bytes: int, size_of: Callable[[Value], int]) -> None:
        self._budget_bytes = budget_bytes
        self._size_of = size_of
        self._held: OrderedDict[Key, Value] = OrderedDict()
        self._making: set[Key] = set()
        self._changed = threading.Condition()

    def get(self, key: Key, make: Callable[[], Value]) -> Value:
        with self._changed:
            self._changed.wait_for(lambda: key not in self._making)
            if key in self._held:
                self._held.move_to_end(key)
                return self._held[key]
            self._making.add(key)
        try:
            value = make()
            with self._changed:
                self._held[key] = value
                self._trim()
            return value
        finally:
            with self._changed:
                self._making.discard(key)
                self._changed.notify_all()

    def keep_only(self, keys: Container[Key]) -> None:
        with self._changed:
            for key in [key for key in self._held if key not in keys]:
                del self._held[key]

    def clear(self) -> None:
        with self._changed:
            self._held.clear()

    def _trim(self) -> None:
        # Sizes are taken afresh, because a volume grows as its moments are decoded.
        total = sum(map(self._size_of, self._held.values()))
        while (total > self._budget_bytes and len(self._held) > 1) or len(self._held) > MOST_HELD:
            total -= self._size_of(self._held.popitem(last=False)[1])
