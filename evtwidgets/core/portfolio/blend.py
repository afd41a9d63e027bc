"""A portfolio's VaR and ES, as the mean of two forecasts. docs/portfolios.md has the evidence.

One filters each holding, and so sees at once which of them has turned wild. The other filters the
portfolio as one series, and so needs no view of how they move together.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Progress, Tail
from evtwidgets.core.backtesting.filtered import Filtered, fit_filters
from evtwidgets.core.backtesting.forecast import Forecast, Risk
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import DataError, FitError
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.units import PERCENT, RETURN_UNITS, note_unit
from evtwidgets.core.portfolio.by_holding import ByHolding, by_holding
from evtwidgets.core.portfolio.history import History
from evtwidgets.core.risk.money import Position

_LEAST_NET = 1e-3


@dataclass(frozen=True, eq=False)
class HeldJob(Job):
    """Its outcomes are what the holdings made, left alone over each period."""

    profits: Floats = field(kw_only=True)

    @cached_property
    def outcomes(self) -> Floats:
        return np.append(self.profits[self.first :], np.full(self.horizon - 1, np.nan))


@dataclass(frozen=True, eq=False)
class Blend(Forecast):
    """`whole` forecasts the log returns of `position`. One holding needs no `by_holding`."""

    whole: Filtered
    position: Position
    by_holding: ByHolding | None
    _read: dict[tuple[float, Tail], Risk] = field(default_factory=dict, init=False)

    def risk(self, level: float, tail: Tail) -> Risk:
        var, es = np.mean(list(self.views(level, tail).values()), axis=0)
        return var, es

    def views(self, level: float, tail: Tail) -> dict[str, Risk]:
        if (level, tail) not in self._read:
            self._read[level, tail] = self._as_one(level, tail)
        apart = {"by_holding": self.by_holding.risk(level, tail)} if self.by_holding else {}
        return apart | {"as_one_series": self._read[level, tail]}

    def _as_one(self, level: float, tail: Tail) -> Risk:
        amount = self.position.amount if tail == "lower" else -self.position.amount
        held, hurts = replace(self.position, amount=amount), losing_tail(amount)
        var = self.whole.risk(level, hurts)[0]
        in_money = partial(held.capped_loss, var=np.fmax.reduce(var))
        return held.loss(var), self.whole.mean_beyond(level, hurts, in_money)


def losing_tail(amount: float) -> Tail:
    return "lower" if amount > 0 else "upper"


def as_one_series(history: History) -> tuple[pd.Series, Position]:
    """Return a position and its log returns, which make the same daily profits as the holdings.

    The position is gross² / net. That is the portfolio's value if all holdings are long. As they
    come to net to zero it grows, so that the profits of several days add up and do not compound.
    """
    amounts, returns = history.amounts, history.returns
    gross, net = np.abs(amounts).sum(), amounts.sum()
    amount = gross**2 / (net if abs(net) > _LEAST_NET * gross else _LEAST_NET * gross)
    profits = np.expm1(returns.to_numpy() / 100) @ amounts
    if np.abs(profits).max() < 1e-9 * gross:
        raise FitError(
            "The holdings cancel exactly: they never gain or lose together, so there is no risk "
            "to forecast. Check that two of them do not have the same prices by mistake."
        )
    if (ruined := profits / amount <= -1).any():
        raise DataError(
            f"On {label_text(returns.index[ruined][0])} the holdings would have gained or lost "
            "more than all of them are worth. Look for a wrong price, with evt.check_prices."
        )
    series = pd.Series(100 * np.log1p(profits / amount), returns.index, name="Portfolio")
    return note_unit(series, PERCENT, is_log=True), Position(amount, RETURN_UNITS["percent"])


def blend(history: History, job: Job, position: Position, progress: Progress) -> Blend:
    """`job` is that of the returns from `as_one_series`."""
    first_part = 1 / len(history.amounts)
    whole = fit_filters(job, lambda done: progress(first_part * done), "predictive")
    apart = None
    if len(history.amounts) > 1:
        apart = by_holding(
            job,
            history.returns,
            history.amounts,
            lambda done: progress(first_part + (1 - first_part) * done),
        )
    plan = {name: getattr(job, name) for name in job.__dataclass_fields__}
    plan |= {"model": replace(job.model, name="portfolio"), "values": history.profits()}
    held = HeldJob(**plan, profits=history.profits(job.horizon))
    volatility = abs(position.amount) / 100 * whole.parameters["sigma"]
    return Blend(held, pd.DataFrame({"sigma": volatility}), whole, position, apart)
