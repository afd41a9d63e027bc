"""A period chosen by the traits `start` and `end`, and a view chosen by `zoom`."""

from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import numbers, time_values
from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.dates import is_dated, is_intraday, label_text
from evtwidgets.core.inputs.periods import period_rows

_FEWEST_ROWS, _FEWEST_IN_VIEW = 20, 5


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


def period_code(data: pd.Series, start: Any, end: Any) -> str:
    """Return the subscript that selects the period from a Series."""
    rows, labels = period_rows(data, start, end), data.index
    if rows == slice(0, len(labels)):
        return ""
    if not is_dated(labels):
        return f"[{rows.start}:{rows.stop}]"
    write = str if is_intraday(labels) else label_text  # a bare day would count whole
    return f".loc[{write(labels[rows.start])!r}:{write(labels[rows.stop - 1])!r}]"


def decades(labels: pd.Index) -> dict[str, tuple[Any, Any]]:
    """Return the whole sample, and each decade of which it holds at least half."""
    periods: dict[str, tuple[Any, Any]] = {"All": (None, None)}
    if is_dated(labels) and labels[-1].year - labels[0].year >= 12:
        for year in range(labels[0].year // 10 * 10, labels[-1].year + 1, 10):
            if labels[labels.year // 10 == year // 10].year.nunique() >= 5:
                periods[f"{year}s"] = (str(year), str(year + 9))
    return periods


def zoom_window(labels: pd.Index, zoom: tuple[Any, Any] | None) -> tuple[float, float] | None:
    """Return the trait `zoom` in the numbers of a time axis."""
    if zoom is None:
        return None
    times = numbers(time_values(labels)[period_rows(labels, *zoom)])
    margin = 0.01 * (times[-1] - times[0]) or 0.5
    return times[0] - margin, times[-1] + margin


def swept_zoom(labels: pd.Index, window: tuple[float, float] | None) -> tuple[Any, Any] | None:
    """Return the trait `zoom` for a stretch of a time axis. It holds a few values at least."""
    if window is None:
        return None
    first, stop = np.searchsorted(numbers(time_values(labels)), window).tolist()
    first = max(0, min(first, stop - _FEWEST_IN_VIEW))
    last = min(max(stop, first + _FEWEST_IN_VIEW), len(labels)) - 1
    if (first, last) == (0, len(labels) - 1):
        return None
    return (
        (label_text(labels[first]), label_text(labels[last])) if is_dated(labels) else (first, last)
    )
