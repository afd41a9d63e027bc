"""The note on a Series that says what unit its values are in."""

import numpy as np
import pandas as pd

PERCENT = "%"
STANDARD_DEVIATIONS = "sd"

_NOTE = "evtwidgets.unit"
_DRIFT = 8


def note_unit(series: pd.Series, unit: str) -> pd.Series:
    """Record the unit on a Series of our own making."""
    series.attrs[_NOTE] = (unit, _typical_size(series))
    return series


def unit_of(series: pd.Series) -> str:
    """Return the recorded unit, or "" when there is none or it no longer holds.

    pandas carries notes through arithmetic, so `returns / 100` would still claim percent.
    The note counts only while the values keep roughly their size.
    """
    unit, size = series.attrs.get(_NOTE, ("", 0.0))
    return unit if size / _DRIFT < _typical_size(series) < size * _DRIFT else ""


def _typical_size(series: pd.Series) -> float:
    return float(np.abs(series.to_numpy()).mean())
