"""Running a learner's function on several inputs, and saying what went wrong."""

import contextlib
import dis
import inspect
import io
import traceback
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.course.exercise import FunctionExercise, Verdict

NO_ANSWER = Verdict(False, "No answer yet: replace the three dots and run the cell again.")
_TOLERANCE = 1e-4
_LISTED = 12
_UNDERFLOW = (
    "It is right on a small input, and breaks down on a long one. A product of many chances is too "
    "small for a computer, which rounds it to zero. Take the logarithms first, and add them."
)


class _Unusable(Exception):
    """The function gave nothing that can be compared."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


def check_function(task: FunctionExercise, function: Any) -> Verdict:
    if not callable(function):
        return _wrong("This check takes the function itself. Give its name, with no brackets.")
    names = list(inspect.signature(task.solutions[0]).parameters)[: len(task.cases()[0])]
    try:
        found = _learners_results(function, task, names)
    except _Unusable as problem:
        return problem.verdict
    accepted = [_results(solution, task) for solution in task.solutions]
    # A count such as n * (1 - level) may round either way, so each input may follow another one.
    fits = np.array([[_agree([a], [b]) for a, b in zip(found, x, strict=True)] for x in accepted])
    if fits.any(axis=0).all():
        way = "" if fits[0].all() else ", by a slightly different convention from ours"
        return Verdict(True, f"✓ Right on all {len(found)} inputs{way}. {task.lesson_learned}")
    case = int(fits.any(axis=0).argmin())
    return _wrong(
        f"Not yet. {_diagnosis(task, function, found, accepted, case)}",
        f"With {_arguments(names, task.cases()[case])},",
        f"your function gives {_text(found[case])}, and it should give {_text(accepted[0][case])}.",
    )


def _diagnosis(
    task: FunctionExercise, function: Any, found: list[Floats], accepted: list[Any], case: int
) -> str:
    """Name a slip only if it explains the results on every input. `case` is the first wrong one."""
    for hint, slip in task.slips.items():
        if _agree(found, _results(slip, task)):
            return hint
    for results in accepted:
        if _agree(found, [-one for one in results]):
            return "Only the sign is wrong."
        if any(_agree(found, [factor * one for one in results]) for factor in (100, 0.01)):
            return "Every result is off by a factor of 100."
    if borrowed := _from_other_cells(function):
        return f"It uses `{borrowed[0]}` from another cell. Use only its own arguments."
    if case and not np.isfinite(found[case]).any():
        return _UNDERFLOW
    return f"It is right on the first input, but not on all. {task.hint}" if case else task.hint


def _from_other_cells(function: Any) -> list[str]:
    """Return the notebook's own data that a function reads."""
    if not inspect.isfunction(function):
        return []
    read = [x.argval for x in dis.get_instructions(function) if x.opname == "LOAD_GLOBAL"]
    data = (float, int, list, np.ndarray, pd.Series, pd.DataFrame)
    return [name for name in read if isinstance(function.__globals__.get(name), data)]


def _unfinished(function: Any) -> Verdict:
    if Ellipsis in getattr(getattr(function, "__code__", None), "co_consts", [...]):
        return NO_ANSWER
    return Verdict(
        False,
        "No answer yet: this calls an earlier function that still has its three dots. Finish that "
        "one and run its cell, or write its steps here.",
    )


def _learners_results(
    function: Callable[..., Any], task: FunctionExercise, names: list[str]
) -> list[Floats]:
    found: list[Floats] = []
    for arguments, untouched in zip(task.cases(), task.cases(), strict=True):
        where = f"With {_arguments(names, untouched)},"
        try:
            result = _quietly(function, arguments)
        except Exception as error:
            is_underflow = isinstance(error, ZeroDivisionError) or "math domain" in str(error)
            if (
                is_underflow
                and found
                and _agree(found, _results(task.solutions[0], task)[: len(found)])
            ):
                raise _Unusable(_wrong(f"Not yet. {_UNDERFLOW}")) from None
            raise _Unusable(_explained(error, function, names, where, task.hint)) from None
        found.append(_as_numbers(result, function, where))
        for name, after, before in zip(names, arguments, untouched, strict=True):
            if isinstance(before, np.ndarray) and not np.array_equal(after, before):
                advice = "Work on a copy: np.sort(x) makes one, where x.sort() changes x itself."
                raise _Unusable(_wrong(f"Your function changes the `{name}` that it gets.", advice))
    return found


def _as_numbers(result: Any, function: Any, where: str) -> Floats:
    if result is ...:
        raise _Unusable(_unfinished(function))
    if result is None:
        raise _Unusable(_wrong("Your function returns nothing. Does it end in a `return` line?"))
    try:
        return np.squeeze(np.asarray(result, dtype=float))
    except (TypeError, ValueError) as error:
        kind = f"your function returns a {type(result).__name__}, where numbers are wanted."
        is_open = "ellipsis" in str(error)
        raise _Unusable(_unfinished(function) if is_open else _wrong(where, kind)) from None


def _explained(error: Exception, function: Any, names: list[str], where: str, hint: str) -> Verdict:
    if isinstance(error, TypeError) and "ellipsis" in str(error):
        return _unfinished(function)
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    if not own and isinstance(error, TypeError):
        return _wrong(f"The function should take ({', '.join(names)}). Python said: {error}.")
    line = [f"at this line:\n    {own[-1].line}"] if own and own[-1].line else []
    advice = f"Try it on a small input of your own, and print its steps one by one. {hint}"
    if isinstance(error, IndexError) and "only integers" in str(error):
        advice = "A place in an array must be a whole number. round() gives one."
    if "xor" in str(error) or "for ^" in str(error):
        advice = "In Python a power is written **, as in x**2."
    return _wrong(
        where,
        " ".join(["your function stopped", *line]),
        f"Python said: {type(error).__name__}: {error}",
        advice,
    )


def _quietly(function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        return function(*arguments)


def _results(function: Callable[..., Any], task: FunctionExercise) -> list[Floats]:
    return [np.squeeze(np.asarray(_quietly(function, case), dtype=float)) for case in task.cases()]


def _agree(found: Sequence[Floats], right: Sequence[Floats]) -> bool:
    return all(
        one.shape == other.shape and np.allclose(one, other, _TOLERANCE, 1e-9, equal_nan=True)
        for one, other in zip(found, right, strict=True)
    )


def _arguments(names: Sequence[str], values: Sequence[Any]) -> str:
    return ", ".join(f"{name} = {_text(value)}" for name, value in zip(names, values, strict=True))


def _text(value: Any) -> str:
    if callable(value):
        return inspect.getdoc(value) or "a function"
    values = np.asarray(value)
    if values.ndim == 2:
        rows = ", ".join(map(_text, values[:3]))
        return f"[{rows}{f', … ({len(values):,} rows)' if len(values) > 3 else ''}]"
    listed = [str(x) if values.dtype == bool else f"{x:.5g}" for x in values.ravel()[:_LISTED]]
    if values.ndim == 0:
        return listed[0]
    rest = f", … ({values.size:,} values)" if values.size > _LISTED else ""
    return f"[{', '.join(listed)}{rest}]"


def _wrong(*lines: str) -> Verdict:
    return Verdict(False, "✗ " + "\n".join(lines))
