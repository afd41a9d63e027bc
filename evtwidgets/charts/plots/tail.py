"""The plots that judge a fitted tail against the data."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from evtwidgets.charts.axis import Axis, axis_over
from evtwidgets.charts.description import Band, Bars, Chart, Line, Points, Rule
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import Wording
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.baselines import fit_normal
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.hill import HillFit
from evtwidgets.core.gpd.model import excess_density, excess_probability, excess_quantile
from evtwidgets.core.gpd.readings import exponential_quantiles, largest_first
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.inputs.summary import order_envelope, plotting_positions

#: The tail plots show this share of the data whatever the threshold, so that their axes stay put.
_SHARE_SHOWN = 0.1


def largest(fit: GPDFit, words: Wording) -> tuple[Floats, Sequence[str]]:
    """Return the sizes that were fitted, from the largest down, and their dates as notes."""
    sizes, labels = largest_first(fit)
    return sizes, words.notes(labels, sizes)


def count_shown(fit: GPDFit) -> int:
    """Return how many sizes the tail plots show. It changes only in large steps."""
    sample = estimate_of(fit).sample
    usual = max(_SHARE_SHOWN * sample.n, 1.5 * sample.default_k())
    doublings = max(0, math.ceil(math.log2(sample.count_above(fit.threshold) / usual)))
    return int(min(usual * 2**doublings, sample.n_positive))


def survival_frame(sample: TailSample, count: int, words: Wording, log: bool) -> Chart:
    """Describe what no threshold changes: the axes, the data and the normal curve."""
    sizes, shares = sample.descending[:count], np.arange(1, count + 1) / (sample.n + 1)
    # Plain axes show nothing of the far tail, so they zoom in on its start.
    grid = np.geomspace(sizes[-1], 1.3 * sizes[0] if log else sizes[count // 100], 60)
    x, notes = words.shown(grid), words.notes(sample.labels[sample.ranking[:count]], sizes)
    marks = [
        Points(words.observed, words.shown(sizes), shares, notes, color="grey"),
        Line("Normal", x, fit_normal(sample).tail_probability(grid), dashed=True, color="green"),
    ]
    label = "Chance of a larger one"
    if log:
        x_axis = axis_over(words.label(), x, kind="log", pad=0.02)
        y_axis = axis_over(label, shares, shares[0] / 3, kind="log", steady=True)
        return Chart("The tail on log axes", x_axis, y_axis, marks)
    x_axis = axis_over(words.label(), x, pad=0, steady=True)
    return Chart("Its start on plain axes", x_axis, axis_over(label, 0, shares, steady=True), marks)


def survival(frame: Chart, fit: GPDFit, hill: HillFit | None, words: Wording) -> Chart:
    start = fit.threshold or estimate_of(fit).excesses.min()
    end = max(words.unshown(frame.x.high), 1.01 * start)
    grid = np.maximum(np.geomspace(start, end, 40), fit.threshold)
    x = words.shown(grid)
    marks = [*frame.marks, Line("GPD", x, fit.tail_probability(grid), color="blue")]
    if hill is not None:
        marks.append(Line("Hill", x, hill.tail_probability(grid), dashed=True, color="orange"))
    # Translated sizes have another scale for each threshold, so there is nothing steady to drag on.
    handle = "threshold" if (words.intercept, words.slope) == (0, 1) else ""
    name = "Threshold" + (" (drag ◆)" if handle else "")
    rule = Rule(name, words.shown(fit.threshold), handle=handle, color="red")
    return replace(frame, marks=[*marks, rule])


def quantile_chart(
    title: str,
    law: str,
    quantile: Callable[[Floats], Floats],
    descending: Floats,
    notes: Sequence[str],
    words: Wording,
    holds_still: bool = False,
    color: Color = "blue",
) -> Chart:
    """Describe a QQ plot with its envelope. Axes that hold still follow only the largest data."""
    expected = words.shown(quantile(plotting_positions(len(descending))[::-1]))
    observed = words.shown(descending)
    envelope = [words.shown(quantile(share)) for share in order_envelope(len(descending))]
    # The very largest value is seldom near its quantile, so the second says more about the x axis.
    across = max(1.25 * descending[1], 0.6 * descending[0])
    held_x, held_y = (
        ([words.shown(0), words.shown(top)] if holds_still else [])
        for top in (across, descending[0])
    )
    x_axis = axis_over(words.label(f"{law} quantile"), expected, held_x, pad=0.02, steady=True)
    y_label = words.label(f"Observed {words.noun}" if words.observed == "Observed" else None)
    y_axis = axis_over(y_label, observed, expected, held_y, pad=0.02, steady=True)
    diagonal = np.array([x_axis.low, x_axis.high])
    marks = [
        Band("95% of samples from that law", envelope[0], envelope[1], envelope[2], color=color),
        Line("Perfect fit", diagonal, diagonal, width=1.3, color=color),
        Points(words.observed, expected, observed, notes, color="grey"),
    ]
    return Chart(title, x_axis, y_axis, marks)


def tail_quantiles(fit: GPDFit, words: Wording, law: str) -> Chart:
    """Describe the QQ plot against the "GPD" or the "exponential", on axes that stay put."""
    sizes, notes = largest(fit, words)
    quantile = partial(excess_quantile if law == "GPD" else exponential_quantiles, fit)
    title, name = f"QQ against the {law}", law[0].upper() + law[1:]
    return quantile_chart(title, name, quantile, sizes, notes, words, holds_still=True)


def probability_chart(fit: GPDFit, words: Wording) -> Chart:
    sizes, notes = largest(fit, words)
    observed = plotting_positions(len(sizes))[::-1]
    marks = [
        Points(words.observed, excess_probability(fit, sizes), observed, notes, color="grey"),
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
        Bars(words.observed, words.shown(edges), heights, color="grey"),
        Line("GPD", words.shown(grid), density, color="blue"),
    ]
    x_axis = axis_over(words.label(), words.shown(edges), pad=0, steady=True)
    y_axis = axis_over("Density", 0, heights, density, steady=True)
    return Chart("Density of the exceedances", x_axis, y_axis, marks)
