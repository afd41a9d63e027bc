"""Noticing when numba compiles, which takes seconds the first time that a method is used."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from numba.core import event

_watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


class _Listener(event.Listener):
    def on_start(self, compilation: Any) -> None:
        if tell := _watcher.get():
            tell()

    def on_end(self, compilation: Any) -> None:
        """The work's own progress says when it goes on."""


event.register("numba:compile", _Listener())


@contextmanager
def on_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` whenever this thread starts to compile code that is not in the cache."""
    token = _watcher.set(tell)
    try:
        yield
    finally:
        _watcher.reset(token)
