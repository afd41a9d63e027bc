"""A risk forecast beside the recent past, and over longer horizons."""

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import Axis, axis_over, time_axis
from evtwidgets.charts.description import Chart, Line, Mark, Points
from evtwidgets.charts.wording import Wording, percent


def recent_chart(
    record: pd.DataFrame, ahead: float, level: float, words: Wording, period: str
) -> Chart:
    """Describe each day's `var`, and its `loss` where it starts a tested period, at its `time`."""
    times, var = record["time"].to_numpy(), record["var"].to_numpy()
    days = np.flatnonzero(record["loss"].notna())
    values = record["loss"].to_numpy()[days]
    hits = np.flatnonzero(values > var[days])
    marks: list[Mark] = [
        Line(f"Loss in a {period}", times[days], values, width=0.7, stems=True, color="grey"),
        Line("VaR", times, var, width=1.3, color="blue"),
        Points("Violation", times[days][hits], values[hits], size=6, color="red"),
        Points("Now", times[-1:], np.array([ahead]), size=9, color="ink"),
    ]
    top = axis_over(words.label(), 0, np.maximum(values, 0), var, ahead)
    y_axis = Axis(top.label, -0.08 * top.high, top.high)
    return Chart(f"The {percent(level)} VaR lately", time_axis(times), y_axis, marks, height=200)


def horizon_chart(table: pd.DataFrame, horizon: int, level: float, words: Wording) -> Chart:
    """Describe a VaR and its `square_root_of_time`, indexed by horizon."""
    days = table.index.to_numpy(dtype=float)
    var, rule = table["var"].to_numpy(), table["square_root_of_time"].to_numpy()
    marks: list[Mark] = [
        Line("Model", days, var, color="blue"),
        Line("Square root of time", days, rule, dashed=True, color="orange"),
        Points("Your horizon", days[days == horizon], var[days == horizon], size=9, legend=False),
    ]
    return Chart(
        f"{percent(level)} VaR by horizon",
        axis_over(f"Horizon ({words.step}s)", 0, days),
        axis_over(words.label(), 0, var, rule, steady=True),
        marks,
        height=200,
    )
