"""The exercises, one file a lesson."""

from evtwidgets.course.exercises import (
    backtesting,
    block_maxima,
    filtering,
    own_data,
    peaks_over_threshold,
    start_here,
)

EXERCISES = {
    **start_here.EXERCISES,
    **peaks_over_threshold.EXERCISES,
    **block_maxima.EXERCISES,
    **filtering.EXERCISES,
    **backtesting.EXERCISES,
    **own_data.EXERCISES,
}
