"""Keeping a widget's drawing, and its page, in step with the settings."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from evtwidgets.core.errors import EvtError
from evtwidgets.widgets.parts.closing import close_parts
from evtwidgets.widgets.parts.drawing import Drawing
from evtwidgets.widgets.parts.page import Page
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.memo import Memo, same
from evtwidgets.widgets.state.store import Member, Store, without_waiting
from evtwidgets.widgets.state.task import Task

T = TypeVar("T")


class Redrawing(Member):
    """A drawing is made when the page or a reader needs one, on that thread and with no lock."""

    _page: Page
    children: Sequence[Any]

    def _attach(self, store: Store[Any]) -> None:
        self._own, self._store, self._memo = {}, store, Memo()
        self._tasks: dict[str, Task] = {}
        self._drawing: Drawing | None = None
        self._version, self._is_shown = 0, False

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Make several assignments, and only then call their observers and redraw."""
        try:
            with super().hold_trait_notifications():
                yield
        finally:
            self._redraw()

    def _draw(self) -> Drawing:
        raise NotImplementedError

    def _make_page(self) -> Sequence[Any]:
        raise NotImplementedError

    def _close_page(self) -> None:
        """Free the parts. They are made again if the widget is shown again."""
        with self._page.lock:
            self._is_shown, self._page.drawing = False, None
            parts, self.children = self.children, ()
            close_parts(*parts, *self._page.parts)
        self._abandon_tasks()

    def _reads(self, key: str) -> bool:
        """Whether the drawing depends on a shared choice."""
        return key not in ("tail", "threshold") or self.has_trait(key)

    def _slow(
        self, activity: str, work: Callable[..., T], /, *args: Any, patience: float = 0.3, **kw: Any
    ) -> T:
        """Return `work(*args, progress=..., **kw)` if a thread has done it, or raise Pending."""
        with self._store.lock:
            task = self._tasks.get(activity)
            if not (task and same((task.call.args, task.call.keywords), (args, kw))):
                if task:
                    task.abandon()
                task = self._tasks[activity] = Task(activity, partial(work, *args, **kw), patience)
        return task.result()

    def _view(self) -> View:
        """Wait for the result, and raise if there is none."""
        drawing = self._final()
        if drawing.view is None:
            raise drawing.outcome.error or EvtError("The widget has no result.")
        return drawing.view

    def _outdate(self, key: str | None) -> None:
        if key is None or self._reads(key):
            self._drawing, self._version = None, self._version + 1

    def _current(self) -> Drawing:
        """Return the drawing of the current choices. One that a change overtook is made again."""
        while True:
            with self._store.lock:
                version, drawing = self._version, self._drawing
            drawing = drawing or self._draw()
            is_behind = any(task.wait(briefly=True) for task in drawing.pending)
            with self._store.lock:
                if version == self._version and is_behind and self._drawing is drawing:
                    self._outdate(None)
                elif version == self._version and not is_behind:
                    self._drawing = self._drawing or drawing
                    return self._drawing

    def _final(self) -> Drawing:
        """Return the drawing once all its slow work is done."""
        while (drawing := self._current()).pending:
            drawing.pending[0].wait()
        self._redraw()
        return drawing

    def _redraw(self) -> None:
        if not self._is_shown or self._cross_validation_lock:  # notifications are being held
            return
        with self._page.lock:
            if self._is_shown and not self.children:
                self.children = self._make_page()
        drawing = self._current()
        with self._page.lock, without_waiting():
            if self._is_shown and drawing is self._drawing and drawing is not self._page.drawing:
                self._abandon_tasks(but=drawing.pending)
                own = [task for task in drawing.pending if task in self._tasks.values()]
                self._page.show(drawing, own)
        for task in drawing.pending:
            task.when_ended(self._redraw)

    def _abandon_tasks(self, but: Sequence[Task] = ()) -> None:
        with self._store.lock:
            for task in list(self._tasks.values()):
                if not (
                    task.has_ended or task in but or task in self._store.choices.awaited.values()
                ):
                    self._tasks.pop(task.activity).abandon()
