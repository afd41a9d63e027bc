"""The third assignment: a portfolio, and a memo to the boss."""

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.course.assessment.assignment import (
    ERROR_DATE,
    Answers,
    Assignment,
    Between,
    Criterion,
    Item,
    OneOf,
    around,
)
from evtwidgets.course.assessment.markets import Market

_SIMULATED_DAYS = 200_000
#: Shares of the ES that are closer than this, in points, cannot be told apart.
_SHARE_MARGIN = 6


def _accepted(market: Market, prices: pd.DataFrame, answers: Answers) -> dict[str, Between | OneOf]:
    forecast = Portfolio(prices, market.holdings).forecast()
    shares = 100 * forecast.contributions()["share"]
    drivers = [str(name) for name in shares.index[shares > shares.max() - _SHARE_MARGIN]]
    falls = -prices.pct_change().dropna()
    return {
        "var": around(forecast.var(0.99), 0.1),
        "es": around(forecast.es(0.975), 0.1),
        "driver": OneOf(drivers),
        "driver_share": around(shares[drivers], margin=_SHARE_MARGIN),
        "chi": around(_chi(falls.to_numpy()), margin=0.02),
        "worst_day": around((falls @ pd.Series(market.holdings)).max(), 0.01),
    }


def _chi(losses: Floats) -> float:
    is_bad = losses > np.quantile(losses, 0.95, axis=0)
    return float(is_bad[is_bad[:, 0], 1].mean())


def _truth(market: Market) -> dict[str, float | str]:
    shocks = market.law.shocks(market.secret.part("truth"), _SIMULATED_DAYS)
    losses = -np.expm1(market.next_volatilities * shocks / 100) * list(market.holdings.values())
    totals = losses.sum(axis=1)
    parts = losses[totals > np.quantile(totals, 0.975)].mean(axis=0)
    return {
        "var": np.quantile(totals, 0.99),
        "es": parts.sum(),
        "driver": list(market.holdings)[parts.argmax()],
        "driver_share": 100 * parts.max() / parts.sum(),
        "chi": _chi(-shocks * np.sqrt(market.law.variances(shocks))),
    }


PORTFOLIO = Assignment(
    name="portfolio",
    title="A portfolio, and a memo to the boss",
    story="Your fund has four holdings, and your boss wants to know what it could lose on the day "
    "after the file ends. You need lessons 6 to 8.",
    series=["bank", "miner", "retailer", "utility"],
    days=3000,
    has_storms=True,
    items=[
        ERROR_DATE._replace(points=1),
        Item("error_holding", 1, "In which holding was the error? Give its name, as text."),
        Item("var", 2, "What is tomorrow's 99% VaR of the `holdings`, in money?"),
        Item("es", 2, "What is tomorrow's 97.5% ES, in money?"),
        Item("driver", 1, "Which holding contributes most to that ES? Give its name, as text."),
        Item("driver_share", 1, "What percentage of the ES does it contribute?"),
        Item("chi", 1, "What is χ of the bank's and the miner's losses at 95%, with no filter?"),
        Item(
            "worst_day",
            1,
            "Play every day of the file again with today's holdings. What is the largest loss, in "
            "money?",
        ),
    ],
    judgement="Write a memo to your boss, who knows no statistics. Say what the fund could lose, "
    "how sure you are, and what you would change. Write at most 300 words.",
    rubric=[
        Criterion(
            3, "It opens with the loss in money, its horizon and its chance, in plain words."
        ),
        Criterion(3, "The advice follows from the contributions, with a figure for its effect."),
        Criterion(
            3, "It gives an interval or a replayed loss, and says what the model cannot see."
        ),
        Criterion(1, "It reports the error in the data, and what was done about it."),
    ],
    accepted=_accepted,
    truth=_truth,
)
