"""The widget for a first look at a series."""

from dataclasses import replace
from typing import Any, Literal, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.axis import time_values
from evtwidgets.charts.description import Chart, Rule
from evtwidgets.charts.plots import series as charts
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.periods import period_rows
from evtwidgets.core.inputs.returns import log_returns
from evtwidgets.core.inputs.summary import Summary, summarize
from evtwidgets.core.inputs.units import PERCENT
from evtwidgets.widgets.parts.controls import row
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.period import dragged_bound, period_code
from evtwidgets.widgets.parts.settings import DataSettings, PeriodSettings
from evtwidgets.widgets.parts.view import Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.naming import raw_words


class _Settings(DataSettings, PeriodSettings, total=False):
    kind: Literal["auto", "prices", "returns"]
    log_counts: bool


class SeriesOverview(DataWidget):
    """Prices, returns, their histogram and normal QQ plot, and statistics, for a chosen period.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
        Prices or returns.
    kind : {"auto", "prices", "returns"}
        What the data are. Prices become log returns in percent.
    start, end : str or date, optional
        The period, both ends included. Row numbers for undated data.
    log_counts : bool
        Draw the histogram on a log scale, where the tails show.
    unit : str, optional
        For labels.

    Attributes
    ----------
    returns : Series
        The returns of the period.
    summary : Summary
        Their statistics.
    """

    kind = tl.Enum(("auto", "prices", "returns"), default_value="auto")
    start = tl.Any(None)
    end = tl.Any(None)
    log_counts = tl.Bool(False)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    @property
    def returns(self) -> pd.Series:
        """The returns of the chosen period."""
        returns = self._all_returns()
        return returns.iloc[period_rows(returns.index, self.start, self.end)].copy()

    @property
    def summary(self) -> Summary:
        """The statistics of the chosen period."""
        return summarize(self.returns)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        return [row(*make.period(), make.check("log_counts", "Log counts in the histogram"))]

    def _has_prices(self) -> bool:
        if self.kind != "auto":
            return self.kind == "prices"
        return self._derived.choices.series.are_prices

    def _all_returns(self) -> pd.Series:
        data = self._derived.raw
        return (
            self._memo("returns", (data,), lambda: log_returns(data))
            if self._has_prices()
            else data
        )

    def _describe(self) -> View:
        everything, returns = self._all_returns(), self.returns
        rows, summary = period_rows(everything.index, self.start, self.end), summarize(returns)
        words = raw_words(self._derived)
        if self._has_prices():
            words = replace(words, noun="return", unit=PERCENT, is_log=True)
        shown = [
            self._history(everything, rows, words),
            charts.returns_chart(
                everything, words, f"{words.plural.capitalize()} in the period", rows
            ),
            charts.histogram_chart(returns, summary, words, self.log_counts),
            charts.normal_quantile_chart(returns, summary, words),
        ]
        return View(_sentence(returns, summary, words), shown, [_table(summary, words)])

    def _history(self, returns: pd.Series, rows: slice, words: Wording) -> Chart:
        def draw() -> Chart:
            data = self._derived.raw
            title = "History" if data.name is None else str(data.name)
            if self._has_prices():
                return charts.level_chart(data, title, "Price")
            return charts.level_chart(returns.cumsum(), title, words.label("Running total"))

        chart = self._memo("history", (returns, words), draw)
        times = time_values(returns.index)[rows]
        ends = [
            Rule("Period (drag ◆)", times[at], handle=trait, color="red")
            for trait, at in (("start", 0), ("end", -1))
        ]
        return replace(chart, marks=[*chart.marks, *ends])

    def _dragged(self, handle: str, value: Any) -> None:
        labels = self._all_returns().index
        super()._dragged(handle, dragged_bound(labels, handle, value, self.start, self.end))

    def _code(self, data: str | None) -> list[str]:
        lines = self._derived.raw_code(data)
        if self._has_prices():
            lines.append("data = evt.log_returns(data)")
        period = period_code(self._all_returns().index, self.start, self.end)
        return [*lines, f"summary = evt.summarize(data{period})", "print(summary.to_series())"]


def _sentence(returns: pd.Series, summary: Summary, words: Wording) -> str:
    distance = (returns - summary.mean).abs() / summary.std
    at = int(distance.to_numpy().argmax())
    verdict = "rejects" if summary.pvalue < 0.05 else "does not reject"
    return (
        f"{summary.n:,} {words.plural}, {label_text(returns.index[0])} to "
        f"{label_text(returns.index[-1])}. The most extreme, {words.size(returns.iloc[at])} "
        f"({label_text(returns.index[at])}), is {distance.iloc[at]:.1f} standard deviations out."
        f"{words.in_price(returns.iloc[at])} "
        f"Kurtosis is {summary.kurtosis:.1f} against the normal curve's 3, and Jarque-Bera "
        f"{verdict} normality ({pvalue(summary.pvalue)})."
    )


def _table(summary: Summary, words: Wording) -> Table:
    cells = {
        "Mean": number(summary.mean),
        "Sd": number(summary.std),
        "Min": number(summary.minimum),
        "Max": number(summary.maximum),
        "Skewness": fixed(summary.skewness),
        "Kurtosis": fixed(summary.kurtosis),
        "Jarque-Bera": number(summary.jarque_bera),
    }
    return Table(["", *cells], [[words.label(), *cells.values()]])
