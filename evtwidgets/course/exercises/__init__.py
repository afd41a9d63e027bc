"""The exercises, one file a lesson."""

from evtwidgets.course.exercises import (
    backtesting,
    block_maxima,
    filtering,
    own_data,
    peaks_over_threshold,
    start_here,
    when_evt_misleads,
)

EXERCISES = {
    **start_here.EXERCISES,
    **peaks_over_threshold.EXERCISES,
    **block_maxima.EXERCISES,
    **filtering.EXERCISES,
    **backtesting.EXERCISES,
    **when_evt_misleads.EXERCISES,
    **own_data.EXERCISES,
}
