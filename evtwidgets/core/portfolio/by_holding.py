"""A portfolio's forecast from a filter for each holding.

Every past day is played again at today's volatilities, for all holdings at once, so that they fall
together as they did (Barone-Adesi, Giannopoulos and Vosper, VaR without Correlations). Any
clustering that is left in the total comes from correlations that move, and a second filter follows
it. The total then gets the default model's GPD tails.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Progress, part_of
from evtwidgets.core.backtesting import shocks
from evtwidgets.core.backtesting.filtered import USUAL_LEVELS, Filtered, fit_filters
from evtwidgets.core.backtesting.forecast import TAIL_COLUMNS
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.risk.money import MOST_RISE
from evtwidgets.core.volatility.likelihood import workspace
from evtwidgets.core.volatility.newton import limits
from evtwidgets.core.volatility.parameters import Model, places
from evtwidgets.core.volatility.recursion import run_back, run_forward
from evtwidgets.core.volatility.rolling import refit

_OF_THE_TOTAL = Model(0, 0, asymmetric=False, student=False)
#: Twice the window of the fits, which makes the shares steadier and hardly staler.
_DAYS_DRAWN = 2000
#: Further out than so many days or paths, the split among the holdings is taken to stay the same.
_FEWEST_IN_A_SPLIT = 25


class Replayed(NamedTuple):
    """A row for each holding: its standardized residuals, and its filter's state after them."""

    residuals: Floats
    states: Floats


@dataclass(frozen=True, eq=False)
class Holdings:
    """`returns` has a row for each holding, and `filters` its estimates for each forecast."""

    job: Job
    amounts: Floats
    returns: Floats
    filters: Floats

    def replayed(self, i: int) -> Replayed:
        job, stop = self.job, self.job.first + i
        past = self.returns[:, max(stop - job.option("shape_window"), 0) : stop]
        starts = past[:, -len(job.window(i)) :].var(axis=1)
        runs = [
            run_back(returns, row, job.filter, start or 1.0)
            for returns, row, start in zip(past, self.filters[:, i], starts, strict=True)
        ]
        return Replayed(*map(np.array, zip(*runs, strict=True)))

    def profits_by_day(self, replayed: Replayed) -> Floats:
        """Return each holding's profit, if each past day's shocks came again tomorrow."""
        residuals, states = replayed
        return self.amounts[:, None] * _change(states[:, :1] + np.sqrt(states[:, 1:2]) * residuals)

    def profits_by_path(self, i: int, replayed: Replayed, days: np.ndarray) -> Iterator[Floats]:
        """Yield each holding's profit on the paths whose shocks are those of `days`."""
        for amount, row, *run in zip(self.amounts, self.filters[:, i], *replayed, strict=True):
            yield amount * _change(run_forward(run[0], days, row, self.job.filter, run[1], 0.0))


