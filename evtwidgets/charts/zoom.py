"""A closer look at part of a chart's time axis. The marks stay as they are."""

from dataclasses import replace

import numpy as np

from evtwidgets.charts.axis import axis_over, numbers
from evtwidgets.charts.description import Band, Chart, Line, Points, Spans


def zoomed(chart: Chart, window: tuple[float, float] | None) -> Chart:
    """`window` is in the time axis's numbers. The y axis closes in on what is left to see."""
    if window is None or not chart.x.is_time:
        return chart
    low, high = max(window[0], chart.x.low), min(window[1], chart.x.high)
    if low >= high:
        return chart
    x_axis, y_axis, seen = replace(chart.x, low=low, high=high), chart.y, [np.empty(0)]
    for mark in chart.marks:
        if isinstance(mark, Line | Points | Band | Spans):
            times = numbers(mark.x)
            sides = [mark.y] if isinstance(mark, Line | Points) else [mark.low, mark.high]
            seen += [numbers(side)[(times >= low) & (times <= high)] for side in sides]
    values = np.concatenate(seen)
    values = values[(values >= y_axis.low) & (values <= y_axis.high)]
    if y_axis.fixed_ticks is None and len(values) > 1:
        zero = [0] if y_axis.low <= 0 <= y_axis.high else []
        y_axis = axis_over(y_axis.label, values, zero, kind=y_axis.kind)
    return replace(chart, x=x_axis, y=y_axis)
