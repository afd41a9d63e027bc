"""The widget for a first look at a series."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Literal

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.axis import time_values
from evtwidgets.charts.description import Chart, Rule
from evtwidgets.charts.plots import series as charts
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.periods import period_rows
from evtwidgets.core.inputs.quality import check_prices
from evtwidgets.core.inputs.returns import log_returns
from evtwidgets.core.inputs.summary import Summary, summarize
from evtwidgets.core.inputs.units import PERCENT
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.period import dragged_bound, period_code
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, Tab, Table, View
from evtwidgets.widgets.state.code import price_code
from evtwidgets.widgets.state.flags import flags_of, note_flags, warn_of_flags
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.settings import Day, Flag, Option, Panels, Zoom
from evtwidgets.widgets.state.task import Pending, when_ready


class SeriesOverview(DataWidget):
    """Prices, returns, their histogram and normal QQ plot, and statistics, for a chosen period.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
        Prices or returns.

    Attributes
    ----------
    returns : Series
        The returns of the period.
    summary : Summary
        Their statistics.
    """

    _TABS: ClassVar = {
        "time": Tab("Over time", ("history", "returns", "statistics")),
        "law": Tab("Against the normal curve", ("histogram", "qq", "statistics")),
    }

    panels = Panels("history", "returns", "histogram", "qq", "statistics")
    zoom: Zoom = Zoom()
    kind: Option[Literal["auto", "prices", "returns"]] = Option(
        ("auto", "prices", "returns"),
        "auto",
        "What the data are. Prices become log returns in percent.",
    )
    start: Day = Day(None, "The first day of the period; a row number for undated data.", "From")
    end: Day = Day(None, "Its last day.", "to")
    log_counts: Flag = Flag(
        False,
        "Draw the histogram on a log scale, where the tails show.",
        "Log counts in the histogram",
    )

    @property
    def returns(self) -> pd.Series:
        """The returns of the chosen period."""
        returns = when_ready(self._all_returns)
        return returns.iloc[period_rows(returns, self.start, self.end)].copy()

    @property
    def summary(self) -> Summary:
        """The statistics of the chosen period."""
        return summarize(self.returns)

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        return [*make.period(), make("log_counts", lambda: "histogram" in self._on_show())]

    def _has_prices(self) -> bool:
        if self.kind != "auto":
            return self.kind == "prices"
        return self._choices.series.are_prices

    def _all_returns(self) -> pd.Series:
        data = self._choices.raw
        return self._memo(_flagged_returns, data) if self._has_prices() else data

    def _describe(self) -> View:
        everything = self._all_returns()
        rows = period_rows(everything, self.start, self.end)
        summary = summarize(returns := everything.iloc[rows])
        words = self._words()
        if self._has_prices():
            warn_of_flags(flags_of(everything), returns)
        title = f"{words.plural.capitalize()} in the period"
        panels: PanelMakers = {
            "history": partial(self._history, everything, rows, words),
            "returns": partial(charts.returns_chart, everything, words, title, rows),
            "histogram": partial(charts.histogram_chart, returns, summary, words, self.log_counts),
            "qq": partial(charts.normal_quantile_chart, returns, summary, words),
            "statistics": partial(_table, summary, words),
        }
        numbers: NumberMakers = {
            "returns": partial(by_time, {words.label(): returns}, returns.index)
        }
        sentence = _sentence(returns, summary, words, self._has("statistics"))
        return View(sentence, panels, numbers, times=everything.index)

    def _words(self) -> Wording:
        words = raw_words(self._choices)
        return (
            replace(words, noun="return", unit=PERCENT, is_log=True)
            if self._has_prices()
            else words
        )

    def _history(self, returns: pd.Series, rows: slice, words: Wording) -> Chart:
        data = self._choices.data
        prices = data if self._has_prices() else None
        chart = self._memo(_history_chart, data.name, prices, returns, words)
        times = time_values(returns.index)[rows]
        ends = [
            Rule("Period (drag ◆)", times[at], handle=trait, color="red")
            for trait, at in (("start", 0), ("end", -1))
        ]
        return replace(chart, marks=[*chart.marks, *ends])

    def _dragged(self, handle: str, value: Any) -> None:
        with suppress(EvtError, Pending):  # a stale plot has nothing to drag
            labels = self._all_returns().index
            super()._dragged(handle, dragged_bound(labels, handle, value, self.start, self.end))

    def _period_code(self) -> str:
        return period_code(self._all_returns(), self.start, self.end)

    def _code(self, data: str | None) -> list[str]:
        lines = self._choices.raw_code(data)
        if self._has_prices():
            lines.append("data = evt.log_returns(data)")
        period = self._period_code()
        return [
            *lines,
            *([f"data = data{period}"] if period else []),
            "summary = evt.summarize(data)",
            "extreme = max(summary.minimum, summary.maximum, key=lambda x: abs(x - summary.mean))",
            "print(summary.to_series(), (extreme - summary.mean) / summary.std)",
            *price_code(self._words(), "extreme"),
        ]


def _flagged_returns(prices: pd.Series) -> pd.Series:
    return note_flags(log_returns(prices), check_prices(prices))


def _history_chart(
    name: Any, prices: pd.Series | None, returns: pd.Series, words: Wording
) -> Chart:
    title = "History" if name is None else str(name)
    if prices is not None:
        return charts.level_chart(prices, title, "Price")
    return charts.level_chart(returns.cumsum(), title, words.label("Running total"))


def _sentence(returns: pd.Series, summary: Summary, words: Wording, with_tests: bool) -> str:
    distance = (returns - summary.mean).abs() / summary.std
    at = int(distance.to_numpy().argmax())
    verdict = "rejects" if summary.pvalue < 0.05 else "does not reject"
    sentence = (
        f"{summary.n:,} {words.plural}, {label_text(returns.index[0])} to "
        f"{label_text(returns.index[-1])}. The most extreme, {words.size(returns.iloc[at])} "
        f"({label_text(returns.index[at])}), is {distance.iloc[at]:.1f} standard deviations out."
        f"{words.in_price(returns.iloc[at])}"
    )
    if not with_tests:
        return sentence
    return sentence + (
        f" Kurtosis is {summary.kurtosis:.1f} against the normal curve's 3, and Jarque-Bera "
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
