"""The exercises, one file a lesson."""

from evtwidgets.course.exercises import peaks_over_threshold, start_here

EXERCISES = {**start_here.EXERCISES, **peaks_over_threshold.EXERCISES}
