"""The plots that help choose a threshold."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import axis_over, time_axis, time_values
from evtwidgets.charts.description import Band, Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.plots.rules import choice_marks
from evtwidgets.charts.wording import Wording, percent
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.model import implied_mean_excess
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.choice import ThresholdChoice


def diagnostics(
    scan: pd.DataFrame,
    words: Wording,
    level: float,
    against: str,
    choices: Mapping[str, ThresholdChoice],
) -> dict[str, Chart]:
    """Describe the five curves, which do not depend on the threshold chosen."""
    x = scan[against].to_numpy(dtype=float)
    x_axis = axis_over(words.label("Threshold"), x, pad=0.02)
    if against == "k":
        x_axis = axis_over("Exceedances k", x, kind="log", pad=0.02)
    panels = {
        "mean_excess": ("Mean excess: look for a line", words.label("Mean excess")),
        "shape": ("GPD shape: look for a plateau", "Shape ξ"),
        "hill": ("Hill estimate", "Shape ξ = 1/α"),
        "modified_scale": ("Modified scale", words.label("σ − ξu")),
        "var": (f"{percent(level)} VaR", words.label("VaR")),
    }
    # The last few thresholds have bands so wide that they would flatten everything else.
    settled = (scan["k"] >= min(50, scan["k"].median())).to_numpy()
    charts = {}
    for name, (title, label) in panels.items():
        y, low, high = (scan[name + end].to_numpy(dtype=float) for end in ("", "_low", "_high"))
        marks: list[Mark] = [
            Line("Estimate", x, y, color="blue", legend=name == "mean_excess"),
            Band("95% band", x, low, high, color="blue", legend=name == "mean_excess"),
        ]
        y_axis = axis_over(label, y, low[settled], high[settled])
        if name in ("mean_excess", "shape", "hill"):
            marks += choice_marks(choices, against, y_axis)
        charts[name] = Chart(title, x_axis, y_axis, marks, per_row=3, height=210)
    return charts


def mark_threshold(
    charts: dict[str, Chart], scan: pd.DataFrame, against: str, at: float, fit: GPDFit | None
) -> list[Chart]:
    """Add the draggable threshold, and what the fit there implies for higher thresholds."""
    implied: dict[str, list[Mark]] = {}
    if fit is not None:
        above = scan[scan["threshold"] > fit.threshold]
        x = np.concatenate([[at], above[against].to_numpy()])
        thresholds = np.concatenate([[fit.threshold], above["threshold"].to_numpy()])
        curves = {
            "mean_excess": implied_mean_excess(fit, thresholds),
            "shape": np.full(len(x), fit.shape),
        }
        for name, y in curves.items():
            implied[name] = [Line("If this fit holds", x, y, color="orange")]
    rule = Rule("Threshold", at, handle=against, color="red", legend=False)
    return [
        replace(chart, marks=[*chart.marks, rule, *implied.get(name, [])])
        for name, chart in charts.items()
    ]


def exceedances_over_time(sample: TailSample, threshold: float, words: Wording) -> Chart:
    times = time_values(sample.labels)
    rows = sample.ranking[: sample.count_above(threshold)]
    sizes = sample.sizes[rows]
    notes = words.notes(sample.labels[rows], sizes)
    marks = [
        Spans("Exceedances", times[rows], np.full(len(rows), threshold), sizes, 1, color="blue"),
        Points("Largest", times[rows[: len(notes)]], sizes[: len(notes)], notes, color="ink"),
        Rule("Threshold (drag ◆)", threshold, vertical=False, handle="threshold", color="red"),
    ]
    y_axis = axis_over(words.label(), [0, sample.descending[0]])
    return Chart("Exceedances over time", time_axis(times), y_axis, marks, per_row=3, height=210)
