"""A series over time, and its distribution beside the normal curve."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import axis_over, time_axis, time_values
from evtwidgets.charts.description import Bars, Chart, Line, Points
from evtwidgets.charts.plots.tail import quantile_chart
from evtwidgets.charts.wording import Wording
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.summary import Summary, normal_density, normal_quantile

_MARKED = 20


def level_chart(levels: pd.Series, title: str, label: str) -> Chart:
    """Describe prices over time, on a log axis when they span more than a factor of five."""
    times, values = time_values(levels.index), levels.to_numpy()
    is_wide = 0 < 5 * values.min() < values.max()
    y_axis = axis_over(label, values)
    if is_wide:
        y_axis = axis_over(f"{label}, log scale", values, kind="log")
    line = Line(label, times, values, width=1.2, color="blue", legend=False)
    return Chart(title, time_axis(times), y_axis, [line], height=230)


def returns_chart(
    returns: pd.Series, words: Wording, title: str = "Returns", rows: slice = slice(None)
) -> Chart:
    times, values = time_values(returns.index)[rows], returns.to_numpy()[rows]
    top = np.argsort(-np.abs(values))[:_MARKED]
    notes = words.notes(returns.index[rows][top], values[top])
    marks = [
        Line(
            words.plural.capitalize(),
            times,
            values,
            width=0.8,
            stems=True,
            color="grey",
            legend=False,
        ),
        Points("Largest moves", times[top], values[top], notes, color="ink"),
    ]
    return Chart(title, time_axis(times), axis_over(words.label(), values), marks, height=230)


def histogram_chart(returns: pd.Series, summary: Summary, words: Wording, log: bool) -> Chart:
    values = returns.to_numpy()
    reach = np.inf if log else 5 * summary.std
    limits = max(summary.minimum, summary.mean - reach), min(summary.maximum, summary.mean + reach)
    counts, edges = np.histogram(values, int(np.clip(np.sqrt(summary.n), 8, 80)), limits)
    grid = np.linspace(edges[0], edges[-1], 300)
    expected = normal_density(summary.mean, summary.std, grid) * summary.n * (edges[1] - edges[0])
    label = f"Number of {words.step}s"
    y_axis = axis_over(label, 0, counts, expected)
    if log:
        y_axis = axis_over(label, 0.3, counts.max(), expected.max(), kind="log")
    marks = [
        Bars("Observed", edges, counts, color="grey"),
        Line("Normal curve", grid, expected, color="green"),
    ]
    title = "Histogram, log counts" if log else "Histogram, within 5 sd"
    return Chart(title, axis_over(words.label(), edges), y_axis, marks, height=230)


def normal_quantile_chart(returns: pd.Series, summary: Summary, words: Wording) -> Chart:
    values = returns.to_numpy()
    order = np.argsort(-values, kind="stable")
    notes, quantile = (
        words.notes(returns.index[order], values[order]),
        partial(normal_quantile, summary),
    )
    title = "QQ against the normal"
    return quantile_chart(title, "Normal", quantile, values[order], notes, words, color="green")


def flagged_prices(prices: pd.Series, flags: pd.DataFrame, title: str) -> Chart:
    chart = level_chart(prices, title, "Price")
    if flags.empty:
        return chart
    rows = np.flatnonzero(prices.index.isin(flags["first"]))
    kinds = dict(zip(flags["first"], flags["kind"], strict=True))
    notes = [f"{label_text(label)}: {kinds[label]}" for label in prices.index[rows]]
    times = time_values(prices.index)[rows]
    marked = Points("Flagged", times, prices.to_numpy()[rows], notes, 7, color="red")
    return replace(chart, marks=[*chart.marks, marked])
