"""What a computation gave, kept so that it can be given again."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from evtwidgets.core.errors import EvtWarning, collect_warnings, warn

T = TypeVar("T")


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
        return cast(T, self.value)
