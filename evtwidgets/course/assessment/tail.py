"""The first assignment: a tail and its interval."""

import numpy as np
import pandas as pd
from scipy import stats

from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.returns import log_returns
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

_LEVEL = 0.999
_FEWEST, _MOST = 40, 750
_INTERVALS = ("robust", "profile", "profile-rate", "delta", "block-bootstrap")


def _accepted(market: Market, prices: pd.DataFrame, answers: Answers) -> dict[str, Between]:
    returns = log_returns(prices["close"])
    worst_first = np.sort(-returns.to_numpy())[::-1]
    chosen = answers.get("threshold")
    # A poor threshold loses its own points, and the work that follows from it still counts.
    if isinstance(chosen, float) and 0.01 < chosen < worst_first[_FEWEST // 2]:
        fits = [fit_gpd(returns, chosen + rounding) for rounding in (-0.005, 0, 0.005)]
    else:
        fits = [fit_gpd(returns, k=k) for k in (100, 250, 500)]
    var = np.array([fit.var(_LEVEL) for fit in fits])
    ends = np.array([fit.var_interval(_LEVEL, method=x) for fit in fits for x in _INTERVALS])
    return {
        "threshold": Between(worst_first[_MOST], worst_first[_FEWEST]),
        "shape": around([fit.shape for fit in fits], margin=0.04),
        "var": around(var, 0.02),
        "es": around([fit.es(_LEVEL) for fit in fits if fit.shape < 1] or np.inf, 0.04),
        "var_low": around(ends[:, 0], 0.02),
        "var_high": around(ends[:, 1], 0.02),
        "reserve": around(-market.holdings["close"] * np.expm1(-var / 100), 0.015),
    }


def _truth(market: Market) -> dict[str, float]:
    """McNeil, Frey and Embrechts, Quantitative Risk Management, gives the ES of a t law."""
    freedom = market.law.freedom
    scale = market.law.volatilities[0] * np.sqrt(1 - 2 / freedom)
    z = stats.t.ppf(_LEVEL, freedom)
    return {
        "shape": 1 / freedom,
        "var": scale * z,
        "es": scale * stats.t.pdf(z, freedom) / (1 - _LEVEL) * (freedom + z**2) / (freedom - 1),
        "reserve": -market.holdings["close"] * np.expm1(-scale * z / 100),
    }


TAIL = Assignment(
    name="tail",
    title="The tail and its interval",
    story="Your fund holds one share, and wants a reserve that covers the day's loss on 999 days "
    "in 1,000. You need lessons 0 and 1, and the first part of lesson 6.",
    series=["close"],
    days=5000,
    has_storms=False,
    items=[
        ERROR_DATE,
        Item("threshold", 1, "Choose a threshold for the daily log losses, in percent."),
        Item(
            "shape", 1, "Fit the GPD over your threshold, by maximum likelihood. What is its shape?"
        ),
        Item("var", 2, "What is your fit's 99.9% VaR, as a log loss in percent?"),
        Item("es", 1, "What is its 99.9% ES, as a log loss in percent?"),
        Item("var_low", 1, "Where does the 95% interval of that VaR begin?"),
        Item("var_high", 1, "Where does that interval end?"),
        Item("reserve", 1, "How much money does the `position` lose on a day as bad as your VaR?"),
    ],
    judgement="Defend your threshold, with the plots that led you to it. Then say which reserve "
    "you would advise, and why. Write at most 200 words.",
    rubric=[
        Criterion(2, "It cites a plot or a test, and shows the VaR at a second threshold."),
        Criterion(2, "The advice uses the interval, and says that a VaR is not a worst case."),
        Criterion(1, "It says what the error was, and what was done about it."),
    ],
    accepted=_accepted,
    truth=_truth,
)
