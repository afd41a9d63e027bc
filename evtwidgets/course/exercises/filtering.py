"""Lesson 3."""

import math
from functools import cache
from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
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


def _variances(returns: Floats, omega: float, alpha: float, beta: float, first: float) -> Floats:
    return _recursion(returns**2, omega, alpha, beta, first)


def _recursion(news: Floats, omega: float, alpha: float, beta: float, first: float) -> Floats:
    variances = [first]
    for today in news:
        variances.append(omega + alpha * today + beta * variances[-1])
    return np.array(variances)


def _squared_again(
    returns: Floats, omega: float, alpha: float, beta: float, first: float
) -> Floats:
    variances = [np.float64(first)]
    for today in returns:
        variances.append(omega + alpha * today**2 + beta * variances[-1] ** 2)
    return np.array(variances)


def _recursions() -> list[tuple[Any, ...]]:
    returns = load_returns("sp500")
    return [
        (np.array([-1.0, -4, 2]), 0.01, 0.09, 0.9, 1.0),
        (returns["2020-02":"2020-03"].to_numpy(), 0.02, 0.12, 0.85, 0.5),
        (returns["1995":"1995"].to_numpy(), 0.0, 0.06, 0.94, 2.0),
    ]


def _tomorrows_var(
    returns: Floats, omega: float, alpha: float, beta: float, first: float, residual_var: float
) -> float:
    return float(np.sqrt(_variances(returns, omega, alpha, beta, first)[-1]) * residual_var)


@cache
def _plain(end: str = "2019") -> GarchFit:
    return fit_garch(load_returns("sp500", end=end))


def _plain_half_life(*weights: str) -> float:
    return math.log(0.5) / math.log(sum(_plain().params[name] for name in weights))


def _autocorrelation(values: Floats, lag: int) -> float:
    return float(np.corrcoef(values[lag:], values[:-lag])[0, 1])


def _textbook_autocorrelation(values: Floats, lag: int) -> float:
    centred = values - values.mean()
    return float(centred[lag:] @ centred[:-lag] / (centred @ centred))


def _oil_tomorrow(residual_var: float | None = None) -> float:
    returns = load_returns("wti")
    garch = fit_garch(returns)
    omega, alpha, beta = garch.params[["omega", "alpha", "beta"]]
    residual_var = residual_var or fit_gpd(garch.standardized, k=400).var(0.99)
    return _tomorrows_var(returns.to_numpy(), omega, alpha, beta, returns.var(), residual_var)


def _after_a_big_loss() -> float:
    is_big = load_returns("sp500").to_numpy() < -2
    return 100 * float(is_big[1:][is_big[:-1]].mean())


def _highest_var_of_2020() -> float:
    returns, (omega, alpha, beta) = (
        load_returns("sp500"),
        _plain().params[["omega", "alpha", "beta"]],
    )
    variances = _variances(returns[:"2020-05"].to_numpy(), omega, alpha, beta, 1.0)[-80:]
    return math.sqrt(variances.max()) * fit_gpd(_plain().standardized, k=400).var(0.99)


def _beyond_the_translated_century() -> float:
    fit = _losses()
    level = _filter().quantile_regression(fit.exceedance_rate).predict(-fit.return_level(100))
    return float((load_returns("sp500") < level).sum())


