"""Checking a learner's answer."""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from evtwidgets.core.arguments import choice
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.exercise import Exercise, FunctionExercise, Verdict
from evtwidgets.course.exercises import EXERCISES
from evtwidgets.course.function_check import NO_ANSWER, check_function

__all__ = ["Verdict", "check"]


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


def _check_number(task: Exercise, given: float) -> Verdict:
    def is_near(value: float) -> bool:
        return math.isclose(given, value, rel_tol=task.tolerance)

    right = task.answer()
    if is_near(right) or (task.also_right and is_near(task.also_right())):
        return Verdict(True, f"✓ Right. {task.lesson_learned}")
    hints = [hint for hint, mistake in task.mistakes.items() if _is_rounding_of(given, mistake())]
    if len(hints) == 1:
        return Verdict(False, f"✗ Not yet. {hints[0]}")
    if is_near(-right):
        return Verdict(False, "✗ Only the sign is wrong. Losses, VaR and ES are positive sizes.")
    if is_near(right / 100) or is_near(right * 100):
        return Verdict(False, "✗ Off by a factor of 100: is the answer asked for in percent?")
    return Verdict(False, f"✗ Not yet. {task.hint}")


def _is_rounding_of(given: float, value: float) -> bool:
    """A mistake is named only if it gives the learner's very digits: a near miss may be another."""
    last_digit = 10.0 ** int(Decimal(repr(given)).normalize().as_tuple().exponent)
    return abs(given - value) <= max(min(last_digit / 2, 0.005 * abs(value)), 1e-6 * abs(value))
