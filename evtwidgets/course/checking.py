"""Checking a learner's answer."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from evtwidgets.core.arguments import choice
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.exercises import EXERCISES


@dataclass(frozen=True)
class Verdict:
    """True when the answer is right."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


def check(exercise: str, answer: Any) -> Verdict:
    """Check the answer to an exercise.

    Parameters
    ----------
    exercise : str
        The name that the lesson gives it.
    answer : float
        `...` or None while there is no answer.

    Returns
    -------
    Verdict
        Shown in the notebook, with a hint where the answer is wrong.
    """
    choice("exercise", exercise, EXERCISES)
    task = EXERCISES[exercise]
    if answer is ... or answer is None:
        return Verdict(False, "No answer yet: replace the three dots and run the cell again.")
    try:
        given = float(np.asarray(answer, dtype=float).item())
    except (TypeError, ValueError):
        return Verdict(False, f"✗ The answer should be one number, not a {type(answer).__name__}.")

    def is_near(value: float) -> bool:
        return math.isclose(given, value, rel_tol=task.tolerance)

    with collect_warnings():
        right = task.answer()
        if is_near(right) or (task.also_right and is_near(task.also_right())):
            return Verdict(True, f"✓ Right. {task.lesson_learned}")
        for hint, mistake in task.mistakes.items():
            if is_near(mistake()):
                return Verdict(False, f"✗ Not yet. {hint}")
    if is_near(-right):
        return Verdict(False, "✗ Only the sign is wrong. Losses, VaR and ES are positive sizes.")
    if is_near(right / 100) or is_near(right * 100):
        return Verdict(False, "✗ Off by a factor of 100: is the answer asked for in percent?")
    return Verdict(False, f"✗ Not yet. {task.hint}")
