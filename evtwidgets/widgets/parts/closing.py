"""Closing a widget with all its parts: ipywidgets' own close() frees only the outermost."""

from collections.abc import Iterator
from typing import Any

import ipywidgets as ipw

from evtwidgets.widgets.state.store import Member


def parts_of(widget: ipw.Widget) -> Iterator[ipw.Widget]:
    """Yield the widgets that this one refers to directly."""
    for key in widget.keys:
        yield from _widgets_in(getattr(widget, key))


def close_parts(*widgets: ipw.Widget) -> None:
    """A whole widget among them, such as a section of the workbench, is not a part."""
    for widget in widgets:
        if widget.comm is not None and not isinstance(widget, Member):
            parts = list(parts_of(widget))
            widget.close()
            close_parts(*parts)


def _widgets_in(value: Any) -> Iterator[ipw.Widget]:
    if isinstance(value, ipw.Widget):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _widgets_in(item)
