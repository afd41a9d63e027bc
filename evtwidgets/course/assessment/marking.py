"""Marking a class."""

import itertools
import math
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.assessment.assignment import Assignment, mark_answers
from evtwidgets.course.assessment.running import run_notebook
from evtwidgets.course.assessment.secret import Secret
from evtwidgets.course.assessment.submissions import Submission

_FEWEST_SHARED = 4


def mark_class(
    assignment: Assignment,
    submissions: Sequence[Submission],
    secret: Secret,
    seconds: float,
    jobs: int,
    on_done: Callable[[Submission], None],
) -> None:
    """Fill in each submission's answers and marks, or the reason why it has none."""

    def mark(submission: Submission) -> None:
        _mark(assignment, submission, secret, seconds)
        on_done(submission)

    pool = ThreadPoolExecutor(jobs)
    try:
        list(pool.map(mark, submissions))
    finally:
        pool.shutdown(cancel_futures=True)
    # The best come first, so that a copy is traced to its source and not to another copy.
    best_first = sorted(submissions, key=lambda one: -sum(mark.points for mark in one.marks))
    for other, submission in itertools.combinations(best_first, 2):
        _void_copied(submission, other)


def _mark(assignment: Assignment, submission: Submission, secret: Secret, seconds: float) -> None:
    if submission.student is None or submission.notebook is None:
        return
    market = assignment.market(secret, submission.student.id)
    names = [item.name for item in assignment.items]
    try:
        run = run_notebook(submission.notebook, market.as_csv(), names, seconds)
    except subprocess.TimeoutExpired:
        submission.status = "endless"
        submission.notes.append(f"The notebook was stopped after {seconds:g} seconds.")
        return
    if run.answers is None:
        submission.status = "crashed"
        submission.notes += run.errors
        return
    submission.answers = {name: run.answers[name] for name in names if name in run.answers}
    with collect_warnings():
        submission.marks = mark_answers(assignment, market, submission.answers)
    submission.notes += run.errors[:3]
    if run.errors:
        submission.status = "marked, with errors"
    elif not submission.answers:
        submission.status = "empty"


def _void_copied(submission: Submission, other: Submission) -> None:
    """Take back what a classmate's numbers earn by chance.

    They count as the classmate's if several agree to three digits, and more of those are right
    there than here. So a notebook whose answers are all right never loses a point.
    """
    if (
        not (submission.marks and other.marks and other.student)
        or other.student == submission.student
    ):
        return
    shared = [
        (own, theirs)
        for own, theirs in zip(submission.marks, other.marks, strict=True)
        if _is_same(own.answer, theirs.answer)
    ]
    right_here = sum(own.points > 0 for own, _ in shared)
    right_there = sum(theirs.points > 0 for _, theirs in shared)
    telling = [own for own, _ in shared if isinstance(own.answer, float)]
    telling = [own for own in telling if own.answer not in range(100)]  # counts agree by chance
    if len(telling) >= _FEWEST_SHARED and right_there > right_here:
        submission.suspicions.append(f"{len(shared)} answers are those of {other.student.id}.")
        submission.status = "another's numbers"
        for own, _ in shared:
            void = own._replace(points=0.0, remark="That is the answer for another market.")
            submission.marks[submission.marks.index(own)] = void


def _is_same(one: float | str | None, other: float | str | None) -> bool:
    """Numbers may have been rounded to three digits on the way."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=0.005)
    return one is not None and one == other
