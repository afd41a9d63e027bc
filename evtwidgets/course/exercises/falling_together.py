"""Lesson 8."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.core.portfolio.copulas import copula_chi
from evtwidgets.core.portfolio.dependence import tail_dependence
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.data.shipped import load_prices, load_returns

_HOLDINGS = {"sp500": 2e6, "pound": 3e6, "aussie": 3e6, "franc": -2e6}


def _pairs() -> list[tuple[Floats, Floats, float]]:
    pound, aussie = (-load_returns(name).to_numpy() for name in ("pound", "aussie"))
    small = np.array([9.0, 8, 1, 2, 3, 4, 5, 6, 0, 7]), np.array([5.0, 0, 1, 2, 9, 3, 1, 2, 0, 4])
    return [
        (*small, 0.8),
        (pound[:2000], 10 * aussie[:2000], 0.95),
        (aussie[-500:], pound[-500:], 0.9),
    ]


def _both(x: Floats, y: Floats, level: float, method: Any = "linear") -> tuple[Any, Any]:
    return x > np.quantile(x, level, method=method), y > np.quantile(y, level, method=method)


def _chi(x: Floats, y: Floats, level: float) -> float:
    first, second = _both(x, y, level)
    return float(second[first].mean())


def _chi_with_the_quantile_itself(x: Floats, y: Floats, level: float) -> float:
    first, second = (one >= np.quantile(one, level, method="inverted_cdf") for one in (x, y))
    return float(second[first].mean())


def _tables() -> list[tuple[Floats, float]]:
    rng = np.random.default_rng(0)
    small = np.array([[4.0, 1], [-1, 2], [6, -3], [0, 0], [1, 6]])
    return [(small, 0.6), (rng.standard_t(4, (200, 3)), 0.9), (rng.normal(0, 2, (1000, 4)), 0.975)]


def _bad_rows(losses: Floats, level: float, extra: int = 0) -> Floats:
    count = round(len(losses) * (1 - level)) + extra
    return losses[np.argsort(losses.sum(axis=1))[-count:]]


def _contributions(losses: Floats, level: float, extra: int = 0) -> Floats:
    return _bad_rows(losses, level, extra).mean(axis=0)


def _each_alone(losses: Floats, level: float) -> Floats:
    return np.sort(losses, axis=0)[-round(len(losses) * (1 - level)) :].mean(axis=0)


def _book() -> Portfolio:
    return Portfolio(pd.DataFrame({x: load_prices(x) for x in _HOLDINGS}).dropna(), _HOLDINGS)


def _share_of_shares() -> float:
    changes = pd.DataFrame(_book().prices).pct_change().dropna()
    parts = _contributions((-changes * pd.Series(_HOLDINGS)).to_numpy(), 0.975)
    return 100 * float(parts[0] / parts.sum())


def _oil_in_the_crisis() -> float:
    prices = pd.DataFrame({x: load_prices(x) for x in ("sp500", "wti")}).dropna()
    shares, oil = -prices.pct_change().loc["2008":"2011"].to_numpy().T
    return round(_chi(shares, oil, 0.95), 2)


def _euro_and_franc(level: float = 0.99, sign: int = -1) -> float:
    return _chi(
        sign * load_returns("euro").to_numpy(), sign * load_returns("franc").to_numpy(), level
    )


def _pound_and_aussie(filtered: bool) -> float:
    x, y = load_returns("pound"), load_returns("aussie")
    return tail_dependence(x, y, 0.975, filtered=filtered).chi


EXERCISES: dict[str, AnyExercise] = {
    "chi": FunctionExercise(
        _pairs,
        [_chi, _chi_with_the_quantile_itself],
        "It uses only the order of the days, so the size of either holding does not matter.",
        "Mark each holding's bad days with True. Then look at one's marks on the other's bad days.",
        {
            "That divides by all the days. Divide by the bad days of one holding.": (
                lambda *given: np.logical_and(*_both(*given)).mean()
            ),
            "That is the number of shared bad days. Turn it into a share.": (
                lambda *given: np.logical_and(*_both(*given)).sum()
            ),
            "Both are measured against one quantile. Each holding needs its own.": (
                lambda x, y, level: (y > np.quantile(x, level))[x > np.quantile(x, level)].mean()
            ),
            "That is for the best days. These are losses, so the bad days are the largest.": (
                lambda x, y, level: _chi(-x, -y, level)
            ),
        },
    ),
    "contributions": FunctionExercise(
        _tables,
        [_contributions, partial(_contributions, extra=1)],
        "They add up to the ES, because the mean of a sum is the sum of the means.",
        "Add up each row, find the rows with the largest totals, and keep only those.",
        {
            "That uses each holding's own bad days. Use the portfolio's.": _each_alone,
            "That is the portfolio's ES. Return a mean for each column.": (
                lambda *given: _contributions(*given).sum()
            ),
            "Those are shares of the ES. Return the sums of money.": (
                lambda *given: _contributions(*given) / _contributions(*given).sum()
            ),
            "Those are the best days. np.argsort puts the smallest totals first.": (
                lambda losses, level: -_contributions(-losses, level)
            ),
            "Those are sums over the bad days, not means.": (
                lambda *given: _bad_rows(*given).sum(axis=0)
            ),
            "The number of bad days comes out one short, as int() cuts it down. Use round().": (
                lambda losses, level: _contributions(
                    losses, level, int(n := len(losses) * (1 - level)) - round(n)
                )
            ),
        },
    ),
    "covid-replay": Exercise(
        lambda: -_book().replay("Covid 2020").sum(),
        "One month of 2020 cost many times tomorrow's ES.",
        "replay gives each holding's profit. The question asks for the loss of them all.",
        {"That is the crisis of 2008.": lambda: -_book().replay("Lehman 2008").sum()},
    ),
    "euro-and-franc": Exercise(
        _euro_and_franc,
        "Against the dollar, these two share about half of their worst days.",
        "Your function takes losses, as NumPy arrays. Check the level too.",
        {"That is for joint gains. A loss is minus the return.": lambda: _euro_and_franc(sign=1)},
        tolerance=0.03,
    ),
}

QUESTIONS = {
    "same-correlation": Question(
        "In the normal market, a holding's worst 1% of days are bad for the other too on about one "
        "in eight. On what percentage of them is that so in the Student-t market?",
        lambda: round(100 * float(copula_chi(np.array(0.01), 0.5, 3))),
        "The correlation is the same, and the crashes are not.",
        "%",
    ),
    "shared-storms": Question(
        "What is left of that χ once each currency's volatility is taken out?",
        lambda: round(_pound_and_aussie(filtered=True), 2),
        "Part of falling together is only being stormy at the same time.",
    ),
    "oil-in-the-crisis": Question(
        "From 1988 to 2007, shares and oil were close to independent, which gives 0.05. What was "
        "their χ from 2008 to 2011?",
        _oil_in_the_crisis,
        "The earlier years gave no warning of it.",
    ),
    "who-drives": Question(
        "The shares are a fifth of the money, counting long and short alike. What percentage of "
        "the 97.5% ES do they make?",
        _share_of_shares,
        "Money held is a poor guide to risk.",
        "%",
    ),
}
