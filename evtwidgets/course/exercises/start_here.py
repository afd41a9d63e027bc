"""Lesson 0."""

import math

from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.course.exercise import Exercise
from evtwidgets.data.shipped import load_returns


def _days_beyond_normal_var(level: float, sign: int = -1) -> float:
    returns = load_returns("nasdaq")
    return float((sign * returns > fit_normal(returns).var(level)).sum())


def _oil_level(years: float, sign: int = 1) -> float:
    return fit_gpd(sign * load_returns("wti"), k=400).return_level(years)


def _reserve(var: float) -> float:
    return 20_000_000 * -math.expm1(-var / 100)


EXERCISES = {
    "broken-promises": Exercise(
        lambda: _days_beyond_normal_var(0.999),
        "The normal curve promised about 5 such days.",
        "Count the days on which -nasdaq is above the normal VaR at level 0.999.",
        {
            "That is the count at 99%. One day in 1,000 is level 0.999.": (
                lambda: _days_beyond_normal_var(0.99)
            ),
            "You counted gains. A loss is minus the return.": (
                lambda: _days_beyond_normal_var(0.999, 1)
            ),
        },
        tolerance=0,
    ),
    "oil-decade": Exercise(
        lambda: _oil_level(10),
        "Oil's ten-year loss is more than twice the stock market's.",
        "Fit with k=400, then ask the fit for its return_level.",
        {
            "That is the upper tail, the gains.": lambda: _oil_level(10, -1),
            "That is the 100-year loss.": lambda: _oil_level(100),
            "return_level takes years, not days.": lambda: _oil_level(2500),
        },
        tolerance=0.004,
    ),
    "reserve": Exercise(
        lambda: _reserve(fit_gpd(load_returns("sp500"), 2.0).var(0.999)),
        "The normal curve would have set aside about half of that.",
        "Take the GPD's VaR at 0.999 and turn the log loss into a share of the fund.",
        {
            "Nearly: that is a log loss. The share lost is 1 - exp(-VaR / 100).": (
                lambda: 200_000 * fit_gpd(load_returns("sp500"), 2.0).var(0.999)
            ),
            "That is the normal curve's answer. Use the GPD.": (
                lambda: _reserve(fit_normal(load_returns("sp500")).var(0.999))
            ),
            "That is the historical VaR. Use the GPD.": (
                lambda: _reserve(fit_historical(load_returns("sp500")).var(0.999))
            ),
        },
    ),
}
