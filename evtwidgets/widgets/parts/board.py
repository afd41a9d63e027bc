"""The part of a widget that holds its plots and tables, and answers gestures on them."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import replace
from typing import Any, Literal

import ipywidgets as ipw

from evtwidgets.charts.description import Chart
from evtwidgets.charts.live import LiveChart
from evtwidgets.charts.zoom import zoomed
from evtwidgets.widgets.parts.closing import close_parts
from evtwidgets.widgets.parts.view import Item, Table, Window, tables_html

#: Whether the change that is being drawn comes from a handle that is still held.
is_dragging = ContextVar("is_dragging", default=False)


class Board(ipw.Box):
    def __init__(
        self, on_drag: Callable[[str, Any], None], on_sweep: Callable[[Window], None]
    ) -> None:
        super().__init__()
        self._on_drag, self.sweep = on_drag, on_sweep
        self.charts: list[LiveChart] = []
        self._tables: list[ipw.HTML] = []
        self._items: Sequence[Item] = ()
        self._window: Window = None
        self._held, self._drags = "", 0
        self._last_move: tuple[str, Any] | None = None
        self.add_class("evt-panels")

    @property
    def is_held(self) -> bool:
        return bool(self._held)

    def show(self, items: Sequence[Item], window: Window) -> None:
        """Draw the plots, and make room for the tables. A part that was replaced would leak."""
        self._items, self._window = items, window
        children, charts, tables = [], 0, 0
        for item in items:
            if isinstance(item, Table):
                if tables == len(self._tables):
                    self._tables.append(ipw.HTML().add_class("evt-table"))
                children.append(self._tables[tables])
                tables += 1
            else:
                if charts == len(self.charts):
                    self.charts.append(LiveChart(self))
                children.append(self.charts[charts])
                children[-1].show(zoomed(item, window))
                charts += 1
        self.children = children
        self._place_handles()

    def write_tables(self) -> None:
        tables = (item for item in self._items if isinstance(item, Table))
        for place, table in zip(self._tables, tables, strict=False):
            place.value = tables_html([table])

    def drag(self, handle: str, value: Any, group: str, is_done: bool) -> None:
        self._held, is_new = group, (handle, value) != self._last_move
        self._last_move = None if is_done else (handle, value)
        token = is_dragging.set(not is_done)
        try:
            if is_new:
                self._on_drag(handle, value)
        finally:
            is_dragging.reset(token)
            if is_done:
                self._held, self._drags = "", self._drags + 1
                self._place_handles()

    def close(self) -> None:
        close_parts(*self.charts, *self._tables)
        super().close()

    def _place_handles(self) -> None:
        for live in self.children:
            if isinstance(live, LiveChart) and live.chart is not None:
                live.overlay.show(live.chart, self._window is not None, self._held, self._drags)


def arranged(items: Sequence[Item]) -> list[Item]:
    """Lay out panels that the user chose: side by side, and low enough for a laptop."""
    count = sum(isinstance(item, Chart) for item in items)
    per_row: Literal[1, 2, 3] = 1 if len(items) == 1 else 2 if count in (1, 2, 4) else 3
    most = 140 if count > 3 else 200 if count < len(items) else 280
    return [
        replace(item, per_row=per_row, height=min(item.height, most))
        if isinstance(item, Chart)
        else item
        for item in items
    ]
