"""The plots that help choose a threshold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import axis_over, time_axis, time_values
from evtwidgets.charts.description import Band, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.plots.rules import choice_marks
from evtwidgets.charts.wording import Wording, percent
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.model import implied_mean_excess
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES, TailSample
from evtwidgets.core.thresholds.choice import ThresholdChoice

_MARKED = 20
#: For each column of the scan, the title of its plot and what its axis shows.
CURVES = {
    "mean_excess": ("Mean excess", "Mean excess"),
    "shape": ("GPD shape: look for a plateau", "Shape ξ"),
    "hill": ("Hill estimate", "Shape ξ = 1/α"),
    "modified_scale": ("Modified scale", "σ − ξu"),
    "var": ("VaR", "VaR"),
}


def band_reach(scan: pd.DataFrame, threshold: float) -> int:
    """Return the least k whose bands the axes must hold.

    The last few thresholds have bands so wide that they would flatten everything else, so those
    count only once the threshold is among them.
    """
    ks = scan["k"].to_numpy()
    settled = int(min(50, np.median(ks)))
    here = ks[min(int(np.searchsorted(scan["threshold"].to_numpy(), threshold)), len(ks) - 1)]
    return settled if here >= settled else 0


def diagnostic(
    name: str,
    scan: pd.DataFrame,
    words: Wording,
    level: float,
    against: str,
    reach: int,
    choices: Sequence[ThresholdChoice],
) -> Chart:
    """Describe one column of the scan, which does not depend on the threshold chosen."""
    x, ks, thresholds = (scan[column].to_numpy(float) for column in (against, "k", "threshold"))
    x_axis = axis_over(words.label("Threshold"), x, pad=0.02)
    if against == "k":
        x_axis = axis_over("Exceedances k", x, kind="log", pad=0.02)
    title, label = CURVES[name]
    if name == "mean_excess" and against == "threshold":  # against log k a line would bend
        title += ": look for a line"
    title = f"{percent(level)} {title}" if name == "var" else title
    y, low, high = (scan[name + end].to_numpy(dtype=float) for end in ("", "_low", "_high"))
    label = label if name in ("shape", "hill") else words.label(label)
    y_axis = axis_over(label, y, low[ks >= reach], high[ks >= reach])
    marks: list[Mark] = [
        Line("Estimate", x, y, color="blue"),
        Band("95% band", x, low, high, color="blue"),
        *(
            choice_marks(choices, against, y_axis)
            if name in ("mean_excess", "shape", "hill")
            else []
        ),
    ]

    def heading(at: float) -> str:
        row = np.abs(x - at).argmin()
        return f"Threshold {words.size(thresholds[row])}, k = {ks[row]:,.0f}"

    return Chart(title, x_axis, y_axis, marks, per_row=3, height=220, heading=heading)


def with_threshold(chart: Chart, name: str, against: str, at: float, fit: GPDFit | None) -> Chart:
    """Add the draggable threshold, and what the fit there implies for higher thresholds."""
    marks = [*chart.marks, Rule("Threshold", at, handle=against, color="red", legend=False)]
    if fit is not None and name in ("mean_excess", "shape"):
        top = estimate_of(fit).sample.descending
        ks = np.geomspace(fit.n_exceedances, MIN_EXCEEDANCES, 2 if against == "threshold" else 30)
        thresholds = np.append(fit.threshold, top[ks[1:].astype(int)])
        x = thresholds if against == "threshold" else np.append(at, ks[1:].astype(int))
        y = implied_mean_excess(fit, thresholds) if name == "mean_excess" else 0 * x + fit.shape
        marks.append(Line("If this fit holds", x, y, color="orange"))
    return replace(chart, marks=marks)


def exceedances_over_time(sample: TailSample, threshold: float, words: Wording) -> Chart:
    times = time_values(sample.labels)
    rows = sample.ranking[: sample.count_above(threshold)]
    sizes, top = sample.sizes[rows], rows[:_MARKED]
    notes = words.notes(sample.labels[top], sizes[:_MARKED])
    marks = [
        Spans("Exceedances", times[rows], np.full(len(rows), threshold), sizes, 1, color="blue"),
        Points("Largest", times[top], sizes[:_MARKED], notes, color="ink"),
        Rule("Threshold (drag ◆)", threshold, vertical=False, handle="threshold", color="red"),
    ]
    y_axis = axis_over(words.label(), [0, sample.descending[0]])
    return Chart("Exceedances over time", time_axis(times), y_axis, marks, per_row=3, height=220)
