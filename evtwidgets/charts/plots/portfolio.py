"""Sums of money by holding, and two series' joint tail."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import Axis, axis_over, category_axis
from evtwidgets.charts.description import Band, Chart, Columns, Line, Mark, Points, Rule
from evtwidgets.charts.wording import Notes, Wording, percent
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.portfolio.dependence import Pair

_LETTERS_ON_AN_AXIS = 60
_NOUNS = {"lower": "loss", "upper": "gain"}


def contributions_chart(table: pd.DataFrame, level: float, words: Wording) -> Chart:
    x = np.arange(len(table))
    marks = [
        Columns("Contribution", x, table["es"].to_numpy(), color="blue"),
        Points("ES alone", x, table["alone"].to_numpy(), size=8, color="orange"),
    ]
    y_axis = axis_over(words.label("ES"), 0, table[["es", "alone"]].to_numpy(), steady=True)
    return _by_holding(f"What drives the {percent(level)} ES", table.index, y_axis, marks)


def replay_chart(profits: pd.Series, crisis: str, words: Wording) -> Chart:
    values = profits.to_numpy()
    bars = Columns("Profit", np.arange(len(values)), values, color="blue", legend=False)
    y_axis = axis_over(words.label("Profit"), 0, values, steady=True)
    return _by_holding(f"{crisis}, played again", profits.index, y_axis, [bars])


def _by_holding(title: str, names: pd.Index, y_axis: Axis, marks: Sequence[Mark]) -> Chart:
    room = _LETTERS_ON_AN_AXIS // len(names)
    short = [x if len(x) <= room else f"{x[: room - 1]}…" for x in map(str, names)]
    zero = Rule("Zero", 0, vertical=False, dashed=False, color="grey", legend=False)
    return Chart(
        title,
        category_axis("Holding", short),
        y_axis,
        [*marks, zero],
        heading=lambda at: str(names[round(at)]),
    )


def ranks_chart(pair: Pair, level: float) -> Chart:
    (x, y), inside = pair.ranks.T, pair.beyond(level).all(axis=1)
    edge = 0.7 / len(x)
    noun = f"{'filtered ' if pair.filtered else ''}{_NOUNS[pair.tail]}"
    axes = (Axis(f"{name}, rank of {noun}", edge, 1 - edge, "share") for name in pair.names)

    def days(chosen: Any) -> Notes:
        labels = pair.days.labels[chosen]
        return Notes(len(labels), lambda i: label_text(labels[i]))

    corner = np.array([level, 1 - edge])
    marks = [
        Band("Corner", corner, corner[[0, 0]], corner[[1, 1]], color="red", legend=False),
        Points("Days", x[~inside], y[~inside], days(~inside), 2.5, color="grey", legend=False),
        Points("Both past the level", x[inside], y[inside], days(inside), color="red"),
        Rule("Level (drag ◆)", level, handle="level"),
        Rule("Level (drag ◆)", level, vertical=False, handle="level"),
    ]
    x_axis, y_axis = axes
    return Chart("Every day, by its ranks", x_axis, y_axis, marks, height=290)


def chi_chart(curve: pd.DataFrame, measure: str, level: float) -> Chart:
    """Describe the table of `by_level`, for "chi" or "chi_bar"."""
    x, symbol = curve.index.to_numpy(), "χ" if measure == "chi" else "χ̄"

    def column(pattern: str) -> Any:
        return curve[pattern.format(measure)].to_numpy()

    marks = [
        Band("95% interval", x, column("{}_low"), column("{}_high"), color="blue", legend=False),
        Line("Observed", x, column("{}"), color="blue"),
        Line("Normal copula", x, column("normal_{}"), dashed=True, color="orange"),
        Line("t copula", x, column("student_{}"), dashed=True, color="green"),
        Rule("Level", level, handle="level", legend=False),
    ]
    lowest = 0 if measure == "chi" else min(np.floor(5 * column("{}").min()) / 5, 0)
    what = "Chance that the other is past too" if measure == "chi" else "0 independent, 1 together"
    axes = Axis("Level", 0.48, x[-1] + 0.1 * (1 - x[-1]), "share"), Axis(what, lowest, 1)
    return Chart(f"{symbol} against the level", *axes, marks, height=290)
