"""What a chart shows at the place where the pointer is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evtwidgets.charts.axis import Axis, numbers, timestamp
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
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import number, span
from evtwidgets.core.arguments import Floats
from evtwidgets.core.inputs.dates import label_text

#: How near, in pixels, the pointer must be to a dot or a stroke.
_REACH = 7


@dataclass(frozen=True)
class Reading:
    """`x`, and `y` for a single point, are where it was taken, from 0 to 1 across the plot."""

    x: float
    y: float | None
    heading: str
    values: list[tuple[Color, str]]


def read(chart: Chart, x: float, y: float, width: float, height: float) -> Reading | None:
    """`x` and `y` run from 0 to 1 over a plot of so many pixels."""
    dots = [mark for mark in chart.marks if isinstance(mark, Points) and len(mark.x)]
    distance, mark, row = min(
        (_nearest(chart, mark, x, y, width, height) for mark in dots[::-1]),
        key=lambda found: found[0],
        default=(np.inf, None, 0),
    )
    if mark is not None and distance <= _REACH:
        return _at_point(chart, mark, row, width)
    at = _snapped(chart, x, width)
    if values := _values_at(chart, chart.marks, at, width):
        return Reading(float(chart.x.position(at)), None, _heading(chart, at), values)
    return None if mark is None else _at_point(chart, mark, row, width)


def _nearest(
    chart: Chart, mark: Points, x: float, y: float, width: float, height: float
) -> tuple[float, Points | None, int]:
    apart = np.hypot(
        (chart.x.position(mark.x) - x) * width, (chart.y.position(mark.y) - y) * height
    )
    apart = np.where(np.isnan(apart), np.inf, apart)
    return float(apart.min()), mark, int(apart.argmin())


def _at_point(chart: Chart, mark: Points, row: int, width: float) -> Reading:
    at, value = float(numbers(mark.x)[row]), float(mark.y[row])
    heading = _heading(chart, at)
    if row >= len(mark.notes):
        values = [(mark.color, f"{mark.plain_name}: {_text(chart.y, value)}")]
    elif chart.x.is_time:
        heading, values = mark.notes[row], [(mark.color, mark.plain_name)]
    else:
        height = f"{_quantity(chart.y)}: {_text(chart.y, value)}"
        heading, values = mark.notes[row], [(mark.color, heading), (mark.color, height)]
    others = [other for other in chart.marks if not isinstance(other, Points)]
    values += _values_at(chart, others, at, width)
    return Reading(float(chart.x.position(at)), float(chart.y.position(value)), heading, values)


def _snapped(chart: Chart, x: float, width: float) -> float:
    """Return a day or a threshold that was computed, or else a round value, near the pointer."""
    axis, at = chart.x, float(chart.x.number_at(x))
    if axis.fixed_ticks:
        return min((tick for tick, _ in axis.fixed_ticks), key=lambda tick: abs(tick - at))
    first = next((mark for mark in chart.marks if isinstance(mark, Line | Spans)), None)
    if first is None or not len(first.x) or not (axis.is_time or chart.heading):
        return at if axis.is_time or axis.kind == "share" else float(f"{at:.3g}")
    apart = np.abs(axis.position(first.x) - x) * width
    near = np.flatnonzero(apart <= max(apart.min(), axis.is_time))
    # A pixel may hold weeks, and the eye is on the largest of them.
    heights = np.asarray(first.y if isinstance(first, Line) else first.high, dtype=float)[near]
    in_view = np.clip(np.nan_to_num(heights), chart.y.low, chart.y.high)
    return float(numbers(first.x)[near[np.abs(in_view).argmax()]])


def _values_at(
    chart: Chart, marks: Sequence[Mark], at: float, width: float
) -> list[tuple[Color, str]]:
    found = [(mark, _value(chart, mark, at, width)) for mark in marks]
    return list(dict.fromkeys((m.color, f"{m.plain_name}: {text}") for m, text in found if text))


def _value(chart: Chart, mark: Mark, at: float, width: float) -> str:
    if isinstance(mark, Rule):
        is_near = abs(chart.x.position(mark.value) - chart.x.position(at)) * width <= _REACH
        if mark.vertical:
            return _text(chart.x, float(numbers(mark.value))) if is_near else ""
        return "" if mark.handle else _text(chart.y, mark.value)
    if isinstance(mark, Bars):
        bar = np.searchsorted(mark.edges, at, side="right") - 1
        return _text(chart.y, mark.heights[bar]) if 0 <= bar < len(mark.heights) else ""
    assert isinstance(mark, Line | Points | Columns | Band | Spans)
    if not len(mark.x):
        return ""
    heights = [mark.low, mark.high] if isinstance(mark, Band | Spans) else [mark.y]
    places, here = chart.x.position(mark.x), float(chart.x.position(at))
    if isinstance(mark, Line | Band):
        ends = [_between(chart.y, places, side, here) for side in heights]
    else:
        row = int(np.argmin(np.abs(places - here)))
        reach = width / 12 if chart.x.fixed_ticks else 1e-6 if chart.x.is_time else _REACH
        if abs(places[row] - here) * width > reach or (isinstance(mark, Points) and mark.notes):
            return ""
        if chart.y.fixed_ticks:
            return "an extreme"
        if chart.heading and isinstance(
            mark, Spans
        ):  # a tick at the foot has a place, and no height
            return _text(chart.x, float(mark.x[row]))
        ends = [float(side[row]) for side in heights]
        ends = ends[1:] if chart.x.is_time and len(ends) == 2 else ends  # a stem's foot is no value
    if np.isnan(ends).any():
        return ""
    texts = [_text(chart.y, end) for end in ends]
    return texts[0] if len(texts) == 1 else span(*texts)


def _between(axis: Axis, places: Floats, heights: Floats, here: float) -> float:
    """Interpolate as the line is drawn. Beyond its ends there is no value."""
    order = np.argsort(places, kind="stable")
    places, heights = places[order], np.asarray(heights, dtype=float)[order]
    nearest = len(places) - 1 - int(np.abs(places - here)[::-1].argmin())  # the top of a step
    if abs(places[nearest] - here) < 1e-9:
        return float(heights[nearest])
    with np.errstate(invalid="ignore"):
        return float(
            axis.number_at(np.interp(here, places, axis.position(heights), np.nan, np.nan))
        )


def _heading(chart: Chart, at: float) -> str:
    if chart.heading:
        return chart.heading(at)
    if chart.x.kind == "date":
        return _text(chart.x, at)
    return f"{_quantity(chart.x)}: {_text(chart.x, at)}"


def _text(axis: Axis, value: float) -> str:
    if axis.kind == "date":
        return label_text(timestamp(value))
    if axis.kind == "share":
        return f"{100 * value:.4g}%"
    if axis.fixed_ticks:
        return min(axis.fixed_ticks, key=lambda tick: abs(tick[0] - value))[1]
    text = f"{value:,.0f}".replace("-", "−") if float(value).is_integer() else number(value)
    return text + ("%" if axis.label.endswith("(%)") and bool(np.isfinite(value)) else "")


def _quantity(axis: Axis) -> str:
    return axis.label.removesuffix(" (%)")
