"""Results kept while their arguments stay the same."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, ParamSpec, TypeVar

from evtwidgets.core.outcome import Outcome

P = ParamSpec("P")
T = TypeVar("T")
_CALLS_KEPT = 6


def same(one: Any, other: Any) -> bool:
    """Compare settings by value and data by identity, as pandas has no plain equality."""
    if one is other:
        return True
    if type(one) is not type(other) or bool(getattr(one, "ndim", False)):
        return False
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(same(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list):
        return len(one) == len(other) and all(map(same, one, other))
    return bool(one == other)


class Memo:
    """`memo(function, *args)` is `function(*args)`, with its latest few outcomes kept."""

    def __init__(self) -> None:
        self._calls: dict[object, deque[tuple[object, Outcome[Any]]]] = {}

    def __call__(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        calls = self._calls.setdefault(function, deque(maxlen=_CALLS_KEPT))
        for arguments, outcome in calls.copy():
            if same(arguments, (args, kwargs)):
                return outcome.replay()
        outcome = Outcome.of(partial(function, *args, **kwargs))
        calls.appendleft(((args, kwargs), outcome))
        return outcome.replay()
