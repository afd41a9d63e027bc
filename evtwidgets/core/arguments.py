"""Checks of the arguments that many functions share."""

from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evtwidgets.core.errors import EvtError

Floats: TypeAlias = NDArray[np.float64]
#: A float for a scalar argument, an array for an array.
Numbers: TypeAlias = Any
Tail: TypeAlias = Literal["lower", "upper"]
#: Called with the share of the work done. An exception that it raises stops the work.
Progress: TypeAlias = Callable[[float], None]

TAILS: tuple[Tail, Tail] = ("lower", "upper")
PER_YEAR = 250
#: The levels of Daniélsson and Morimoto's tables.
PAPER_LEVELS = (0.95, 0.975, 0.99, 0.995)


def choice(name: str, value: object, options: Iterable[object]) -> None:
    options = list(options)
    if value not in options:
        raise EvtError(f"{name} cannot be {value!r}: use one of {', '.join(map(repr, options))}.")


def finite(name: str, value: ArrayLike) -> Floats:
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        numbers = np.asarray(np.nan)
    if not np.isfinite(numbers).all():
        raise EvtError(f"{name} must be a finite number, not {value!r}.")
    return numbers


def positive(name: str, value: ArrayLike) -> Floats:
    numbers = finite(name, value)
    if (numbers <= 0).any():
        raise EvtError(f"{name} must be above zero, not {numbers.min():g}.")
    return numbers


def whole(name: str, value: Any, least: int = 1) -> int:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and float(value).is_integer() and value >= least):
        raise EvtError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def tail_share(level: ArrayLike, name: str = "level") -> Floats:
    """Return 1 - level, for a level such as 0.99."""
    levels = finite(name, level)
    wrong = levels[(levels < 0.5) | (levels >= 1)]
    if wrong.size:
        given = float(wrong[0])
        meant = 1 - given if 0 < given < 0.5 else given / 100 if 50 <= given < 100 else 0.99
        raise EvtError(f"{name} must be from 0.5 to below 1: write {meant:g}, not {given:g}.")
    return 1 - levels


def tail_sign(tail: Tail) -> float:
    """Return the factor that turns signed values into this tail's sizes, and back."""
    return -1.0 if tail == "lower" else 1.0


def one_share(level: Any) -> float:
    """Return 1 - level where only one level makes sense."""
    if np.ndim(level):
        raise EvtError(f"Give one level here, not {level!r}.")
    return float(tail_share(level))


def unwrap(values: ArrayLike) -> Numbers:
    """Return a plain float for a scalar, so that it prints as one."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def no_progress(share: float) -> None:
    """Stand in for a `progress` argument that was left out."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """Return the progress callback for one of several equal parts of the work."""
    return lambda share: progress((index + share) / count)
