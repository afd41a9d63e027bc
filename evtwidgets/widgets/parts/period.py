"""A period chosen by `start` and `end` traits."""

from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.dates import is_dated, label_text
from evtwidgets.core.inputs.periods import period_rows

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


def decades(labels: pd.Index) -> dict[str, tuple[Any, Any]]:
    """Return the whole sample, and each decade of which it holds at least half."""
    periods: dict[str, tuple[Any, Any]] = {"All": (None, None)}
    if is_dated(labels) and labels[-1].year - labels[0].year >= 12:
        for year in range(labels[0].year // 10 * 10, labels[-1].year + 1, 10):
            if labels[labels.year // 10 == year // 10].year.nunique() >= 5:
                periods[f"{year}s"] = (str(year), str(year + 9))
    return periods
