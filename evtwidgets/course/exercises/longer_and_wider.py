"""Lesson 7."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import bdtr, stdtr

from evtwidgets.core.arguments import Floats
from evtwidgets.core.inputs.portfolio import portfolio_returns
from evtwidgets.core.risk.forecast import forecast_risk
from evtwidgets.core.risk.result import RiskForecast
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.data.shipped import load_prices, load_returns


def _paths() -> list[tuple[Any, ...]]:
    rng = np.random.default_rng(0)
    return [
        (np.array([[-1.0, 2.0], [1.0, 1.0]]), 4.0, 0.1, 0.1, 0.8),
        (rng.standard_normal((10, 50)), 0.3, 0.02, 0.08, 0.9),
        (rng.standard_t(4, (5, 5)), 9.0, 0.05, 0.2, 0.7),
    ]


def _days(
    shocks: Floats, variance: Any, omega: float, alpha: float, beta: float, by_shock: bool = False
) -> Floats:
    days = np.empty_like(shocks)
    for day, shock in enumerate(shocks):
        days[day] = np.sqrt(variance) * shock
        variance = omega + alpha * (shock if by_shock else days[day]) ** 2 + beta * variance
    return days


def _path_totals(
    shocks: Floats, variance: float, omega: float, alpha: float, beta: float
) -> Floats:
    return _days(shocks, variance, omega, alpha, beta).sum(axis=0)


def _holdings() -> list[tuple[Any, ...]]:
    moves = np.random.default_rng(0).normal(0, 0.05, (30, 3))
    return [
        (np.array([[100.0, 50.0], [110.0, 40.0], [99.0, 44.0]]), np.array([0.7, 0.3])),
        (np.array([20, 300, 7]) * np.exp(moves.cumsum(axis=0)), np.array([0.5, 0.2, 0.3])),
        (40 * np.exp(moves[:, :2].cumsum(axis=0)), np.array([1.5, -0.5])),
    ]


def _portfolio(prices: Floats, weights: Floats) -> Floats:
    return 100 * np.log((prices[1:] / prices[:-1]) @ weights)


def _heavy_ratio(level: float) -> float:
    days = np.random.default_rng(0).standard_t(3, (500_000, 10))
    return float(np.quantile(days.sum(axis=1), level) / np.quantile(days, level))


def _rarer_when_doubled() -> float:
    """Return the limit. Far out, the mean of ten is large when one of them is ten times that."""
    return round(float(stdtr(3, -1e3) / stdtr(3, -2e3)), 2)


def _oil_ten_days() -> float:
    garch, rng = fit_garch(load_returns("wti")), np.random.default_rng(0)
    shocks = rng.choice(garch.standardized, (10, 200_000))
    omega, alpha, beta = garch.params[["omega", "alpha", "beta"]]
    totals = _path_totals(shocks, garch.next_volatility**2, omega, alpha, beta)
    return float(np.quantile(-totals, 0.99))


def _two_loans_var() -> float:
    """Each of two loans of 50 is lost with a chance of 4%."""
    return 50.0 * min(lost for lost in range(3) if bdtr(lost, 2, 0.04) >= 0.95)


def _calm_ratio() -> float:
    returns = load_returns("sp500", end="2017-11-03")
    return float(forecast_risk(returns, horizon=10).var() / forecast_risk(returns).var())


def _shares_and_oil() -> pd.DataFrame:
    return pd.DataFrame({"shares": load_prices("sp500"), "oil": load_prices("wti")}).dropna()


def _together_in_the_crisis() -> float:
    changes = _shares_and_oil().pct_change().loc["2008":"2012"]
    years = pd.DatetimeIndex(changes.index).year
    bad = changes.groupby(years).rank(pct=True) <= 0.05
    return float(100 * bad["oil"][bad["shares"]].mean())


def _mixed(
    horizon: int = 10, position: float | None = 1e7, as_of: str | None = "2017-11-03"
) -> RiskForecast:
    returns = portfolio_returns(_shares_and_oil(), {"shares": 0.7, "oil": 0.3})
    return forecast_risk(returns, horizon=horizon, position=position, as_of=as_of)


EXERCISES: dict[str, AnyExercise] = {
    "path-totals": FunctionExercise(
        _paths,
        [_path_totals],
        "Minus the 1% quantile of those totals is the 99% VaR for the horizon.",
        "Follow the worked example: first the day's return, and then the next day's variance.",
        {
            "The variance never changes. Each day's return must update it.": (
                lambda shocks, variance, *_: np.sqrt(variance) * shocks.sum(axis=0)
            ),
            "You updated the variance from the shock. Use the day's return.": (
                lambda *given: partial(_days, by_shock=True)(*given).sum(axis=0)
            ),
            "That is the last day alone. Add up the days.": lambda *given: _days(*given)[-1],
            "Those are the daily returns. Add up each path's days.": _days,
        },
    ),
    "portfolio": FunctionExercise(
        _holdings,
        [_portfolio],
        "One series now stands for the whole portfolio, and every method so far applies to it.",
        "Follow the worked example: each holding's change, their weighted sum, then the logarithm.",
        {
            "That weights the log returns. Weight the plain changes, and take the log last.": (
                lambda prices, weights: 100 * np.diff(np.log(prices), axis=0) @ weights
            ),
            "That is the plain change. One step remains.": (
                lambda prices, weights: 100 * (prices[1:] / prices[:-1] - 1) @ weights
            ),
            "That weights the prices. The weights are shares of your money.": (
                lambda prices, weights: 100 * np.diff(np.log(np.abs(prices @ weights)))
            ),
        },
    ),
    "oil-ten-days": Exercise(
        _oil_ten_days,
        "Other random draws give a slightly different figure, and all are right.",
        "Check the starting variance, that the shocks have ten rows, and the sign of the totals.",
        tolerance=0.04,
    ),
    "one-big-jump": Exercise(
        lambda: 12 * 16**0.25,
        "Sixteen chances of a jump only double its size.",
        "Section 2 ends in the formula. Which of the numbers is the horizon, and which the shape?",
        {
            "That is the square root of time.": lambda: 12 * 16**0.5,
            "That is the factor. The question asks for the VaR.": lambda: 16**0.25,
        },
    ),
    "ten-day-money": Exercise(
        lambda: _mixed().es(0.975),
        "That is the number which a desk would report.",
        "Check the weights, the date, the level, and the number of zeros in the position.",
        {
            "That is for one day.": lambda: _mixed(horizon=1).es(0.975),
            "That is a log loss in percent. Give the position.": (
                lambda: _mixed(position=None).es(0.975)
            ),
            "That is the square root of time. Let the forecast simulate.": lambda: (
                10**0.5 * _mixed(horizon=1).es(0.975)
            ),
            "That is at the end of the data. Give the date.": lambda: _mixed(as_of=None).es(0.975),
            "That is at 99%.": lambda: _mixed().es(0.99),
            "That is the 99% VaR.": lambda: _mixed().var(0.99),
            "That is the 97.5% VaR.": lambda: _mixed().var(0.975),
        },
        tolerance=0.02,
    ),
}

QUESTIONS = {
    "heavy-ten-days": Question(
        "With normal days the ten-day VaR is 3.16 times the one-day VaR. What is that factor for "
        "these heavy days, at 99.9%?",
        lambda: _heavy_ratio(0.999),
        "Most people expect a heavy tail to make it larger.",
    ),
    "calm-ten-days": Question(
        "On that day, how many times tomorrow's 99% VaR is the widget's ten-day VaR?",
        _calm_ratio,
        "The rule says 3.16.",
    ),
    "ten-holdings": Question(
        "Far out, doubling a loss makes it 8 times rarer for one holding. How many times rarer "
        "does it make it for the portfolio?",
        _rarer_when_doubled,
        "That is the limit, far out. A thinner tail would have made it far rarer.",
    ),
    "two-loans": Question(
        "What is the 95% VaR of the two loans of 50 together?",
        _two_loans_var,
        "Spreading the money has raised the VaR from nothing.",
    ),
    "crash-together": Question(
        "From 2008 to 2012, on what percentage of the bad days for shares was oil bad too?",
        _together_in_the_crisis,
        "The earlier years gave little warning of it.",
        "%",
    ),
}
