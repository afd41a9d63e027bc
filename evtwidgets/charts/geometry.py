"""Marks as paths on the live renderer's fixed square.

Every value that breaks bqplot (infinity, NaN in a scatter, zero on a log scale, NaT, large
integers, time zones) ends here: it only ever sees floats near the range 0 to SPAN, and NaN gaps.
"""

import numpy as np

from evtwidgets.charts.axis import Axis
from evtwidgets.charts.description import (
    Band,
    Bars,
    Chart,
    Columns,
    Line,
    Mark,
    Points,
    Rule,
    Spans,
)
from evtwidgets.core.arguments import Floats

SPAN = 10_000
_FAR = 20
_COLUMNS = 900
_CELLS = {1: 600, 2: 300, 3: 200}
_ROWS = 130
_STEMS_UP_TO = 400


def place(axis: Axis, values: object) -> Floats:
    return SPAN * np.clip(np.atleast_1d(axis.position(values)), -_FAR, _FAR)


def is_inside(x: Floats, y: Floats) -> np.ndarray:
    return (x >= -1) & (x <= SPAN + 1) & (y >= -1) & (y <= SPAN + 1)


def as_drawn(mark: Mark, chart: Chart) -> Mark:
    """Return a line with `stems` as its strokes, once few enough of them are in view."""
    if isinstance(mark, Line) and mark.stems:
        inside = np.abs(chart.x.position(mark.x) - 0.5) <= 0.5
        if inside.sum() <= _STEMS_UP_TO:
            x, y = mark.x[inside], mark.y[inside]
            return Spans(mark.name, x, np.zeros(len(x)), y, 1.6, color=mark.color)
    return mark


def path(mark: Mark, chart: Chart) -> tuple[Floats, Floats]:
    """Return x and y; y has a lower and an upper row for a filled mark."""
    mark = as_drawn(mark, chart)
    if isinstance(mark, Rule):
        across = np.array([0.0, SPAN])
        at = np.repeat(place(chart.x if mark.vertical else chart.y, mark.value), 2)
        x, y = (at, across) if mark.vertical else (across, at)
    elif isinstance(mark, Bars):
        x = np.repeat(place(chart.x, mark.edges), 2)[1:-1]
        top = np.repeat(place(chart.y, mark.heights), 2)
        y = np.array([np.zeros_like(top), np.maximum(top, 0)])
    elif isinstance(mark, Columns):
        x = place(chart.x, np.add.outer(mark.x, mark.width * np.array([-0.5, -0.5, 0.5, 0.5])))
        top = place(chart.y, np.outer(mark.y, [0, 1, 1, 0])).ravel()
        x, y = x.ravel(), np.array([np.full_like(top, place(chart.y, 0)[0]), top])
    elif isinstance(mark, Band):
        x, y = place(chart.x, mark.x), np.array([place(chart.y, e) for e in (mark.low, mark.high)])
        keep = _outline(x, y.mean(axis=0))
        x, y = x[keep], np.where(np.isnan(y).any(axis=0), np.nan, y)[:, keep]
    elif isinstance(mark, Spans):
        ends = np.broadcast_arrays(place(chart.y, mark.low), place(chart.y, mark.high))
        at = place(chart.x, mark.x)
        keep = _one_per_cell(at, ends[0] + ends[1], _COLUMNS)
        keep = keep[(at[keep] >= 0) & (at[keep] <= SPAN)]
        x, y = _strokes(at[keep], at[keep]), _strokes(ends[0][keep], ends[1][keep])
    else:
        assert isinstance(mark, Line | Points)
        x, y = place(chart.x, mark.x), place(chart.y, mark.y)
        if isinstance(mark, Points):
            x, y = _dots(x, y, _CELLS[chart.per_row])
        else:
            y = np.where(np.isinf(np.asarray(mark.y, dtype=float)), np.nan, y)
            keep = _outline(x, y)
            x, y = x[keep], y[keep]
    y = np.where(np.isnan(x), np.nan, y)
    drawn = np.flatnonzero(~np.isnan(np.atleast_2d(y)[0]))
    end = drawn[-1] + 1 if drawn.size else 0  # a path that ends in a gap logs browser errors
    x = np.where(np.isnan(x), 0, x)
    return x[:end].round().astype(np.float32), y[..., :end].round().astype(np.float32)


def _dots(x: Floats, y: Floats, cells: int) -> tuple[Floats, Floats]:
    """Isolated path points, which round line caps turn into dots far faster than a Scatter."""
    inside = is_inside(x, y)
    x, y = x[inside], y[inside]
    keep = _one_per_cell(x, y, cells)
    return _strokes(x[keep]), _strokes(y[keep])


def _strokes(*ends: Floats) -> Floats:
    return np.column_stack([*ends, np.full_like(ends[0], np.nan)]).ravel()


def _one_per_cell(x: Floats, y: Floats, cells: int) -> np.ndarray:
    cell = np.round(x * cells / SPAN) * 1e5 + np.round(y * _ROWS / SPAN)
    return np.sort(np.unique(cell, return_index=True)[1])


def _outline(x: Floats, y: Floats) -> np.ndarray:
    """Of a long curve keep the lowest and highest point in each column of pixels, and the gaps."""
    if len(x) <= 2 * _COLUMNS or not (np.diff(x) >= 0).all():
        return np.arange(len(x))
    column = np.clip(np.floor(x * _COLUMNS / SPAN), -1, _COLUMNS)
    starts = np.flatnonzero(np.diff(column, prepend=-2))
    counts = np.diff(starts, append=len(x))
    keep = np.diff(np.isnan(y), prepend=False)
    for extreme in (np.fmin, np.fmax):
        hits = np.flatnonzero(y == np.repeat(extreme.reduceat(y, starts), counts))
        keep[hits[np.unique(column[hits], return_index=True)[1]]] = True
    keep[starts[1:2] - 1] = keep[starts[-1:]] = keep[[0, -1]] = True  # where a zoomed line enters
    return np.flatnonzero(keep)
