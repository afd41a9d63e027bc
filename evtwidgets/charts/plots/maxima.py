"""Block maxima, their fitted law, and records."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import axis_over, time_axis, time_values
from evtwidgets.charts.description import Band, Bars, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.plots.tail import quantile_chart
from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gev.fit import GEVFit, blocks_of
from evtwidgets.core.gev.model import gev_density, gev_quantile


def _ranked(fit: GEVFit, words: Wording) -> tuple[pd.DataFrame, Floats, Sequence[str]]:
    table = blocks_of(fit).table.sort_values("maximum", ascending=False, kind="stable")
    sizes = table["maximum"].to_numpy()
    return table, sizes, words.notes(pd.Index(table["when"]), sizes)


def maxima_over_time(fit: GEVFit, labels: pd.Index, level: Mark | None, words: Wording) -> Chart:
    table, sizes, notes = _ranked(fit, words)
    times = time_values(labels)
    when = table["when"].to_numpy() if times.dtype.kind == "M" else table["row"].to_numpy()
    partial = table["partial"].to_numpy()
    marks: list[Mark] = [
        Spans("Maximum", when, np.zeros(len(sizes)), sizes, 0.8, color="grey", legend=False),
        Points("Block maximum", when, sizes, notes, color="blue"),
    ]
    if partial.any():
        marks.append(Points("Partial block", when[partial], sizes[partial], size=9, color="orange"))
    if level is not None:
        marks.append(level)
    top = min(level.value, 3 * sizes[0]) if isinstance(level, Rule) else 0
    return Chart(
        "Maxima over time", time_axis(times), axis_over(words.label(), 0, sizes, top), marks
    )


def maxima_histogram(fit: GEVFit, words: Wording) -> Chart:
    sizes = fit.maxima.to_numpy()
    heights, edges = np.histogram(sizes, int(np.clip(3 * np.sqrt(len(sizes)), 6, 60)), density=True)
    x_axis = axis_over(words.label("Block maximum"), edges, steady=True)
    grid = np.linspace(x_axis.low, x_axis.high, 300)
    density = gev_density(fit, grid)
    marks = [
        Bars("Observed", edges, heights, color="grey"),
        Line("GEV" if fit.family == "gev" else "Gumbel", grid, density, color="blue"),
    ]
    return Chart("Histogram and density", x_axis, axis_over("Density", 0, heights, density), marks)


def maxima_quantiles(fit: GEVFit, words: Wording) -> Chart:
    _, sizes, notes = _ranked(fit, words)
    law = "GEV" if fit.family == "gev" else "Gumbel"
    quantile = partial(gev_quantile, location=fit.location, scale=fit.scale, shape=fit.shape)
    return quantile_chart(f"QQ against the {law}", law, quantile, sizes, notes, words)


def records_chart(development: pd.DataFrame, sizes: Floats, words: Wording) -> Chart:
    rows = np.flatnonzero(development["is_record"])
    n, count = len(development), development["count"].to_numpy()
    at = np.unique(np.geomspace(1, n, 200).round().astype(int))
    expected, low, high = (
        development[name].to_numpy()[at - 1] for name in ("expected", "low", "high")
    )
    latest = rows[::-1]
    notes = words.notes(development.index[latest], sizes[latest])
    steps = np.repeat(np.append(rows + 1, n), 2)[1:-1]
    marks = [
        Band("95% band if days are alike", at, low, high, color="green"),
        Line("Expected", at, expected, True, color="green"),
        Line("Count", steps, np.repeat(count[rows], 2), width=1.2, color="blue", legend=False),
        Points("Record", latest + 1, count[latest], notes, color="blue"),
    ]
    x_axis = axis_over(f"{words.step.capitalize()}s seen", 1, n, kind="log", pad=0.02)
    y_axis = axis_over("Records so far", 0, high, count[-1])
    return Chart("Records", x_axis, y_axis, marks, heading=lambda at: f"{x_axis.label}: {at:,.0f}")
