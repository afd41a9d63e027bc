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
from evtwidgets.charts.description import Band, Bars, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.geometry import SPAN, is_inside, path, place

_HANDLE_AT = 0.93 * SPAN
_MOST_TICKS = {1: 9, 2: 6, 3: 6}


class LiveChart(ipw.VBox):
    """Shows one Chart at a time, and sends the browser only what differs from the last.

    The scales never change: data are mapped to a fixed square in Python. A change of scale would
    redraw every mark, and one panel can show dates, logarithms or plain numbers in turn.
    """

    def __init__(self, on_drag: Callable[[str, Any], None]) -> None:
        self._on_drag = on_drag
        self._chart: Chart | None = None
        self._scales = {name: bq.LinearScale(min=0, max=SPAN, allow_padding=False) for name in "xy"}
        self._x_axis = bq.Axis(scale=self._scales["x"], label_offset="34px")
        self._y_axis = bq.Axis(scale=self._scales["y"], side="left", label_offset="46px")
        self._paths: list[bq.Lines] = []
        self._notes: list[bq.Scatter] = []
        self._handles: list[bq.Scatter] = []
        self._placing = False
        self._dragged: Any = None
        self._title, self._legend = ipw.HTML(), ipw.HTML()
        self._figure = bq.Figure(
            axes=[self._x_axis, self._y_axis],
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            fig_margin={"top": 8, "bottom": 42, "left": 60, "right": 16},
            padding_y=0,
            display_toolbar=False,
            layout=ipw.Layout(width="auto", min_width="0"),
        )
        super().__init__([self._title, self._figure, self._legend])

    def show(self, chart: Chart) -> None:
        """Draw the chart. Marks that are the same objects as last time cost nothing."""
        old, self._chart = self._chart, chart
        self._dom_classes = ("evt-panel", f"evt-per-row-{chart.per_row}")
        self._figure.layout.height = f"{chart.height}px"
        self._title.value = f"<div class='evt-title'>{escape(chart.title)}</div>"
        self._legend.value = _legend(chart)
        same_frame = old and (old.x, old.y, old.per_row) == (chart.x, chart.y, chart.per_row)
        if not same_frame:
            _draw_axis(self._x_axis, chart.x, _MOST_TICKS[chart.per_row])
            _draw_axis(self._y_axis, chart.y, 6)
        drawn = old.marks if old and same_frame else ()
        for i, line in enumerate(_fill(self._paths, len(chart.marks), self._new_path)):
            if i >= len(drawn) or drawn[i] is not chart.marks[i]:
                x, y = path(chart.marks[i], chart)
                _update(line, x=x, y=y, visible=True, **_style(chart.marks[i]))
        self._draw_notes(chart)
        self._draw_handles(chart)
        self._figure.marks = [*self._paths, *self._notes, *self._handles]

    def _draw_notes(self, chart: Chart) -> None:
        noted = [mark for mark in chart.marks if isinstance(mark, Points) and mark.notes]
        for mark, dots in zip(noted, _fill(self._notes, len(noted), self._new_notes), strict=True):
            count = len(mark.notes)
            x, y = place(chart.x, mark.x[:count]), place(chart.y, mark.y[:count])
            shown = is_inside(x, y)
            _update(
                dots,
                x=x[shown].round(),
                y=y[shown].round(),
                names=np.array(mark.notes)[shown],
                colors=[palette.css(mark.color)],
                visible=True,
            )

    def _draw_handles(self, chart: Chart) -> None:
        rules = _draggable(chart)
        self._placing = True
        try:
            handles = _fill(self._handles, len(rules), self._new_handle)
            for rule, handle in zip(rules, handles, strict=True):
                at = np.clip(place(chart.x if rule.vertical else chart.y, rule.value), 0, SPAN)
                x, y = (
                    (at, np.array([_HANDLE_AT])) if rule.vertical else (np.array([_HANDLE_AT]), at)
                )
                if handle is self._dragged and np.hypot(x - handle.x, y - handle.y) < SPAN / 100:
                    continue  # writing back would tug at the mouse
                _update(
                    handle,
                    x=x,
                    y=y,
                    restrict_x=rule.vertical,
                    restrict_y=not rule.vertical,
                    colors=[palette.css(rule.color)],
                    visible=True,
                )
        finally:
            self._placing = False

    def _moved(self, change: Any) -> None:
        if self._placing or self._chart is None:
            return
        rule = _draggable(self._chart)[self._handles.index(change.owner)]
        if change.name != ("x" if rule.vertical else "y"):
            return
        axis = self._chart.x if rule.vertical else self._chart.y
        self._dragged = change.owner
        try:
            self._on_drag(rule.handle, axis.value_at(float(np.clip(change.new[0] / SPAN, 0, 1))))
            self._draw_handles(self._chart)  # brings back a handle that left the plot
        finally:
            self._dragged = None

    def _new_path(self) -> bq.Lines:
        return bq.Lines(scales=self._scales, preserve_domain={"x": True, "y": True})

    def _new_notes(self) -> bq.Scatter:
        tooltip = bq.Tooltip(fields=["name"], show_labels=False)
        return bq.Scatter(
            scales=self._scales,
            default_size=16,
            stroke="transparent",  # a wider target for the mouse
            stroke_width=8,
            display_names=False,
            tooltip=tooltip,
        )

    def _new_handle(self) -> bq.Scatter:
        handle = bq.Scatter(
            scales=self._scales,
            marker="diamond",
            default_size=190,
            enable_move=True,
            update_on_move=True,
            apply_clip=False,
        )
        handle.observe(self._moved, ["x", "y"])
        return handle


def _draggable(chart: Chart) -> list[Rule]:
    return [mark for mark in chart.marks if isinstance(mark, Rule) and mark.handle]


def _fill(pool: list[Any], count: int, make: Callable[[], Any]) -> list[Any]:
    """Return `count` marks from a pool and hide the rest: a replaced mark would leak."""
    pool.extend(make() for _ in range(count - len(pool)))
    for spare in pool[count:]:
        spare.visible = False
    return pool[:count]


def _update(widget: ipw.Widget, **traits: Any) -> None:
    with widget.hold_sync():
        for name, value in traits.items():
            old = getattr(widget, name)
            if isinstance(value, np.ndarray):
                changed = old is None or not np.array_equal(old, value, value.dtype.kind == "f")
            else:
                changed = old != value
            if changed:
                setattr(widget, name, value)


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
    filled = isinstance(mark, Band | Bars)
    width = 1.5 if isinstance(mark, Rule) else 0.0
    if isinstance(mark, Line | Spans):
        width = mark.width
    elif isinstance(mark, Points):
        width = mark.size
    opacity = palette.BAR_OPACITY if isinstance(mark, Bars) else palette.BAND_OPACITY
    return {
        "colors": [color],
        "stroke_width": float(width),
        "line_style": "dashed" if getattr(mark, "dashed", False) else "solid",
        "fill": "between" if filled else "none",
        "fill_colors": [color, color],
        "fill_opacities": [opacity if filled else 0.0, 0.0],
    }


def _legend(chart: Chart) -> str:
    def key(mark: Mark) -> str:
        shape = "dashed" if getattr(mark, "dashed", False) else type(mark).__name__.lower()
        swatch = f"<i class='evt-key-{shape}' style='color:{palette.css(mark.color)}'></i>"
        return f"<span>{swatch}{escape(mark.name)}</span>"

    return f"<div class='evt-legend'>{''.join(map(key, chart.legend_marks()))}</div>"
