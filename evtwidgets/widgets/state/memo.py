"""Results kept while their inputs stay the same."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from evtwidgets.core.errors import EvtWarning, collect_warnings, warn

T = TypeVar("T")
Key = tuple[Any, ...]


class Pending(Exception):
    """A result is not there yet. The widget draws again when it is."""


def same_key(one: Key, other: Key) -> bool:
    """Compare settings by value and data by identity, as pandas has no plain equality."""
    return len(one) == len(other) and all(
        a is b or (type(a) is type(b) and not hasattr(a, "__array__") and a == b)
        for a, b in zip(one, other, strict=True)
    )


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """A computation's value or error, with the warnings it gave."""

    value: T | None
    error: Exception | None
    warnings: list[EvtWarning]

    @classmethod
    def of(cls, work: Callable[[], T]) -> "Outcome[T]":
        with collect_warnings() as warnings:
            try:
                return cls(work(), None, warnings)
            except Exception as error:
                return cls(None, error, warnings)

    def replay(self) -> T:
        """Warn, return and raise as if the work ran again."""
        for warning in self.warnings:
            warn(warning)
        if self.error is not None:
            raise self.error
        return self.value  # type: ignore[return-value]


class Memo:
    """Holds the latest outcome under each name."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[Key, Outcome[Any]]] = {}

    def __call__(self, name: str, key: Key, work: Callable[[], T]) -> T:
        latest = self._latest.get(name)
        if latest is None or not same_key(latest[0], key):
            latest = self._latest[name] = (key, Outcome.of(work))
        return latest[1].replay()

    def clear(self) -> None:
        self._latest.clear()
