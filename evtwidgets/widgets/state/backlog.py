"""Parts of a redraw that can wait for the plots, which are what the eye follows."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from evtwidgets.widgets.state.lock import STATE_LOCK

Chore = Callable[[], None]
_PAUSE = 0.15


class Backlog:
    def __init__(self) -> None:
        self._depth = 0
        self._soon: dict[Chore, None] = {}
        self._at_rest: dict[Chore, None] = {}
        self._timer: threading.Timer | None = None

    @contextmanager
    def change(self) -> Iterator[None]:
        """Hold the chores back until every widget has drawn its plots for this change."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            self._work()

    def add(self, soon: Chore, at_rest: Chore) -> None:
        """During a drag, `at_rest` also waits for the hand to pause or let go."""
        self._soon[soon] = self._at_rest[at_rest] = None
        self._work()

    def set_dragging(self, is_dragging: bool) -> None:
        with STATE_LOCK:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = (
                threading.Timer(_PAUSE, self.set_dragging, [False]) if is_dragging else None
            )
            if self._timer is not None:
                self._timer.daemon = True
                self._timer.start()
            self._work()

    def _work(self) -> None:
        if self._depth == 0:
            for chores in (self._soon, self._at_rest) if self._timer is None else (self._soon,):
                while chores:
                    chore = next(iter(chores))
                    del chores[chore]
                    chore()
