"""Checking a learner's answer."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from evtwidgets.core.arguments import choice, unwrap
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.exercise import Exercise, FunctionExercise, Verdict
from evtwidgets.course.exercises import EXERCISES
from evtwidgets.course.function_check import NO_ANSWER, check_function

__all__ = ["Verdict", "check", "yours"]


def check(exercise: str, answer: Any) -> Verdict:
    """Check the answer to an exercise.

    Parameters
    ----------
    exercise : str
        The name that the lesson gives it.
    answer : float or function
        `...` or None while there is no answer. A function is run on several inputs, and an error
        in it is reported, not raised.

    Returns
    -------
    Verdict
        Shown in the notebook, with a hint where the answer is wrong.
    """
    choice("exercise", exercise, EXERCISES)
    task = EXERCISES[exercise]
    if answer is ... or answer is None:
        return NO_ANSWER
    with collect_warnings():
        if isinstance(task, FunctionExercise):
            return check_function(task, answer)
        try:
            given = float(np.asarray(answer, dtype=float).item())
        except (TypeError, ValueError):
            kind = type(answer).__name__
            return Verdict(
                False, f"✗ The answer should be one number, and yours is of type {kind}."
            )
        if not math.isfinite(given):
            return Verdict(False, f"✗ Your answer is {given}, and it should be a finite number.")
        return _check_number(task, given) if isinstance(task, Exercise) else task.judge(given)


def yours(exercise: str, function: Any) -> Callable[..., Any]:
    """Return the learner's function if it is right, and otherwise ours. It prints which.

    Parameters
    ----------
    exercise : str
        The name that the lesson gives it.
    function : callable

    Returns
    -------
    callable
        It gives a float or a NumPy array, even where the learner's function gives a list.
    """
    functions = {x: task for x, task in EXERCISES.items() if isinstance(task, FunctionExercise)}
    choice("exercise", exercise, functions)
    name = getattr(function, "__name__", "function")
    is_right = check(exercise, function).correct
    stand_in = f"Our version of {name} stands in until yours is right."
    print(f"This uses your {name}." if is_right else stand_in)
    chosen = function if is_right else functions[exercise].solutions[0]
    return lambda *arguments, **named: unwrap(chosen(*arguments, **named))


def _check_number(task: Exercise, given: float) -> Verdict:
    """The learner's very digits come first, since a mistake may land close to the truth."""

    def is_near(value: Any) -> bool:
        return bool(np.isclose(given, value, task.tolerance, 0).any())

    def is_rounding_of(value: Any, most: float) -> bool:
        values = np.abs(np.atleast_1d(value))
        room = np.minimum(_last_digit(given) / 2, most * values * (task.tolerance > 0))
        return bool((np.abs(given - np.asarray(value)) <= np.maximum(room, 1e-6 * values)).any())

    right = task.answer()
    answers = {"": right} | {f" {remark}": other() for remark, other in task.also_right.items()}
    remarks = [remark for remark, value in answers.items() if is_rounding_of(value, 0.05)]
    if not remarks:
        hints = [hint for hint, wrong in task.mistakes.items() if is_rounding_of(wrong(), 0.005)]
        if len(hints) == 1:
            return Verdict(False, f"✗ Not yet. {hints[0]}")
        remarks = [remark for remark, value in answers.items() if is_near(value)]
    if remarks:
        return Verdict(True, f"✓ Right.{remarks[0]} {task.lesson_learned}")
    if is_near(-right):
        return Verdict(False, "✗ Only the sign is wrong. Losses, VaR and ES are positive sizes.")
    if is_near([right / 100, right * 100]):
        return Verdict(False, "✗ Off by a factor of 100: is the answer asked for in percent?")
    return Verdict(False, f"✗ Not yet. {task.hint}")


def _last_digit(given: float) -> float:
    """Return the place of the last digit that was written, taking at least two to be meant."""
    written = Decimal(repr(given)).normalize()
    return 10.0 ** min(int(written.as_tuple().exponent), written.adjusted() - 1)
