"""Slow work in a thread, with a progress bar and a Cancel button."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from html import escape
from typing import Any, TypeVar

import ipywidgets as ipw

from evtwidgets.core.arguments import Progress
from evtwidgets.core.compiling import on_compiling
from evtwidgets.widgets.parts.controls import button, row
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.memo import Key, Outcome, Pending, same_key

T = TypeVar("T")
COMPILING = "Compiling this method for your computer. It takes up to half a minute, and only once."


class _Stopped(BaseException):
    """Ends a run from its progress callback, past any `except Exception` in the work."""


@dataclass
class _Run:
    key: Key
    work: Callable[[Progress], Any]
    stop: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)
    outcome: Outcome[Any] | None = None
    is_compiling: bool = False


class Task:
    """Keeps one run, that of the latest key. A superseded run has nowhere to put its result."""

    def __init__(self, activity: str, redraw: Callable[[], None], patience: float) -> None:
        self._activity, self._redraw, self._patience = activity, redraw, patience
        self._run: _Run | None = None
        #: Whether the widget's last drawing went without this result.
        self.is_awaited = False
        self._bar = ipw.FloatProgress(min=0, max=1)
        self._label, self._button = ipw.HTML(), button("Cancel", self._clicked)
        self.box = row(self._label, self._bar, self._button)
        self.box.add_class("evt-task").add_class("evt-hidden")

    def result(self, key: Key, work: Callable[[Progress], T]) -> T:
        """Return what `work` gives for this key, or start it and raise Pending."""
        if self._run is None or not same_key(self._run.key, key):
            self._start(key, work).ended.wait(self._patience)  # quick work needs no bar
        if self._run is not None and self._run.outcome is not None:
            return self._run.outcome.replay()
        self.is_awaited = True
        cancelled = self._run is not None and self._run.stop.is_set()
        raise Pending("Cancelled. Press Run again." if cancelled else f"{self._activity}…")

    def wait(self) -> None:
        """Block until the run ends, starting it again if it was cancelled."""
        with STATE_LOCK:
            if self._run is not None and self._run.stop.is_set():
                self._start(self._run.key, self._run.work)
            run = self._run
        if run is not None:
            run.ended.wait()

    def show(self) -> None:
        """Bring the bar in line with the last drawing, and stop work that it did not ask for."""
        if not self.is_awaited and self._run is not None and self._run.outcome is None:
            self.forget()
        cancelled = self._run is not None and self._run.stop.is_set()
        self._show_label()
        self._button.description = self._button.tooltip = "Run again" if cancelled else "Cancel"
        (self.box.remove_class if self.is_awaited else self.box.add_class)("evt-hidden")

    def forget(self) -> None:
        if self._run is not None:
            self._run.stop.set()
        self._run = None

    def _show_label(self) -> None:
        text = self._activity
        if self._run is not None and self._run.stop.is_set():
            text += ": cancelled"
        elif self._run is not None and self._run.is_compiling:
            text = COMPILING
        self._label.value = escape(text)

    def _note_compiling(self, run: _Run) -> None:
        run.is_compiling = True
        self._show_label()

    def _clicked(self) -> None:
        with STATE_LOCK:
            if self._run is None or self._run.outcome is not None:
                return
            if self._run.stop.is_set():
                self._start(self._run.key, self._run.work)
            else:
                self._run.stop.set()
            self._redraw()

    def _start(self, key: Key, work: Callable[[Progress], Any]) -> _Run:
        self.forget()
        self._run, self._bar.value = _Run(key, work), 0.0
        threading.Thread(
            target=self._work, args=[self._run], name="evtwidgets", daemon=True
        ).start()
        return self._run

    def _work(self, run: _Run) -> None:
        def progress(share: float) -> None:
            if run.stop.is_set():
                raise _Stopped
            if abs(share - self._bar.value) >= 0.02:
                self._bar.value, run.is_compiling = share, False
                self._show_label()

        try:
            with on_compiling(partial(self._note_compiling, run)):
                outcome = Outcome.of(lambda: run.work(progress))
            run.outcome = None if run.stop.is_set() else outcome
        except _Stopped:
            return
        finally:
            run.ended.set()
        with STATE_LOCK:
            if run is self._run and self.is_awaited:
                self._redraw()
