"""The exercises and guesses, one file a lesson."""

from evtwidgets.course.exercises import (
    backtesting,
    block_maxima,
    falling_together,
    filtering,
    longer_and_wider,
    own_data,
    peaks_over_threshold,
    start_here,
    when_evt_misleads,
)

_LESSONS = (
    start_here,
    peaks_over_threshold,
    block_maxima,
    filtering,
    backtesting,
    when_evt_misleads,
    own_data,
    longer_and_wider,
    falling_together,
)

EXERCISES = {name: task for lesson in _LESSONS for name, task in lesson.EXERCISES.items()}
QUESTIONS = {name: asked for lesson in _LESSONS for name, asked in lesson.QUESTIONS.items()}
