"""The plots that judge a fitted tail against the data."""

import numpy as np

from evtwidgets.charts.axis import Axis, axis_over
from evtwidgets.charts.description import Bars, Chart, Line, Mark, Points
from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.baselines import NormalFit
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.hill import HillFit
from evtwidgets.core.gpd.model import excess_density, excess_probability, excess_quantile
from evtwidgets.core.gpd.readings import empirical_shares, exponential_quantiles, largest_first
from evtwidgets.core.inputs.summary import plotting_positions


def largest(fit: GPDFit, words: Wording) -> tuple[Floats, list[str]]:
    """Return the exceedances from the largest down, and the tooltips of the first."""
    sizes, labels = largest_first(fit)
    return sizes, words.notes(labels, sizes)


def survival(
    fit: GPDFit, hill: HillFit | None, normal: NormalFit, words: Wording, log: bool
) -> Chart:
    sizes, notes = largest(fit, words)
    shares = empirical_shares(fit)
    # Plain axes show nothing of the far tail, so they zoom in on its start.
    end = 1.3 * sizes[0] if log else sizes[len(sizes) // 100]
    grid = np.maximum(np.geomspace(fit.threshold or sizes[-1], end, 80), fit.threshold)
    x = words.shown(grid)
    marks: list[Mark] = [
        Points("Observed", words.shown(sizes), shares, notes, color="grey"),
        Line("GPD", x, fit.tail_probability(grid), color="blue"),
        Line("Normal", x, normal.tail_probability(grid), dashed=True, color="green"),
    ]
    if hill is not None:
        marks.append(Line("Hill", x, hill.tail_probability(grid), dashed=True, color="orange"))
    label = "Chance of a larger one"
    if log:
        x_axis = axis_over(words.label(), x, kind="log", pad=0.01, steady=True)
        y_axis = axis_over(label, shares, shares[0] / 3, kind="log", steady=True)
        return Chart("The tail on log axes", x_axis, y_axis, marks)
    x_axis = axis_over(words.label(), x, pad=0, steady=True)
    y_axis = axis_over(label, 0, shares, steady=True)
    return Chart("Its start on plain axes", x_axis, y_axis, marks)


def quantile_chart(
    title: str, law: str, expected: Floats, observed: Floats, notes: list[str], words: Wording
) -> Chart:
    """Describe a QQ plot of values in any order, with the diagonal of a perfect fit."""
    expected, observed = words.shown(expected), words.shown(observed)
    x_axis = axis_over(words.label(f"{law} quantile"), expected, steady=True)
    y_axis = axis_over(words.label(f"Observed {words.noun}"), observed, expected, steady=True)
    diagonal = np.array([x_axis.low, x_axis.high])
    marks = [
        Line("Perfect fit", diagonal, diagonal, color="blue"),
        Points("Observed", expected, observed, notes, color="grey"),
    ]
    return Chart(title, x_axis, y_axis, marks)


def quantile_charts(fit: GPDFit, words: Wording) -> list[Chart]:
    sizes, notes = largest(fit, words)
    below = plotting_positions(len(sizes))[::-1]
    laws = {"GPD": excess_quantile(fit, below), "exponential": exponential_quantiles(fit, below)}
    return [
        quantile_chart(f"QQ against the {law}", law[0].upper() + law[1:], at, sizes, notes, words)
        for law, at in laws.items()
    ]


def probability_chart(fit: GPDFit, words: Wording) -> Chart:
    sizes, _ = largest(fit, words)
    observed = plotting_positions(len(sizes))[::-1]
    marks = [
        Points("Observed", excess_probability(fit, sizes), observed, color="grey"),
        Line("Perfect fit", np.array([0, 1]), np.array([0, 1]), width=1.2, color="blue"),
    ]
    return Chart("PP plot", Axis("GPD probability", 0, 1), Axis("Observed share", 0, 1), marks)


def density_chart(fit: GPDFit, words: Wording) -> Chart:
    sizes, _ = largest(fit, words)
    bins = int(np.clip(np.sqrt(len(sizes)), 5, 30))
    counts, edges = np.histogram(sizes, bins, (fit.threshold, sizes[len(sizes) // 100]))
    heights = counts / (len(sizes) * np.diff(words.shown(edges)))
    grid = np.linspace(edges[0], edges[-1], 80)
    density = excess_density(fit, grid) / words.slope
    marks = [
        Bars("Observed", words.shown(edges), heights, color="grey"),
        Line("GPD", words.shown(grid), density, color="blue"),
    ]
    x_axis = axis_over(words.label(), words.shown(edges), pad=0, steady=True)
    y_axis = axis_over("Density", 0, heights, density, steady=True)
    return Chart("Density of the exceedances", x_axis, y_axis, marks)
