"""A parent law's draws, and what their sums, maxima or excesses look like."""

import numpy as np

from evtwidgets.charts.axis import axis_over
from evtwidgets.charts.description import Bars, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.core.uncertainty.limits import Kind, LimitStudy

LIMIT_NAMES = {"sums": "normal curve", "maxima": "GEV", "excesses": "GPD"}
_AXIS_LABELS = {"sums": "Sum of a block", "maxima": "Maximum of a block", "excesses": "Excess"}
_BINS = 40


def draws_chart(study: LimitStudy, kind: Kind, block: int) -> Chart:
    draws = study.first_draws
    x = np.arange(1.0, len(draws) + 1)
    marks: list[Mark] = [Points("Draws", x, draws, size=5 if len(x) < 100 else 3, color="grey")]
    if study.threshold is not None:
        title, above = f"The first {len(x):,} draws", draws > study.threshold
        foot = np.full(above.sum(), study.threshold)
        marks.append(Spans("Excesses", x[above], foot, draws[above], color="blue"))
        marks.append(Rule("Threshold", study.threshold, vertical=False, color="red"))
    else:
        blocks = draws.reshape(-1, block)
        title, starts = f"The first {len(blocks)} blocks", block * np.arange(len(blocks))
        marks += [Rule("End of a block", start + 0.5, color="ink") for start in starts[1:]]
        if kind == "maxima":
            top = starts + blocks.argmax(axis=1)
            marks.append(Points("Maxima", x[top], draws[top], size=8, color="blue"))
    y_axis = axis_over("Value", draws, [] if study.threshold is None else study.threshold)
    return Chart(title, axis_over("Draw", 0.5, len(x) + 0.5, pad=0.01), y_axis, marks, height=250)


def limit_chart(study: LimitStudy, kind: Kind) -> Chart:
    low, high = np.percentile(study.values, [0.2, 99.8 if kind == "sums" else 99])
    counts, edges = np.histogram(study.values, _BINS, (0 if kind == "excesses" else low, high))
    grid = np.linspace(edges[0], edges[-1], 300)
    expected = study.limit.pdf(grid) * len(study.values) * (edges[1] - edges[0])
    marks = [
        Bars(f"Simulated {kind}", edges, counts, color="blue"),
        Line(f"Theory's {LIMIT_NAMES[kind]}", grid, expected, width=2.4, color="orange"),
    ]
    x_axis, y_axis = axis_over(_AXIS_LABELS[kind], edges), axis_over("Count", 0, counts, expected)
    return Chart(f"{len(study.values):,} {kind}", x_axis, y_axis, marks, height=250)
