"""VaR and ES by method, and the likelihood behind an interval."""

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import Axis, axis_over, category_axis, holding
from evtwidgets.charts.description import Chart, Line, Mark, Points, Rule, Spans
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import Wording, percent
from evtwidgets.core.arguments import Floats
from evtwidgets.core.uncertainty.intervals import likelihood_drop

_MEASURES: dict[str, tuple[float, Color]] = {"VaR": (-0.13, "blue"), "ES": (0.13, "orange")}


def methods_chart(risk: pd.DataFrame, level: float, words: Wording) -> Chart:
    """Describe the table of `compare_methods`."""
    shown = words.shown(risk)
    marks: list[Mark] = []
    for name, (shift, color) in _MEASURES.items():
        column = name.lower()
        x = np.arange(len(risk)) + shift
        value, low, high = (shown[column + end].to_numpy() for end in ("", "_low", "_high"))
        marks += [
            Spans(f"{name} interval", x, low, high, 2, color=color, legend=False),
            Points(name, x, value, size=8, color=color),
        ]
    drawn = shown.to_numpy()
    return Chart(
        f"{percent(level)} VaR and ES, with 95% intervals",
        category_axis("Method", list(risk.index)),
        holding(words.label(), drawn, typical=np.nanmax(shown[["var", "es"]].to_numpy())),
        marks,
    )


def profile_chart(name: str, label: str, values: Floats, logliks: Floats) -> Chart:
    """Describe a profile log-likelihood, measured from its peak."""
    cut, peak = -likelihood_drop(0.95), values[np.argmax(logliks)]
    readable = values[values <= peak + 10 * (peak - values[0])]
    marks = [
        Line("Profile", values, logliks, color="blue"),
        Rule("Estimate", peak, color="grey"),
        Rule("95% cut if independent", cut, vertical=False, color="red"),
    ]
    return Chart(
        f"Profile likelihood of the {name}",
        axis_over(label, readable, steady=True),
        Axis("Log-likelihood below its peak", -4, 0.3),
        marks,
    )
