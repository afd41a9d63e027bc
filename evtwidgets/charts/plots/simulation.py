"""Estimates scattered about a known truth."""

import numpy as np

from evtwidgets.charts.axis import Axis, axis_over
from evtwidgets.charts.description import Band, Bars, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import percent
from evtwidgets.core.arguments import Floats
from evtwidgets.core.uncertainty.simulation import Study

_INTERVALS_SHOWN = 100


def trade_off_chart(ks: Floats, percentiles: Floats, study: Study, k: int) -> Chart:
    low, middle, high = percentiles
    marks = [
        Band("90% of estimates", ks, low, high, color="blue"),
        Line("Median", ks, middle, color="blue"),
        Rule("Truth", study.true_shape, vertical=False, dashed=False, color="green"),
        Rule("k (drag ◆)", k, handle="k", color="red"),
    ]
    x_axis = axis_over("Exceedances k", ks, kind="log", pad=0.02)
    y_axis = axis_over("Estimated shape ξ", low, high, study.true_shape, steady=True)
    return Chart("The estimated shape at each k", x_axis, y_axis, marks, per_row=1, height=260)


def estimates_chart(study: Study, level: float) -> Chart:
    estimates = study.runs["var"].to_numpy()
    ends = [0.6 * study.true_var, 1.6 * study.true_var, *np.percentile(estimates, [1, 97])]
    x_axis = axis_over(f"Estimated {percent(level)} VaR", ends, pad=0, steady=True)
    counts, edges = np.histogram(estimates, 30, (x_axis.low, x_axis.high))
    marks = [
        Bars("Estimates", edges, counts, color="blue"),
        Rule("Truth", study.true_var, dashed=False, color="green"),
    ]
    y_axis = axis_over("Number of samples", 0, counts, steady=True)
    return Chart("The VaR, sample by sample", x_axis, y_axis, marks, height=250)


def intervals_chart(study: Study, level: float) -> Chart:
    runs = study.runs.head(_INTERVALS_SHOWN)
    x, (_, var, low, high) = np.arange(1, len(runs) + 1), runs.to_numpy().T
    covers = (low <= study.true_var) & (study.true_var <= high)
    groups: list[tuple[str, Color, np.ndarray]] = [
        ("Covers", "grey", covers),
        ("Misses", "red", ~covers),
    ]
    marks: list[Mark] = [
        Spans(name, x[at], low[at], high[at], 2, color=c) for name, c, at in groups
    ]
    marks += [
        Points("Estimate", x, var, size=4),
        Rule("Truth", study.true_var, vertical=False, dashed=False, color="green"),
    ]
    # The axis depends on neither k nor the method, so that a change in length can be seen.
    ends = (0.5, 2) if level <= 0.995 else (0, 2.5) if level <= 0.999 else (0, 5)
    y_axis = axis_over(f"{percent(level)} VaR", study.true_var * np.array(ends), pad=0)
    title = f"The first {len(runs)} intervals"
    title += ", some cut off" if (high > y_axis.high).any() else ""
    return Chart(title, Axis("Sample", 0, len(runs) + 1), y_axis, marks, height=250)
