"""Letting a widget be freed. ipywidgets and the comm would hold it until it is closed."""

import weakref
from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

#: Without this private table a widget stays until it is closed, like any other ipywidget.
OPEN_WIDGETS: dict[str, Any] = getattr(ipw.widgets.widget, "_instances", {})


class StandIn:
    """Takes a widget's place in both. Unlike `weakref.proxy`, it can be told to hold on again."""

    def __init__(self, widget: ipw.Widget) -> None:
        self._widget: Callable[[], Any] = weakref.ref(widget)
        OPEN_WIDGETS[widget.model_id] = self
        widget.comm.on_msg(lambda message: self._handle_msg(message))

    def hold(self, widget: ipw.Widget) -> None:
        self._widget = lambda: widget

    def __getattribute__(self, name: str) -> Any:
        if name in ("_widget", "hold"):
            return super().__getattribute__(name)
        return getattr(self._widget(), name)