EXERCISES: dict[str, AnyExercise] = {
    "garch-recursion": FunctionExercise(
        _recursions,
        [_variances],
        "That loop is the whole of a GARCH filter.",
        "Take one step of the formula by hand, and find the first value at which yours differs.",
        {
            "The variance of the day after the last return is missing.": (
                lambda *given: _variances(*given)[:-1]
            ),
            "The variance of the first day is missing.": lambda *given: _variances(*given)[1:],
            "That is the last variance alone. Return them all.": (
                lambda *given: _variances(*given)[-1]
            ),
            "Those are volatilities. Return the variances, their squares.": (
                lambda *given: np.sqrt(_variances(*given))
            ),
            "The last value is a variance already. Do not square it again.": _squared_again,
            "The return is not squared.": _recursion,
            "Alpha and beta have changed places.": (
                lambda returns, omega, a, b, first: _variances(returns, omega, b, a, first)
            ),
            "Omega is missing.": lambda returns, omega, *rest: _variances(returns, 0, *rest),
            "Each day's variance uses that day's own return, which nobody knows in the morning.": (
                lambda returns, *rest: _variances(returns[1:], *rest)
            ),
        },
    ),
    "tomorrows-var": FunctionExercise(
        lambda: [(*case, var) for case, var in zip(_recursions(), (2.5, 2.7, 4.6), strict=True)],
        [_tomorrows_var],
        "You have built GARCH-EVT.",
        "Which of the variances is tomorrow's, and how do you get a volatility from it?",
        {
            "That multiplies by the variance. The volatility is its square root.": (
                lambda *given: _variances(*given[:5])[-1] * given[5]
            ),
            "That is today's VaR. The last return has not been used.": (
                lambda returns, *rest: _tomorrows_var(returns[:-1], *rest)
            ),
            "That is tomorrow's volatility alone.": lambda *given: (
                _tomorrows_var(*given) / given[5]
            ),
            "That is a VaR for every day. Return only tomorrow's.": (
                lambda *given: np.sqrt(_variances(*given[:5])) * given[5]
            ),
        },
    ),
    "autocorrelation": FunctionExercise(
        lambda: [
            (np.array([1.0, 2, 4, 3, 1, 0]), 1),
            (load_returns("sp500").to_numpy() ** 2, 5),
            (load_returns("sp500").to_numpy()[:300], 2),
        ],
        [_autocorrelation, _textbook_autocorrelation],
        "Next it tells us whether the filter worked.",
        "You need two slices of equal length. One lacks the first values, and the other the last.",
        {
            "That is the whole table that np.corrcoef gives. Pick the entry [0, 1].": (
                lambda values, lag: np.corrcoef(values[lag:], values[:-lag])
            ),
            "That is always at a lag of 1.": lambda values, lag: _autocorrelation(values, 1),
            "That squares the values. Take them as they come.": (
                lambda values, lag: _autocorrelation(values**2, lag)
            ),
            "np.roll brings the last values round to the front. Leave them out instead.": (
                lambda values, lag: np.corrcoef(values, np.roll(values, lag))[0, 1]
            ),
            "That is the covariance. A correlation also divides by the two deviations.": (
                lambda values, lag: np.cov(values[lag:], values[:-lag])[0, 1]
            ),
        },
    ),
    "oil-tomorrow": Exercise(
        _oil_tomorrow,
        "You have made a conditional forecast from raw returns.",
        "Print each step: the three fitted weights, the residuals' VaR, and tomorrow's volatility.",
        {
            "That takes the residuals to be normal.": lambda: _oil_tomorrow(2.326),
            "That is tomorrow's volatility alone.": lambda: _oil_tomorrow(1),
            "That is the long-run VaR, with no filter.": (
                lambda: fit_gpd(load_returns("wti"), k=400).var(0.99)
            ),
        },
        tolerance=0.015,  # with or without the mean
    ),
    "plain-half-life": Exercise(
        lambda: _plain_half_life("alpha", "beta"),
        "A panic takes months to fade.",
        "What share is left after two days, and after three? When is it one half?",
        {
            "That uses beta alone, as if every later return were zero.": lambda: _plain_half_life(
                "beta"
            )
        },
        tolerance=0.04,
    ),
    "mondays-shortfall": Exercise(
        lambda: _plain("2008-10-10").next_tail(k=400).es(0.99),
        "That is over three times the long-run figure.",
        "Check the data that the filter saw, the day whose volatility you use, k, and the level.",
        {
            "That is Monday's VaR. The ES is the mean beyond it.": (
                lambda: _plain("2008-10-10").next_tail(k=400).var(0.99)
            ),
            "That is for the first day of 2020. Fit the filter again, to `so_far`.": (
                lambda: _plain().next_tail(k=400).es(0.99)
            ),
            "That is the residuals' ES. It still needs Monday's volatility.": (
                lambda: fit_gpd(_plain("2008-10-10").standardized, k=400).es(0.99)
            ),
            "That is the long-run ES, with no filter.": (
                lambda: fit_gpd(load_returns("sp500", end="2008-10-10"), k=400).es(0.99)
            ),
        },
    ),
    "half-life": Exercise(
        lambda: _half_life(0.5),
        "A panic takes months to fade.",
        "What share is left after two days, and after three? When is it one half?",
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
        "Find the 20-year residual first. Which line translates it, and with which sign?",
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
        "The filter must see the new data before it can give tomorrow's tail.",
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

QUESTIONS = {
    "day-after": Question(
        "Now take only the days that come straight after such a loss. On what share of them does "
        "another one come?",
        _after_a_big_loss,
        "A large gain is more likely on those days too. Large moves follow large moves.",
        "%",
    ),
    "garch-step": Question(
        "Today's volatility is 1% again, but the return is −4%. What is tomorrow's volatility?",
        lambda: math.sqrt(_variances(np.array([-4.0]), 0.01, 0.09, 0.9, 1)[-1]),
        "The variance is 0.01 + 0.09 × 16 + 0.90 × 1, and the volatility is its square root.",
        "%",
    ),
    "residual-tail": Question(
        "If the residuals were normal, seventy years would most likely hold none below −5. How "
        "many are there?",
        lambda: (_plain().standardized < -5).sum(),
        "The filter has not made the heavy tail go away.",
    ),
    "march-2020": Question(
        "How high did the conditional 99% VaR climb within the next month?",
        _highest_var_of_2020,
        "The long-run VaR stayed where it was.",
        "%",
    ),
    "translated-century": Question(
        "On how many days from 1950 to 2022 was the loss larger than that?",
        _beyond_the_translated_century,
        "A true 100-year loss would have been passed about once, or not at all.",
        "days",
    ),
}
