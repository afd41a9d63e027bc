"""The note on a Series that says what unit its values are in, and whether they are log returns.

pandas carries notes through arithmetic, so `5 * returns` would still claim percent. The note
therefore holds the values themselves, and counts only for those. It is plain text, because pandas
copies notes at every step and writes them to files as JSON.
"""

import base64
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats

PERCENT = "%"
STANDARD_DEVIATIONS = "sd"
_NOTE = "evtwidgets.unit"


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
    values = series.to_numpy(dtype="<f8").tobytes()
    series.attrs[_NOTE] = (unit, is_log, base64.b64encode(values).decode())
    return series


def measure_of(values: Floats, notes: Mapping[Hashable, Any]) -> Measure:
    """Return the recorded measure if the values are a selection of those noted, or a rounded slice.

    Log returns may also be summed over periods. Values that lost their sign keep only the unit.
    """
    if _NOTE not in notes:
        return Measure()
    (unit, is_log, _), noted = notes[_NOTE], _noted(notes)
    moves = values[values != 0]  # zero is a day with no trade, in any unit
    if (
        _are_rounded(values, noted)
        or (moves.size and np.isin(moves, noted).all())
        or (is_log and _are_sums(values, noted))
    ):
        return Measure(unit, bool(is_log), is_log is not None)
    return Measure(unit) if moves.size and np.isin(abs(moves), abs(noted)).all() else Measure()


def are_picked_by_sign(values: Floats, notes: Mapping[Hashable, Any]) -> bool:
    """For values with a measure: whether the noted ones had falls among them that were left out."""
    noted = _noted(notes)
    rows = np.flatnonzero(np.isin(noted, values[values != 0]))
    falls = np.count_nonzero(noted[rows[0] : rows[-1]] < 0) if rows.size else 0
    return bool(falls > max(int(np.count_nonzero(values < 0)), len(values) // 20))


def _noted(notes: Mapping[Hashable, Any]) -> Floats:
    return np.frombuffer(base64.b64decode(notes[_NOTE][-1]), "<f8")


def _are_rounded(values: Floats, noted: Floats) -> bool:
    def is_slice_of(whole: np.ndarray) -> bool:  # adding zero drops the sign of -0.0
        return (values + 0.0).tobytes() in (whole.astype(float) + 0.0).tobytes()

    if len(values) == len(noted) and np.allclose(values, noted, rtol=1e-12, atol=0):
        return True
    places = next((n for n in range(16) if np.array_equal(values, values.round(n))), 16)
    return is_slice_of(noted.round(places)) or is_slice_of(noted.astype(np.float32))


def _are_sums(values: Floats, noted: Floats) -> bool:
    """Whether, from some day on, each running total is one of the noted values' own."""
    totals, error = np.sort(np.append(0, np.cumsum(noted))), 1e-13 * np.abs(noted).sum()

    def is_total(sums: Floats) -> np.ndarray:
        return totals.searchsorted(sums - error) < totals.searchsorted(sums + error)

    ours, starts = np.cumsum(values[values != 0]), totals
    for first in ours[:3]:
        starts = starts[is_total(starts + first)]
    return len(ours) > 2 and any(is_total(start + ours).all() for start in starts)
