"""Physical values as two-byte codes, for formats that store floats."""

import numpy as np

from hailscope.base.arrays import Floats, Integers
from hailscope.radar import volume as names
from hailscope.radar.coding import Coding, Gate, encode

_MOST_STEPS = 32000
_STEPS = {names.CORRELATION: 0.0001, "SQIH": 0.0001, names.PHASE: 0.02, "UPHIDP": 0.02, names.ZDR: 0.001}


def packed(moment_name: str, values: Floats, states: Integers | None = None) -> tuple[Integers, Coding]:
    """Two-byte codes for physical values, at a step that suits the quantity. NaN is empty unless ``states`` differs."""
    step = _STEPS.get(moment_name, 0.01)
    with np.errstate(over="ignore", invalid="ignore"):
        # No radar measures such values. They are undeclared fill, which must not be clipped into a strong echo.
        codes, coding = encode(values, step=step, unobserved=np.abs(values) > _MOST_STEPS * step)
    if states is not None:
        for state in (Gate.EMPTY, Gate.FOLDED, Gate.UNOBSERVED):
            codes[states == state] = np.argmax(coding.states == state)
    return codes, coding
