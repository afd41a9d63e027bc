"""A period chosen by `start` and `end` traits."""

from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.core.series import is_dated, label_text, period_rows

_FEWEST_ROWS = 20


def dragged_bound(labels: pd.Index, trait: str, value: Any, start: Any, end: Any) -> str | int:
    """Return the trait's value for a dragged end, which stops short of the other end."""
    try:
        rows = period_rows(labels, start, end)
    except DataError:
        rows = slice(0, len(labels))
    at = labels.searchsorted(value) if is_dated(labels) else round(value)
    at = (
        min(at, rows.stop - _FEWEST_ROWS)
        if trait == "start"
        else max(at, rows.start + _FEWEST_ROWS)
    )
    at = int(np.clip(at, 0, len(labels) - 1))
    return label_text(labels[at]) if is_dated(labels) else at


def period_code(labels: pd.Index, start: Any, end: Any) -> str:
    """Return the subscript that selects the period from a Series."""
    rows = period_rows(labels, start, end)
    if rows == slice(0, len(labels)):
        return ""
    if not is_dated(labels):
        return f"[{rows.start}:{rows.stop}]"
    return f".loc[{label_text(labels[rows.start])!r}:{label_text(labels[rows.stop - 1])!r}]"
