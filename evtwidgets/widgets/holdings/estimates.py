"""All that a PortfolioViewer computes, a tab at a time."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.charts.axis import time_values
from evtwidgets.core.arguments import Progress, part_of
from evtwidgets.core.backtesting.result import BacktestResult, run_of
from evtwidgets.core.errors import DataError, EvtError, collect_warnings
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.series import observations
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.core.portfolio.result import PortfolioForecast
from evtwidgets.core.portfolio.stress import CRISES, StressedPeriod
from evtwidgets.core.risk.forecast import WINDOW, short_window, start_of_last

_TESTED, _RECENT = 2500, 500


@dataclass(frozen=True, eq=False)
class Estimates:
    """`levels` are the VaR's and the ES's. `table` has the contributions, and each `value`."""

    book: Portfolio
    as_of: Any
    risk: PortfolioForecast
    levels: tuple[float, float]
    var: float
    es: float
    table: pd.DataFrame

    @classmethod
    def of(
        cls,
        prices: Any,
        holdings: dict[Any, float],
        options: dict[str, Any],
        levels: tuple[float, float],
        progress: Progress,
    ) -> "Estimates":
        book = Portfolio(prices, holdings)
        progress(0.1)
        risk = book.forecast(**options)
        progress(0.5)
        var, es, table = risk.var(levels[0]), risk.es(levels[1]), risk.contributions(levels[1])
        table.insert(0, "value", list(holdings.values()))
        return cls(book, options["as_of"], risk, levels, var, es, table)

    @cached_property
    def profits(self) -> pd.Series:
        with collect_warnings():  # the forecast gave them
            return self.book.profits

    @cached_property
    def step(self) -> str:
        return observations(self.profits).clock.step

    @cached_property
    def tested(self) -> tuple[Any, Any]:
        """The `start` of the backtest, and the `end` that keeps its summary to what was known."""
        known, count = self.profits.loc[: self.risk.as_of], len(self.profits)
        first = max(WINDOW, len(known) - _TESTED) if count > WINDOW else short_window(count)
        if len(known) - first < 2 * self.risk.horizon:
            raise EvtError(
                f"There is no backtest yet: its first {first:,} days go to the first fit. Use more "
                "data or a later date."
            )
        end = str(self.risk.as_of) if is_dated(known.index) else len(known) - first - 1
        return start_of_last(_TESTED, known), end


def figures(estimates: Estimates, progress: Progress) -> pd.DataFrame:
    """Return the forecast's summary, with the figures for a single day in `one_day`."""
    risk, (level, es_level) = estimates.risk, estimates.levels
    table = risk.summary(level, es_level)
    if risk.horizon > 1:
        with collect_warnings():  # the forecast gave them
            day = estimates.book.forecast(as_of=estimates.as_of)
        table["one_day"] = [day.var(level), day.es(es_level)]
    return table


@dataclass(frozen=True, eq=False)
class Past:
    """`crises` has a column of profits for each crisis that the prices cover."""

    crises: pd.DataFrame
    worst: pd.DataFrame
    stressed: StressedPeriod | None

    @classmethod
    def of(cls, estimates: Estimates, progress: Progress) -> "Past":
        book, horizon, crises, stressed = estimates.book, estimates.risk.horizon, {}, None
        with collect_warnings():  # the forecast named the stand-ins
            for name in CRISES:
                with suppress(DataError):
                    crises[name] = book.replay(name)
            with suppress(EvtError):
                stressed = book.stressed(horizon=horizon)
            return cls(pd.DataFrame(crises), book.worst_periods(horizon=horizon), stressed)


@dataclass(frozen=True, eq=False)
class Record:
    """The backtests of the horizon and of single days, their summary, and the latest forecasts."""

    results: list[BacktestResult]
    summary: pd.DataFrame
    recent: pd.DataFrame

    @classmethod
    def of(cls, estimates: Estimates, progress: Progress) -> "Record":
        (start, end), level = estimates.tested, estimates.levels[0]
        horizons = list(dict.fromkeys([estimates.risk.horizon, 1]))
        results = [
            estimates.book.backtest(
                horizon=days,
                start=start,
                levels=[level],
                progress=part_of(progress, done, len(horizons)),
            )
            for done, days in enumerate(horizons)
        ]
        with collect_warnings():  # the verdict says when the record is too short
            summary = pd.concat([result.summary(level=level, end=end) for result in results])
        run, var = run_of(results[0]), results[0].var("portfolio", level)
        days, losses = run.days(None, end), np.full(len(var), np.nan)
        losses[days] = -run.job.outcomes[days]
        times = time_values(run.returns.index)[run.job.first :]
        table = pd.DataFrame({"time": times, "loss": losses, "var": var.to_numpy()})
        known = table[var.index <= estimates.risk.as_of]
        return cls(results, summary, known.tail(_RECENT * min(horizons[0], 2)))
