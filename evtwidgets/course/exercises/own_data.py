"""Lesson 6."""

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.inputs.quality import check_prices, returns_excluding
from evtwidgets.core.inputs.returns import log_returns
from evtwidgets.core.risk.forecast import forecast_risk
from evtwidgets.core.risk.result import RiskForecast
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.data.shipped import load_prices, load_returns


def _after_split(exclude: bool) -> GPDFit:
    prices = load_prices("nasdaq")
    prices["2010-06-01":] /= 2
    returns = returns_excluding(prices, check_prices(prices)) if exclude else log_returns(prices)
    return fit_gpd(returns, k=250)


def _days_apart(day_first: bool) -> float:
    first, last = pd.to_datetime(["02/03/2020", "04/03/2020"], dayfirst=day_first)
    return float((last - first).days)


def _monthly_level(per_year: float) -> float:
    months = load_returns("sp500").resample("ME").sum()
    return fit_gpd(months, k=80).return_level(20, per_year=per_year)


def _shortfall_ratio() -> float:
    prices = load_prices("nasdaq").round(2)
    prices["2005-02-22"] /= 10
    cleaned = returns_excluding(prices, check_prices(prices))
    return float(fit_gpd(log_returns(prices)).es(0.999) / fit_gpd(cleaned).es(0.999))


def _money_lost(position: float, returns: Floats) -> Floats:
    return -position * np.expm1(returns / 100)


def _pound(position: float | None = 5e6, as_of: str | None = "2016-06-23") -> RiskForecast:
    return forecast_risk(load_returns("pound"), position=position, as_of=as_of)


def _normal_violations() -> float:
    return float(
        backtest(load_returns("nasdaq"), ["garch-normal"]).violations("garch-normal").sum()
    )


EXERCISES: dict[str, AnyExercise] = {
    "money-lost": FunctionExercise(
        lambda: [
            (10_000_000, np.array([-20.0, 20.0])),
            (-10_000_000, np.array([20.0, -5.0, 0.0])),
            (2500, np.linspace(-40, 15, 12)),
        ],
        [_money_lost],
        "A gain comes out as a negative loss, for a long position and a short one alike.",
        "Work out what the position is worth after the return, and compare that with the start.",
        {
            "That takes a log return for a share of the money.": (
                lambda position, returns: -position * returns / 100
            ),
            "The returns are in percent.": lambda position, returns: _money_lost(
                position, 100 * returns
            ),
            "That is what the position is worth afterwards.": (
                lambda position, returns: position - _money_lost(position, returns)
            ),
            "These are returns, so a loss is negative already.": (
                lambda position, returns: _money_lost(position, -returns)
            ),
        },
    ),
    "day-or-month": Exercise(
        lambda: load_prices("sp500")["2020-03-02"],
        "Only you know where the file came from, so only you can settle this.",
        "The error names the option. In Europe the day comes first.",
        {
            "That is the close of 3 March. Check the order of day and month.": (
                lambda: load_prices("sp500")["2020-03-03"]
            ),
        },
        tolerance=1e-4,
    ),
    "days-apart": Exercise(
        lambda: _days_apart(day_first=True),
        "Only you know where the file came from, so only you can settle this.",
        "The error names the option. The dates are the index of what the reader returns.",
        {
            "That reads the month first, as in America.": lambda: _days_apart(day_first=False),
            "That counts the dates. Subtract the first from the last.": lambda: (
                _days_apart(day_first=True) + 1
            ),
        },
        tolerance=0,
    ),
    "split": Exercise(
        lambda: _after_split(exclude=True).es(0.999),
        "One unadjusted split would have raised the ES by far more than any choice of threshold.",
        "evt.returns_excluding takes the prices and their flags. Check k and the level too.",
        {
            "The split is still in your returns, as a loss of 69%.": lambda: _after_split(
                exclude=False
            ).es(0.999),
            "That is the VaR. The question asks for the ES.": lambda: _after_split(
                exclude=True
            ).var(0.999),
        },
    ),
    "brexit-eve": Exercise(
        lambda: _pound().var(),
        "The next day's loss was well beyond it. The vote was in the news, and not in the prices.",
        "Use the forecast, not the long-run VaR. Check the date, the level and the position too.",
        {
            "That is at the end of the data. Give the date.": lambda: _pound(as_of=None).var(),
            "That is a short position's.": lambda: _pound(-5e6).var(),
            "That is a log loss in percent. Give the position.": lambda: _pound(None).var(),
            "That forecast has seen the day after the vote.": lambda: _pound(
                as_of="2016-06-24"
            ).var(),
            "That is what the day cost. The check wants the VaR.": lambda: (
                -5e6 * np.expm1(load_returns("pound")["2016-06-24"] / 100)
            ),
            "That is the ES.": lambda: [_pound().es(0.975), _pound().es(0.99)],
        },
    ),
    "monthly": Exercise(
        lambda: _monthly_level(12),
        "A return period needs to know how many observations make a year.",
        "Fit the months as you would fit days. Which method answers in years?",
        {"That counts 250 observations a year. These are months.": lambda: _monthly_level(250)},
    ),
}

QUESTIONS = {
    "calm-forecast": Question(
        "Go back to 1 June 2017, a calm day. What was the forecast 99% VaR for the next day?",
        lambda: forecast_risk(load_returns("nasdaq"), as_of="2017-06-01").var(),
        "On most days the long-run figure is far from tomorrow's.",
        "%",
    ),
    "normal-on-nasdaq": Question(
        "In 4,030 days, about 40 violations are due. How many did garch-normal have?",
        _normal_violations,
        "A filter does not make up for a thin tail.",
    ),
    "one-bad-price": Question(
        "One of 5,000 prices is wrong. By what factor does that multiply the GPD's 99.9% ES?",
        _shortfall_ratio,
        "No method can tell a false extreme from a true one. Only you can.",
    ),
}
