"""A volatility filter at work, and the regression that undoes it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import Axis, axis_over, time_axis, time_values
from evtwidgets.charts.description import Band, Chart, Line, Points
from evtwidgets.charts.palette import Color
from evtwidgets.charts.wording import Notes, Wording, number
from evtwidgets.core.volatility.quantile_line import QuantileLine
from evtwidgets.core.volatility.result import GarchFit, fitted_returns

_PATH_COLORS: dict[str, Color] = {"Simulated": "blue", "Real": "ink", "Real, shuffled": "grey"}


def volatility_chart(garch: GarchFit, words: Wording) -> Chart:
    volatility, returns = garch.volatility, fitted_returns(garch)
    times, reach = time_values(volatility.index), 2 * volatility.to_numpy()
    marks = [
        Line("Returns", times, returns, width=0.8, stems=True, color="grey"),
        Line("± 2 volatilities", times, reach, width=1, color="blue"),
        Line("− 2 volatilities", times, -reach, width=1, color="blue", legend=False),
    ]
    y_axis = axis_over(words.label(), returns, reach, -reach)
    return Chart("Returns and their volatility", time_axis(times), y_axis, marks, height=230)


def autocorrelation_charts(before: pd.DataFrame, after: pd.DataFrame) -> list[Chart]:
    lags, band = before.index.to_numpy(), before["band"].to_numpy()
    charts = []
    for column, title in (("values", "Direction: the values"), ("squares", "Size: their squares")):
        raw, filtered = before[column].to_numpy(), after[column].to_numpy()
        marks = [
            Band("95% band if independent", lags, -band, band, color="green"),
            Points("Before", lags, raw, size=6, color="grey"),
            Points("After", lags, filtered, size=6, color="blue"),
        ]
        y_axis = axis_over("Autocorrelation", raw, filtered, band, -band, steady=True)
        charts.append(
            Chart(
                title,
                Axis("Lag", 0, lags[-1] + 1),
                y_axis,
                marks,
                heading="Lag {:.0f}".format,
                height=230,
            )
        )
    return charts


def path_chart(path: pd.Series, reach: float) -> Chart:
    days, color = path.index.to_numpy(), _PATH_COLORS[str(path.name)]
    line = Line("Return", days, path.to_numpy(), width=0.8, color=color, legend=False)
    y_axis = axis_over("Return (%)", -reach, reach, steady=True)
    return Chart(str(path.name), axis_over("Day", days), y_axis, [line], per_row=3, height=230)


def memory_chart(table: pd.DataFrame) -> Chart:
    """Describe a column of autocorrelations for each path."""
    lags = table.index.to_numpy()
    marks = [Line(x, lags, table[x].to_numpy(), color=color) for x, color in _PATH_COLORS.items()]
    y_axis = axis_over("Autocorrelation of the squares", 0, table.to_numpy(), steady=True)
    x_axis = Axis("Lag (days)", 0, lags[-1] + 1)
    return Chart("How long a large move is remembered", x_axis, y_axis, marks, 1, 230)


def residual_points(garch: GarchFit, words: Wording) -> Points:
    z, returns = garch.standardized, fitted_returns(garch)
    values, dated = z.to_numpy(), words.notes(z.index, returns)
    notes = Notes(len(z), lambda i: f"{dated[i]}, residual {number(values[i])}")
    return Points(f"{words.step.capitalize()}s", values, returns, notes, 3, color="grey")


def regression_chart(points: Points, line: QuantileLine, residual: float, words: Wording) -> Chart:
    x_axis = axis_over("Standardized residual (sd)", points.x)
    ends = np.array([x_axis.low, x_axis.high])
    marks = [
        points,
        Line(
            "Least squares", ends, line.ols_intercept + line.ols_slope * ends, True, color="orange"
        ),
        Line("Quantile regression", ends, line.predict(ends), color="blue"),
        Points("Translated", np.array([residual]), np.array([line.predict(residual)]), size=10),
    ]
    y_axis = axis_over(words.label(), points.y)
    return Chart("Returns against residuals", x_axis, y_axis, marks, per_row=1, height=320)


def centre_of(chart: Chart, residual: float) -> Chart:
    """Leave out the wildest days, which squeeze the cloud into a line."""
    days = chart.marks[0]
    assert isinstance(days, Points)
    across, up = (np.quantile(values, [0.002, 0.998]) for values in (days.x, days.y))
    x_axis, y_axis = axis_over(chart.x.label, across, residual), axis_over(chart.y.label, up)
    return replace(chart, title=f"{chart.title}: the centre", x=x_axis, y=y_axis)