@dataclass(frozen=True, eq=False)
class ByHolding(Filtered):
    """Its samples are the portfolio's profits, and its `estimates` those of the second filter."""

    holdings: Holdings
    _latest: dict[int, Floats] = field(default_factory=dict, init=False)

    def sample(self, i: int) -> Floats:
        if np.isnan((row := self.estimates[i])[0]):
            return np.full(4, np.nan)
        if self.job.horizon > 1:
            return self._paths(i)
        profits = self._recent(i)[1].sum(axis=0)
        return _at_todays_correlations(profits[-_count(self.job, i) :], row)[0]

    def shares(self, level: float) -> Floats:
        """Return each holding's share of the first forecast's ES."""
        replayed, daily, _ = self._recent(0)
        if self.job.horizon == 1:
            profits = _at_todays_correlations(daily.sum(axis=0), self.estimates[0])[0]
        else:
            profits = self._paths(0)
        rows, weights = worst(profits, max(len(profits) * (1 - level), _FEWEST_IN_A_SPLIT))
        if self.job.horizon == 1:
            parts = daily[:, rows]
        else:
            days = np.ascontiguousarray(self._days(0, replayed)[:, rows])
            parts = np.array(list(self.holdings.profits_by_path(0, replayed, days)))
        losses = parts @ (weights * profits[rows] / parts.sum(axis=0))
        return losses / losses.sum()

    def _paths(self, i: int) -> Floats:
        """The second filter scales whole paths. The latest are kept, for the shares."""
        if (paths := self._latest.get(i)) is None:
            replayed, daily, volatility = self._recent(i)
            each = self.holdings.profits_by_path(i, replayed, self._days(i, replayed))
            paths = sum(each, np.zeros(self.job.paths)) * (volatility / daily.sum(axis=0).std())
            self._latest.clear()
            self._latest[i] = paths
        return paths

    def _recent(self, i: int) -> tuple[Replayed, Floats, float]:
        """Return the days to draw from, their profits, and the next volatility of the total."""
        residuals, states = self.holdings.replayed(i)
        replayed = Replayed(residuals[:, -_DAYS_DRAWN:].copy(), states)
        daily = self.holdings.profits_by_day(replayed)
        return replayed, daily, _at_todays_correlations(daily.sum(axis=0), self.estimates[i])[1]

    def _days(self, i: int, replayed: Replayed) -> np.ndarray:
        job = self.job
        picks = shocks.picks_for(job.first + i, job.horizon, job.paths, job.seed)
        return (picks.astype(np.uint32) * replayed.residuals.shape[1] // shocks.SIZE).astype("u2")


def by_holding(job: Job, returns: pd.DataFrame, amounts: Floats, progress: Progress) -> ByHolding:
    """`job` gives the windows and the model, and `returns` are log returns in percent."""
    is_simulated, count = job.horizon > 1, len(job.stops)
    holdings = _fitted(job, returns, amounts, part_of(progress, 0, 2 + is_simulated))
    size = places(_OF_THE_TOTAL).nu
    rules, peaks = limits(_OF_THE_TOTAL), np.full((2, size), np.nan)
    estimates, tails = np.full((count, size + 2), np.nan), np.full((count, 8), np.nan)
    for i, k in enumerate(job.ks.tolist()):
        if i % 50 == 0:
            part_of(progress, 1, 2 + is_simulated)(i / count)
        profits, n = holdings.profits_by_day(holdings.replayed(i)).sum(axis=0), _count(job, i)
        work = workspace(_OF_THE_TOTAL, n)
        if not refit(profits[-n:], _OF_THE_TOTAL, rules, work, peaks, i, estimates[i]):
            estimates[i] = np.nan
        elif not is_simulated:
            recent, longer = (
                _at_todays_correlations(x, estimates[i])[0] for x in (profits[-n:], profits)
            )
            tails[i] = shocks.fit_tails(recent, k, longer)
    parameters = pd.DataFrame(tails, columns=TAIL_COLUMNS).assign(mu=0.0, sigma=1.0)
    forecast = ByHolding(job, parameters, "predictive", estimates, tails, holdings)
    if is_simulated and count > 1:
        forecast.read({*job.levels, *USUAL_LEVELS}, part_of(progress, 2, 3))
    return forecast


def worst(profits: Floats, count: float) -> tuple[np.ndarray, Floats]:
    """Return the rows of the lowest profits, and the weights that make their mean the ES."""
    rows = np.argsort(profits)[: math.ceil(count - 1e-9)]
    return rows, np.minimum(count - np.arange(len(rows)), 1) / count


def _fitted(job: Job, returns: pd.DataFrame, amounts: Floats, progress: Progress) -> Holdings:
    """Where a holding's fit fails, as on a price that stands still, its returns go unfiltered."""
    values, filters = np.array(returns.to_numpy().T, order="C"), []
    for done, own in enumerate(values):
        share = part_of(progress, done, len(values))
        rows = fit_filters(replace(job, values=own, horizon=1), share, "fitted").estimates
        for i in np.flatnonzero(np.isnan(rows[:, 0])).tolist():
            window = replace(job, values=own).window(i)
            rows[i] = 0
            rows[i, places(job.filter).omega] = window.var() or 1.0
        filters.append(rows)
    return Holdings(job, amounts, values, np.array(filters))


def _count(job: Job, i: int) -> int:
    return len(job.window(i)) - job.filter.p


def _change(log_returns: Floats) -> Floats:
    return np.expm1(np.minimum(log_returns / 100, math.log(MOST_RISE)))


def _at_todays_correlations(profits: Floats, row: Floats) -> tuple[Floats, float]:
    """Return the profits at the second filter's next volatility, and that volatility."""
    residuals, (mean, variance) = run_back(profits, row, _OF_THE_TOTAL, profits.var())
    return mean + math.sqrt(variance) * residuals, math.sqrt(variance)
