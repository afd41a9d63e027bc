"""The live renderer: a bqplot figure that is updated in place."""

import zlib
from collections.abc import Callable
from html import escape
from typing import Any

import bqplot as bq
import ipywidgets as ipw
import numpy as np

from evtwidgets.charts import palette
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
from evtwidgets.charts.geometry import SPAN, as_drawn, path, place
from evtwidgets.charts.overlay import GestureHandler, Overlay

_MOST_TICKS = {1: 9, 2: 6, 3: 5}
#: In pixels. The style sheet puts the overlay inside the same margins.
MARGINS = {"top": 6, "bottom": 36, "left": 54, "right": 14}


class LiveChart(ipw.VBox):
    """Shows one Chart at a time, and sends the browser only what differs from the last.

    The scales never change: data are mapped to a fixed square in Python. A change of scale would
    redraw every mark, and one panel can show dates, logarithms or plain numbers in turn.
    """

    def __init__(self, handler: GestureHandler) -> None:
        self.chart: Chart | None = None
        self.overlay = Overlay(handler)
        self._scales = {name: bq.LinearScale(min=0, max=SPAN, allow_padding=False) for name in "xy"}
        self._x_axis = bq.Axis(scale=self._scales["x"], label_offset="30px")
        self._y_axis = bq.Axis(scale=self._scales["y"], side="left", label_offset="42px")
        self._paths: list[bq.Lines] = []
        self._drawn: list[Mark] = []
        self._styles: dict[int, dict[str, Any]] = {}
        self._heading = ipw.HTML()
        self._figure = bq.Figure(
            axes=[self._x_axis, self._y_axis],
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            fig_margin=MARGINS,
            padding_y=0,
            display_toolbar=False,
            layout=ipw.Layout(width="auto", min_width="0"),
        )
        plot = ipw.VBox([self._figure, self.overlay]).add_class("evt-plot")
        super().__init__([self._heading, plot])

    def show(self, chart: Chart) -> None:
        """Draw the chart. Marks that are the same objects as last time cost nothing."""
        old, self.chart = self.chart, chart
        if not old or (old.x, old.y, old.per_row) != (chart.x, chart.y, chart.per_row):
            self._dom_classes = ("evt-panel", f"evt-per-row-{chart.per_row}")
            _draw_axis(self._x_axis, chart.x, _MOST_TICKS[chart.per_row])
            _draw_axis(self._y_axis, chart.y, 6 if chart.height > 180 else 4)
            self._drawn = []
        self._figure.layout.height = f"{chart.height}px"
        self._heading.value = _heading(chart)
        marks = [mark for mark in chart.marks if not (isinstance(mark, Rule) and mark.handle)]
        for i, line in enumerate(_fill(self._paths, len(marks), self._new_path)):
            if i >= len(self._drawn) or self._drawn[i] is not marks[i]:
                self._draw_mark(i, line, as_drawn(marks[i], chart), chart)
        self._drawn = marks
        if len(self._figure.marks) != len(self._paths):
            self._figure.marks = list(self._paths)

    def _draw_mark(self, index: int, line: bq.Lines, mark: Mark, chart: Chart) -> None:
        (x, y), style = path(mark, chart), _style(mark)
        changes: dict[str, Any] = {"visible": True} if not line.visible else {}
        changes |= style if style != self._styles.get(index) else {}
        self._styles[index] = style
        for name, values in (("x", x), ("y", y)):
            old = getattr(line, name)
            if old.shape != values.shape or old.tobytes() != values.tobytes():
                changes[name] = values
        with line.hold_sync():
            for name, value in changes.items():
                setattr(line, name, value)

    def _new_path(self) -> bq.Lines:
        return bq.Lines(scales=self._scales, preserve_domain={"x": True, "y": True})


def _fill(pool: list[Any], count: int, make: Callable[[], Any]) -> list[Any]:
    """Return `count` marks from a pool and hide the rest: a replaced mark would leak."""
    pool.extend(make() for _ in range(count - len(pool)))
    for spare in pool[count:]:
        spare.visible = False
    return pool[:count]


def _draw_axis(widget: bq.Axis, axis: Axis, most: int) -> None:
    # bqplot relabels late, with the labels it had when the positions arrived. So labels go first,
    # and each position carries a trace of its text, so that a new label is always a new position.
    ticks = axis.ticks(most) or ((axis.low, " "),)  # with none it would number the square itself
    labels = {
        f"{place(axis, value)[0]:.0f}.{zlib.crc32(text.encode()) % 1000:03}1".lstrip("-"): text
        for value, text in ticks
    }
    positions = np.array(list(labels), dtype=float)
    if not np.array_equal(widget.tick_values, positions):
        leaving = {key: widget.tick_labels[key] for key in map(str, _ticks_of(widget))}
        widget.tick_labels = leaving | labels
        widget.tick_values = positions
    widget.label = axis.label


def _ticks_of(widget: bq.Axis) -> list[float]:
    return [] if widget.tick_values is None else widget.tick_values.tolist()


def _style(mark: Mark) -> dict[str, Any]:
    color = palette.css(mark.color)
    filled = isinstance(mark, Band | Bars | Columns)
    width = 1.5 if isinstance(mark, Rule) else 0.0
    if isinstance(mark, Line | Spans):
        width = mark.width
    elif isinstance(mark, Points):
        width = mark.size
    opacity = palette.BAND_OPACITY if isinstance(mark, Band) else palette.BAR_OPACITY
    return {
        "colors": [color],
        "stroke_width": float(width),
        "line_style": "dashed" if getattr(mark, "dashed", False) else "solid",
        "fill": "between" if filled else "none",
        "fill_colors": [color, color],
        "fill_opacities": [opacity if filled else 0.0, 0.0],
    }


def _heading(chart: Chart) -> str:
    def key(mark: Mark) -> str:
        shape = "dashed" if getattr(mark, "dashed", False) else type(mark).__name__.lower()
        swatch = f"<i class='evt-key-{shape}' style='color:{palette.css(mark.color)}'></i>"
        return f"<span>{swatch}{escape(mark.name)}</span>"

    title = f"<span class='evt-title'>{escape(chart.title)}</span>"
    legend = f"<span class='evt-legend'>{''.join(map(key, chart.legend_marks()))}</span>"
    return f"<div class='evt-heading'>{title}{legend}</div>"
