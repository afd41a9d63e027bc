"""When extremes came, and the gaps between them."""

from itertools import pairwise

import numpy as np

from evtwidgets.charts.axis import Axis, axis_over, time_axis, time_values
from evtwidgets.charts.description import Bars, Chart, Points, Spans
from evtwidgets.charts.wording import Wording
from evtwidgets.core.clusters.gaps import ClusterResult, shuffled
from evtwidgets.core.inputs.dates import label_text


def timeline(result: ClusterResult, what: str, seed: int) -> Chart:
    times, days = time_values(result.extremes.index), np.flatnonzero(result.extremes)
    mixed = np.flatnonzero(shuffled(result.extremes, seed))
    crowding = np.searchsorted(days, days + 20) - np.arange(len(days))
    busiest = np.array([crowding.argmax()])
    notes = [
        f"{label_text(result.extremes.index[days[i]])}: {crowding[i]} extremes in 20"
        for i in busiest
    ]
    ones = np.ones(len(days))
    marks = [
        Spans("As they came", times[days], 0.6 * ones, 1.4 * ones, 1, color="blue", legend=False),
        Spans("Shuffled", times[mixed], -0.4 * ones, 0.4 * ones, 1, color="grey", legend=False),
        Points(
            "Most crowded stretch", times[days[busiest]], 1.4 * ones[busiest], notes, color="ink"
        ),
    ]
    y_axis = Axis(" ", -0.55, 1.55, fixed_ticks=((0, "Shuffled"), (1, "Real")))
    return Chart(f"When the {what} came", time_axis(times), y_axis, marks, per_row=1, height=130)


def gap_chart(result: ClusterResult, words: Wording) -> Chart:
    shortest, observed, expected = (result.bins[name].to_numpy() for name in result.bins)
    places = np.arange(len(shortest))
    ticks = tuple(enumerate(map(str, shortest)))
    x_axis = Axis(
        f"Shortest gap in the bin ({words.step}s)", -0.5, len(places) - 0.5, fixed_ticks=ticks
    )
    marks = [
        Bars("Observed", np.arange(len(places) + 1) - 0.5, observed, color="blue"),
        Points("Expected if independent (geometric law)", places, expected, size=9, color="orange"),
    ]
    y_axis = axis_over("Number of gaps", 0, observed, expected)
    names = [
        f"Gaps of {a} to {b - 1}" if b > a + 1 else f"Gaps of {a}" for a, b in pairwise(shortest)
    ]
    names.append(f"Gaps of {shortest[-1]} or more")
    title = "The gaps, in bins of equal chance"
    return Chart(title, x_axis, y_axis, marks, 1, 180, lambda at: names[round(at)])
