"""Slow work in a thread: frozen arguments in, a value out."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent import futures
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, TypeVar

from evtwidgets.core.compiling import on_compiling
from evtwidgets.core.outcome import Outcome

T = TypeVar("T")


class Pending(Exception):
    """A result needs a task that has not ended. A drawing says so, and a reader waits."""

    def __init__(self, task: "Task", message: str) -> None:
        super().__init__(message)
        self.task = task


def when_ready(read: Callable[[], T]) -> T:
    """Return what `read` gives once every task that it needs has ended."""
    while True:
        try:
            return read()
        except Pending as pending:
            task = pending.task
        task.wait()


def run_all(steps: Iterable[Callable[[], object]]) -> None:
    """Run every step even if one raises, and only then raise."""
    with ExitStack() as stack:
        for step in reversed(list(steps)):
            stack.callback(step)


class _Stopped(BaseException):
    """Ends a run from its progress callback, past any `except Exception` in the work."""


class Task:
    """A call that takes `progress`. For `patience` seconds it is too quick to need a bar."""

    def __init__(self, activity: str, call: partial[Any], patience: float) -> None:
        self.activity, self.call = activity, call
        self.share, self.is_compiling = 0.0, False
        self.on_progress: Callable[[Task], None] = lambda task: None
        self._future: futures.Future[Outcome[Any] | None] = futures.Future()
        self._deadline = time.monotonic() + patience
        self._listeners: dict[Callable[[], None], bool] = {}
        self._readers: set[int] = set()
        self.start()

    @property
    def has_ended(self) -> bool:
        return self._future.done()

    @property
    def is_stopped(self) -> bool:
        return self._thread is None

    def start(self) -> None:
        # Not an executor's thread, which Python would wait for when it exits.
        thread = threading.Thread(target=self._work, name="evtwidgets", daemon=True)
        self._thread: threading.Thread | None = thread
        self.share = 0.0
        thread.start()

    def stop(self) -> None:
        """Stop the work for now. It starts again when someone waits for it."""
        self._thread = None

    def abandon(self) -> None:
        """End with no result. Whoever still wants one has to ask for a new task."""
        self.stop()
        self._end(None)

    def result(self) -> Any:
        """Return, warn and raise as the call did, or raise Pending."""
        if self.has_ended and (outcome := self._future.result()):
            return outcome.replay()
        message = "Cancelled. Press Run again." if self.is_stopped else f"{self.activity}…"
        raise Pending(self, message)

    def wait(self, *, briefly: bool = False) -> bool:
        """Block until the end, or for what is left of the patience. Say whether it has ended.

        The listeners then run on this thread, so that all is in step when the reader goes on.
        """
        self._readers.add(threading.get_ident())
        try:
            if briefly:
                futures.wait([self._future], max(0, self._deadline - time.monotonic()))
            while not (briefly or self.has_ended):
                if self.is_stopped:
                    self.start()
                futures.wait([self._future], 0.1)
        finally:
            self._readers.discard(threading.get_ident())
            self._call_listeners()
        return self.has_ended

    def when_ended(self, listener: Callable[[], None]) -> None:
        self._listeners[listener] = True
        self._call_listeners()

    def _call_listeners(self) -> None:
        def call_once(listener: Callable[[], None]) -> None:
            if self._listeners.pop(listener, False):
                listener()

        if self.has_ended:
            run_all(partial(call_once, listener) for listener in list(self._listeners))

    def _end(self, outcome: Outcome[Any] | None) -> None:
        with suppress(futures.InvalidStateError):
            self._future.set_result(outcome)

    def _work(self) -> None:
        def progress(share: float, is_compiling: bool = False) -> None:
            if threading.current_thread() is not self._thread:
                raise _Stopped
            if abs(share - self.share) >= 0.02 or is_compiling:
                self.share, self.is_compiling = share, is_compiling
                self.on_progress(self)

        def note_compiling() -> None:
            with suppress(_Stopped):  # the compiler is not to be left half way
                progress(self.share, is_compiling=True)

        with suppress(_Stopped), on_compiling(note_compiling):
            outcome = Outcome.of(partial(self.call, progress=progress))
            progress(self.share)
            self._end(outcome)
        if not self._readers:
            self._call_listeners()
