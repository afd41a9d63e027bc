"""The note on a Series that says what unit its values are in, and whether they are log returns.

pandas carries notes through arithmetic, so `5 * returns` would still claim percent. The note
therefore holds a fingerprint of the values, and counts only while they match it. It is plain
text and numbers, because pandas copies notes at every step and writes them to files as JSON.
"""

import base64
import math
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats

PERCENT = "%"
STANDARD_DEVIATIONS = "sd"
_NOTE = "evtwidgets.measure"
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Measure(NamedTuple):
    unit: str = ""
    is_log: bool = False
    are_returns: bool = False

    @property
    def returns_in(self) -> str | None:
        """The key of `RETURN_UNITS`, if the values are known to be returns."""
        if not self.are_returns:
            return None
        return ("simple " if not self.is_log else "") + ("percent" if self.unit else "decimal")


class ReturnUnit(NamedTuple):
    whole: float
    is_log: bool

    @property
    def compounding(self) -> float:
        """The c in total + r (1 + c total), which adds a day's return r to a period's."""
        return 0.0 if self.is_log else 1 / self.whole


RETURN_UNITS = {
    "percent": ReturnUnit(100, True),
    "decimal": ReturnUnit(1, True),
    "simple percent": ReturnUnit(100, False),
    "simple decimal": ReturnUnit(1, False),
}


def note_unit(series: pd.Series, unit: str, *, is_log: bool | None = None) -> pd.Series:
    """Record the unit on a Series of our own making. `is_log` is for returns of a known kind."""
    values = series.to_numpy(dtype=float)
    seen = np.zeros(8 * max(128, len(values) // 2), dtype=bool)
    seen[_slots(values, len(seen))] = True
    marks = base64.b64encode(np.packbits(seen).tobytes()).decode()
    totals = len(values), float(np.abs(values).sum()), float(values.sum())
    series.attrs[_NOTE] = (unit, is_log, *totals, marks)
    return series


def measure_of(values: Floats, notes: Mapping[Hashable, Any]) -> Measure:
    """Return the recorded measure if the values are the same, rounded, summed or a selection."""
    if _NOTE not in notes:
        return Measure()
    unit, is_log, count, size, total, marks = notes[_NOTE]
    seen = np.unpackbits(np.frombuffer(base64.b64decode(marks), np.uint8))
    moves = values[values != 0]
    holds = (
        (len(moves) > 0 and seen[_slots(moves, len(seen))].mean() > 0.9)
        or (len(values) == count and math.isclose(np.abs(values).sum(), size, rel_tol=0.005))
        or (is_log and math.isclose(values.sum(), total, rel_tol=1e-9))
    )
    return Measure(unit, bool(is_log), is_log is not None) if holds else Measure()


def _slots(values: Floats, count: int) -> np.ndarray:
    return (np.abs(values).view(np.uint64) * _MIXER >> np.uint64(32)) % np.uint64(count)
