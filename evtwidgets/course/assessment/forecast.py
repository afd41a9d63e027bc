"""The second assignment: filter, forecast and backtest."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.returns import log_returns
from evtwidgets.core.risk.forecast import forecast_risk
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.course.assessment.assignment import (
    ERROR_DATE,
    Answers,
    Assignment,
    Between,
    Criterion,
    Item,
    around,
)
from evtwidgets.course.assessment.markets import Market

_WINDOW, _TESTED = 500, 1000
_MODELS = ("garch-evt", "gjr-evt")


def _accepted(market: Market, prices: pd.DataFrame, answers: Answers) -> dict[str, Between]:
    returns, position = log_returns(prices["close"]), market.holdings["close"]
    filters = [
        fit_garch(returns, asymmetric=is_asymmetric, dist=dist)
        for is_asymmetric in (False, True)
        for dist in ("normal", "t")
    ]
    by_hand = [(x.next_volatility, fit_gpd(x.standardized, k=200)) for x in filters]
    forecasts = [forecast_risk(returns, model=model) for model in _MODELS]
    var = [size * tail.var(0.99) for size, tail in by_hand] + [x.var(0.99) for x in forecasts]
    es = [size * tail.es(0.975) for size, tail in by_hand] + [x.es(0.975) for x in forecasts]
    record = backtest(returns, _MODELS, levels=[0.99], start=returns.index[-_TESTED])
    counts = _historical_violations(-returns.to_numpy())
    counted = answers.get("violations")
    is_a_count = isinstance(counted, float) and counted in range(_TESTED)
    return {
        "volatility": around([x.next_volatility for x in filters], 0.02),
        "var": around(var, 0.04),
        "es": around(-position * np.expm1(-np.array(es) / 100), 0.04),
        "violations": around(counts),
        "kupiec": around(_kupiec(np.array([counted] if is_a_count else counts)), 0.02, 0.05),
        "filtered_violations": around([record.violations(x).sum() for x in _MODELS], margin=1),
    }


def _historical_violations(losses: np.ndarray) -> list[int]:
    """Every convention puts the quantile between the fifth and the sixth worst day."""
    windows = np.sort(sliding_window_view(losses[:-1], _WINDOW)[-_TESTED:])
    return [int((losses[-_TESTED:] > windows[:, -rank]).sum()) for rank in (5, 6)]


def _kupiec(counts: np.ndarray) -> np.ndarray:
    seen, promised = (stats.binom.logpmf(counts, _TESTED, p) for p in (counts / _TESTED, 0.01))
    return 2 * (seen - promised)


def _truth(market: Market) -> dict[str, float]:
    freedom, volatility = market.law.freedom, market.next_volatilities[0]
    law = stats.t(freedom, scale=volatility * np.sqrt(1 - 2 / freedom))
    share = law.expect(lambda loss: -np.expm1(-loss / 100), lb=law.ppf(0.975), conditional=True)
    return {"volatility": volatility, "var": law.ppf(0.99), "es": market.holdings["close"] * share}


FORECAST = Assignment(
    name="forecast",
    title="Filter, forecast and backtest",
    story="Your desk holds one share, and needs its risk for the day after the file ends. You need "
    "lessons 3 and 4, and the first part of lesson 6.",
    series=["close"],
    days=3000,
    has_storms=True,
    items=[
        ERROR_DATE,
        Item("volatility", 1, "Fit a GARCH filter. What is tomorrow's volatility, in percent?"),
        Item(
            "var",
            2,
            "With a GPD for the residuals' tail, what is tomorrow's 99% VaR, as a log loss in "
            "percent?",
        ),
        Item("es", 1, "What is tomorrow's 97.5% ES of the `position`, in money?"),
        Item(
            "violations",
            2,
            f"Backtest the historical 99% VaR of losses, with a window of {_WINDOW} days, on the "
            f"last {_TESTED:,} days. How many violations does it have?",
        ),
        Item("kupiec", 1, "What is Kupiec's statistic for your count?"),
        Item(
            "filtered_violations",
            1,
            "How many violations does garch-evt or gjr-evt have on the same days, with the "
            "window that the package gives it?",
        ),
    ],
    judgement="Which of the two models should the desk use? Give your evidence, and say what it "
    "cannot show. Write at most 200 words.",
    rubric=[
        Criterion(2, "It weighs when the violations came, and not only how many there were."),
        Criterion(2, "It says how little 1,000 days can prove about a 99% VaR."),
        Criterion(1, "It explains why tomorrow's VaR is not the long-run VaR."),
    ],
    accepted=_accepted,
    truth=_truth,
)
