"""What a gate's compact integer code stands for."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import numpy as np

from hailscope.base.arrays import Floats, Integers, Mask


class Gate(IntEnum):
    """The four things a radar can say of a gate. Only ``EMPTY`` means that it looked and saw nothing."""

    VALUE = 0
    EMPTY = 1
    FOLDED = 2
    UNOBSERVED = 3


@dataclass(frozen=True, eq=False)
class Coding:
    """Two tables indexed by code: the physical value (NaN unless the state is ``VALUE``) and the `Gate` state."""

    values: Floats
    states: Integers

    @staticmethod
    def linear(
        gain: float,
        offset: float,
        *,
        size: int = 256,
        empty: Iterable[int] = (0,),
        folded: Iterable[int] = (),
        unobserved: Iterable[int] = (),
    ) -> "Coding":
        """value = gain · code + offset, apart from the listed codes. Equal codings are one shared object."""
        return _linear(gain, offset, size, tuple(empty), tuple(folded), tuple(unobserved))

    def read(self, code: int) -> tuple[Gate, float | None]:
        """The state of one code, and its value if it has one."""
        state = Gate(int(self.states[code]))
        return state, float(self.values[code]) if state == Gate.VALUE else None

    def filled(self, *, empty: float, unknown: float) -> Floats:
        """The value table with stand-ins for empty gates, and for folded or unobserved ones."""
        stand_in = np.where(self.states == Gate.EMPTY, np.float32(empty), np.float32(unknown))
        return np.where(self.states == Gate.VALUE, self.values, stand_in)


@lru_cache(maxsize=128)
def _linear(
    gain: float, offset: float, size: int, empty: tuple[int, ...], folded: tuple[int, ...], unobserved: tuple[int, ...]
) -> Coding:
    states = np.zeros(size, np.uint8)
    for state, codes in ((Gate.UNOBSERVED, unobserved), (Gate.FOLDED, folded), (Gate.EMPTY, empty)):
        states[[code for code in codes if 0 <= code < size]] = state
    with np.errstate(over="ignore", invalid="ignore"):
        values = (np.arange(size) * gain + offset).astype(np.float32)
    states[(states == Gate.VALUE) & ~np.isfinite(values)] = Gate.UNOBSERVED
    values[states != Gate.VALUE] = np.nan
    values.flags.writeable = states.flags.writeable = False
    return Coding(values, states)


def encode(values: Floats, *, step: float, unobserved: Mask | None = None) -> tuple[Integers, Coding]:
    """Pack physical values into two-byte codes, rounded to ``step`` and held within ±32000 steps. NaN is empty."""
    zero = 32768
    finite = np.isfinite(values)
    steps = np.clip(np.rint(np.where(finite, values, 0) / step), -32000, 32000)
    codes = np.where(finite, steps + zero, 0).astype(np.uint16)
    if unobserved is not None:
        codes[unobserved] = 2
    return codes, Coding.linear(step, -zero * step, size=65536, empty=(0,), folded=(1,), unobserved=(2,))
