"""The layer over a live chart that answers the pointer.

bqplot cannot read a value off a line, and moves a handle's line only after a round trip to the
kernel. So bqplot draws the marks, and `overlay.js` does the rest.
"""

from importlib import resources
from typing import Any, Protocol

import anywidget
import numpy as np
import traitlets as tl

from evtwidgets.charts import palette
from evtwidgets.charts.description import Chart, Rule
from evtwidgets.charts.reading import read


class GestureHandler(Protocol):
    """Whoever answers the gestures on some charts."""

    def drag(self, handle: str, value: Any, group: str, is_done: bool) -> None:
        """A handle was moved. The handles of its group, in every chart, have moved with it."""

    def sweep(self, window: tuple[float, float] | None) -> None:
        """A stretch of the time axis was chosen, or None for all of it."""


class Overlay(anywidget.AnyWidget):
    _esm = (resources.files("evtwidgets.charts") / "overlay.js").read_text(encoding="utf-8")

    gestures = tl.Dict({"handles": [], "title": "", "canZoom": False}).tag(sync=True)
    reading = tl.Dict().tag(sync=True)
    pointer = tl.Dict().tag(sync=True, echo_update=False)
    dragged = tl.Dict().tag(sync=True, echo_update=False)
    swept = tl.Dict().tag(sync=True, echo_update=False)

    def __init__(self, handler: GestureHandler) -> None:
        super().__init__()
        self._handler = handler
        self._chart: Chart | None = None
        self.add_class("evt-overlay")

    def show(self, chart: Chart, is_zoomed: bool, held: str, drags: int) -> None:
        """The page moves the `held` group itself. A new count of `drags` puts all in place."""
        self._chart = chart
        shown: Any = self.gestures["handles"]
        handles = [_handle(rule, chart) for rule in draggable(chart)]
        if len(shown) == len(handles):
            pairs = zip(shown, handles, strict=True)
            handles = [old if old["group"] == new["group"] == held else new for old, new in pairs]
        can_zoom = chart.x.is_time
        flags = {"canZoom": can_zoom, "isZoomed": can_zoom and is_zoomed}
        self.gestures = {"handles": handles, "title": chart.title, "drags": drags, **flags}

    @tl.observe("pointer")
    def _read(self, change: Any) -> None:
        place = (change.new[name] for name in ("x", "y", "width", "height"))
        found = self._chart and read(self._chart, *place)
        self.reading = {"stamp": change.new.get("stamp")} | (
            {
                "x": found.x,
                "y": found.y,
                "heading": found.heading,
                "values": [(palette.css(color), text) for color, text in found.values],
            }
            if found and np.isfinite([found.x, found.y or 0]).all()
            else {}
        )

    @tl.observe("dragged")
    def _drag(self, change: Any) -> None:
        chart, index = self._chart, change.new["index"]
        if chart is not None and index < len(rules := draggable(chart)):
            rule = rules[index]
            value = (chart.x if rule.vertical else chart.y).value_at(change.new["at"])
            self._handler.drag(
                rule.handle, value, _handle(rule, chart)["group"], change.new["isDone"]
            )

    @tl.observe("swept")
    def _sweep(self, change: Any) -> None:
        if self._chart is not None:
            ends, number_at = change.new["range"], self._chart.x.number_at
            self._handler.sweep(ends and (number_at(ends[0]), number_at(ends[1])))


def draggable(chart: Chart) -> list[Rule]:
    return [mark for mark in chart.marks if isinstance(mark, Rule) and mark.handle]


def _handle(rule: Rule, chart: Chart) -> dict[str, Any]:
    axis = chart.x if rule.vertical else chart.y
    at = float(np.clip(axis.position(rule.value), -1, 2))
    return {
        "group": f"{rule.handle} {rule.vertical} {axis.kind} {axis.low:g} {axis.high:g}",
        # Out of view, a handle waits at the edge, unless the view is a zoom in time.
        "at": round(at if axis.is_time else min(max(at, 0), 1), 4),
        "vertical": rule.vertical,
        "color": palette.css(rule.color),
    }
