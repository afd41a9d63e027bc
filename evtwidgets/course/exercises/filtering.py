"""Lesson 3."""

import math
from functools import cache

from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.course.exercise import Exercise
from evtwidgets.data.shipped import load_returns


@cache
def _filter(end: str = "2013-05-28") -> GarchFit:
    returns = load_returns("sp500", end=end)
    return fit_garch(returns, arma=(1, 1), asymmetric=True, start="sample")


def _losses() -> GPDFit:
    return fit_gpd(_filter().standardized, 1.3735)


def _half_life(share_of_gamma: float) -> float:
    params = _filter().params
    left = params["alpha"] + share_of_gamma * params["gamma"] + params["beta"]
    return math.log(0.5) / math.log(left)


def _as_loss(quantile: float, sign: int = -1) -> float:
    size = _losses().return_level(20)
    return abs(_filter().quantile_regression(quantile).predict(sign * size))


EXERCISES = {
    "half-life": Exercise(
        lambda: _half_life(0.5),
        "A panic takes months to fade.",
        "Solve persistence ** days = 0.5, with persistence = alpha + gamma / 2 + beta.",
        {
            "You left out gamma, which acts on the half of days with a loss.": lambda: _half_life(
                0
            ),
        },
        tolerance=0.03,
    ),
    "twenty-years-in-percent": Exercise(
        lambda: _as_loss(_losses().exceedance_rate),
        "That is a typical return for such a shock. In a crisis it would be far larger.",
        "Take lower.return_level(20), and put minus that into the lower tail's line.",
        {
            "A loss is a negative residual: put minus the size into the line.": (
                lambda: _as_loss(_losses().exceedance_rate, 1)
            ),
            "That is the upper tail's line.": lambda: _as_loss(0.8468),
            "That is still in standard deviations.": lambda: _losses().return_level(20),
        },
    ),
    "friday-evening": Exercise(
        lambda: _filter("2020-03-13").next_tail(k=1278).var(0.99),
        "Monday's loss was 12.8%: huge, but inside this VaR.",
        "Fit the filter to the new data, then use next_tail(k=1278).var(0.99).",
        {
            "That assumes normal innovations. Use next_tail.": (
                lambda: _filter("2020-03-13").next_var(0.99)
            ),
            "That is tomorrow's VaR in May 2013. Fit the filter again.": (
                lambda: _filter().next_tail(k=1278).var(0.99)
            ),
            "That is the residuals' VaR. It still needs Monday's volatility.": (
                lambda: fit_gpd(_filter("2020-03-13").standardized, k=1278).var(0.99)
            ),
        },
    ),
}
