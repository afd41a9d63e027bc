"""Whether a widget is on a page. One that is not stops drawing, and gives up its parts.

The browser counts a widget's views, but a kernel that is running cells hears of that late. So a
widget also counts as on a page from when it is displayed until the browser is next heard from.
"""

import sys
import threading
from collections.abc import Iterator
from functools import cache
from typing import Any
from weakref import WeakSet

import ipywidgets as ipw
import traitlets as tl

from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets.notebook import stills
from evtwidgets.widgets.notebook.kernel import is_colab, is_unattended, kernel_shell
from evtwidgets.widgets.notebook.registry import StandIn
from evtwidgets.widgets.parts.drawing import Drawing
from evtwidgets.widgets.parts.redrawing import Redrawing
from evtwidgets.widgets.parts.timer import Timer
from evtwidgets.widgets.parts.view import Excerpt

_SECONDS_TO_REST = 1.0

_new: WeakSet["Present"] = WeakSet()
_on_page: set["Present"] = set()
#: These keep their parts until the next display: a view may only be moving, or on its way.
_gone: set["Present"] = set()
_unreferenced: list["Present"] = []
_needing_output: list[stills.Still] = []
_rest, _picturing = Timer(), threading.Lock()


class Present(Redrawing):
    comm: Any
    _view_count: Any
    _stand_in: StandIn | None = None
    _still: stills.Still | None = None

    def __del__(self) -> None:
        if self._stand_in and self.comm is not None and not sys.is_finalizing():
            self._stand_in.hold(self)
            if kernel_shell():  # which may be listing the open widgets for a page just now
                _unreferenced.append(self)
            else:
                self._close_comms()

    def _close_comms(self) -> None:
        raise NotImplementedError

    def _excerpt(self) -> Excerpt:
        raise NotImplementedError

    def _in_view(self) -> "Present":
        """Return the widget whose drawing stands for this one."""
        return self

    def _arrive(self) -> None:
        self._stand_in = StandIn(self)
        if shell := kernel_shell():
            _listen_to(shell)
            _new.add(self)

    def _depart(self) -> None:
        for group in (_new, _on_page, _gone):
            group.discard(self)

    def _set_on_page(self, is_on_page: bool) -> None:
        if self.comm is not None:
            self._depart()
            (_on_page if is_on_page else _gone).add(self)
            self._store.set_shown(self, is_on_page)

    @tl.observe("_view_count")
    def _views_counted(self, change: Any) -> None:
        if self._stand_in:
            self._set_on_page(change.new > 0)
            for unseen in [widget for widget in _on_page.copy() if not widget._view_count]:
                unseen._set_on_page(False)

    def _redraw(self) -> None:
        super()._redraw()
        if _on_page:
            _rest.start(_SECONDS_TO_REST, _update_stills_at_rest)


def colab_forms(widgets: list[Present]) -> dict[str, str]:
    def excerpt(widget: Present) -> Excerpt:
        widget._final()
        shown = widget._in_view()
        failure = Excerpt(shown._final().status_html(), [], [], [])
        return Outcome.of(shown._excerpt).value or failure

    return stills.colab_forms([excerpt(widget) for widget in widgets])


@cache
def _listen_to(shell: Any) -> None:
    shell.events.register("post_run_cell", _cell_ended)
    # Through its own method, a widget would not hear that a user's box round it is displayed.
    shell.display_formatter.mimebundle_formatter.for_type(ipw.Box, _displayed)


def _within(box: Any, nested: bool = False) -> Iterator[Present]:
    if isinstance(box, Present):
        yield box
    if nested or not isinstance(box, Present):
        for child in getattr(box, "children", ()):
            yield from _within(child, nested)


def _displayed(box: Any) -> Any:
    if box.comm is None:
        return None
    widgets = [widget for widget in _within(box) if widget.comm is not None]
    if is_colab() and widgets:
        return colab_forms(widgets) | {"text/plain": "\n".join(map(str, widgets))}
    for widget in _within(box, nested=True):
        widget._set_on_page(True)
    _free_what_is_gone()
    if is_unattended():
        for widget in widgets:
            str(widget)  # which waits for slow work
    forms = box._repr_mimebundle_()
    if not (widgets and stills.are_wanted() and isinstance(forms, dict)):
        return forms
    for widget in widgets:
        widget._still = widget._still or stills.Still()
        widget._still.note_printed(widget._in_view()._current())
        _needing_output.append(widget._still)
    return {"image/png": stills.BLANK_PNG} | forms


def _free_what_is_gone() -> None:
    while _gone:
        widget = _gone.pop()
        widget._close_page()
        if widget._still:
            with _picturing:
                widget._still.update(None)
    while _unreferenced:
        _unreferenced.pop()._close_comms()


def _cell_ended(result: object) -> None:
    while _new:
        widget = _new.pop()
        widget._store.set_shown(widget, False)
    while _unreferenced:
        _unreferenced.pop()._close_comms()
    added = dict.fromkeys(_needing_output)
    _needing_output.clear()
    if added:
        import evtwidgets.charts.static  # noqa: F401  (matplotlib cannot be imported by two threads)
    with _picturing:
        for still in added:
            still.add_output()
    if is_unattended():
        for widget in [widget for widget in _on_page if widget._still]:
            str(widget)
            _update_still(widget, widget._in_view()._final())
    elif added:
        _rest.start(_SECONDS_TO_REST, _update_stills_at_rest)


def _update_stills_at_rest() -> None:
    """A picture takes a moment of the processor, so any new drawing puts the others off."""
    if any(widget._page.board.is_held for widget in _on_page.copy()):
        _rest.start(_SECONDS_TO_REST, _update_stills_at_rest)
    for widget in _on_page | _gone:
        if widget._still and not widget._still.is_unattended and _rest.is_latest():
            _update_still(widget, widget._in_view()._current() if widget._is_shown else None)


def _update_still(widget: Present, drawing: Drawing | None) -> None:
    with _picturing:
        if widget._still:
            widget._still.update(drawing)
