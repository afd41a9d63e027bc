"""Lesson 0."""

from functools import partial
from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.course.exercises.quantiles import METHODS, every_quantile
from evtwidgets.data.shipped import load_returns


def _days_beyond_normal_var(level: float, sign: int = -1) -> float:
    returns = load_returns("nasdaq")
    return float((sign * returns > fit_normal(returns).var(level)).sum())


def _oil_level(years: float, sign: int = 1) -> float:
    return fit_gpd(sign * load_returns("wti"), k=400).return_level(years)


def _reserve(var: Any) -> Any:
    return 20_000_000 * -np.expm1(-var / 100)


def _samples() -> list[tuple[Floats, float]]:
    losses = -load_returns("sp500").to_numpy()
    small = np.array([1.0, -2, 7, 0, 3, -1, 4, 2, -3, 0.5])
    return [(small, 0.8), (losses[:20], 0.9), (losses[-1000:], 0.99), (losses[:4000], 0.95)]


def _bad_days(losses: Floats, level: float, extra: int = 0) -> Floats:
    return np.sort(losses)[-round(len(losses) * (1 - level)) - extra :]


def _cut_short(losses: Floats, level: float) -> Floats:
    return np.sort(losses)[-int(len(losses) * (1 - level)) :]


def _days_beyond(var: float, period: slice) -> float:
    return float((-load_returns("sp500")[period] > var).sum())


def _history(period: slice = slice(None)) -> float:
    return float(fit_historical(load_returns("sp500")[period]).var(0.999))


def _histories() -> Floats:
    return every_quantile(-load_returns("sp500"), 0.999)


def _oil_shortfall(sign: int = -1, kind: str = "log") -> Floats:
    """Return the ES with one bad day fewer or more too, as other conventions count them."""
    losses = sign * load_returns("wti", kind=kind).to_numpy()
    return np.array([_bad_days(losses, 0.99, extra).mean() for extra in (0, -1, 1)])


_ROUNDING = (
    "The number of bad days comes out one short. In floating point 10 * (1 - 0.8) is a hair under "
    "2, and int() cuts that down. Use round()."
)
_WRONG_END = "These results come from the best days. np.sort puts the smallest values first."


EXERCISES: dict[str, AnyExercise] = {
    "historical-var": FunctionExercise(
        _samples,
        [
            lambda losses, level: _bad_days(losses, level)[0],
            lambda losses, level: _bad_days(losses, level, extra=1)[0],
            *(partial(np.quantile, method=method) for method in METHODS),
        ],
        "That is all there is to a historical VaR: sort, and count.",
        "Sort the losses. How many days are bad, and at which end of the sorted array are they?",
        {
            _ROUNDING: lambda losses, level: _cut_short(losses, level)[0],
            _WRONG_END: lambda losses, level: -_bad_days(-losses, level)[0],
            "These results come from the low end of the losses. The bad days are at the top.": (
                lambda losses, level: np.quantile(losses, 1 - level)
            ),
            "These results are a count up from the best day. The bad days are at the other end.": (
                lambda losses, level: -_bad_days(-losses, level, extra=1)[0]
            ),
            "np.percentile takes a level from 0 to 100, and ours is from 0 to 1.": np.percentile,
            "That is the worst day. The VaR is the least bad of the bad days.": (
                lambda losses, level: losses.max()
            ),
            "That is the mean of the bad days, the ES. The VaR is where they begin.": (
                lambda losses, level: _bad_days(losses, level).mean()
            ),
        },
    ),
    "historical-es": FunctionExercise(
        _samples,
        [
            lambda losses, level: _bad_days(losses, level).mean(),
            lambda losses, level: _bad_days(losses, level, extra=1).mean(),  # with the VaR itself
        ],
        "Unlike the VaR, the ES feels every one of the bad days.",
        "Which are the bad days, and what do you do with them?",
        {
            _ROUNDING: lambda losses, level: _cut_short(losses, level).mean(),
            _WRONG_END: lambda losses, level: -_bad_days(-losses, level).mean(),
            "That is the VaR, the smallest of the bad days.": (
                lambda losses, level: _bad_days(losses, level)[0]
            ),
            "One bad day is left out. The day that is the VaR counts as a bad day too.": (
                lambda losses, level: _bad_days(losses, level)[1:].mean()
            ),
            "Those are the right days. Now take their mean.": _bad_days,
            "That is the sum of the bad days, not their mean.": (
                lambda losses, level: _bad_days(losses, level).sum()
            ),
        },
    ),
    "historical-reserve": Exercise(
        lambda: _reserve(_history()),
        "The normal curve would have set aside about half of that.",
        "Check each step: the level, the VaR, the fall in price that it stands for, and the money.",
        {
            "That treats the log loss as a share of the fund. Convert it first.": (
                lambda: 200_000 * _histories()
            ),
            "That is a rise of that size. A loss makes the exponent negative.": (
                lambda: -_reserve(-_histories())
            ),
            "That is what the fund has left. The reserve is what it loses.": (
                lambda: 20_000_000 - _reserve(_histories())
            ),
            "That is the normal curve's answer.": (
                lambda: _reserve(fit_normal(load_returns("sp500")).var(0.999))
            ),
            "That is nearly the whole fund. The VaR is in percent.": lambda: _reserve(
                100 * _history()
            ),
            "That is the VaR in percent. The fund wants it in money.": _histories,
            "That is in millions. Give the whole amount.": lambda: _reserve(_histories()) / 1e6,
        },
        tolerance=0.002,
        also_right={
            "Conventions for a quantile differ a little, and yours is fine.": lambda: _reserve(
                _histories()
            )
        },
    ),
    "broken-promises": Exercise(
        lambda: _days_beyond_normal_var(0.999),
        "The normal curve promised about 5 such days.",
        "Section 4 fits a normal curve, and section 5 counts the days beyond a size.",
        {
            "That is the count at 99%. One day in 1,000 is level 0.999.": (
                lambda: _days_beyond_normal_var(0.99)
            ),
            "That count has a sign wrong. It comes of counting gains, or of using the mean of the "
            "returns where that of the losses belongs.": (
                lambda: _days_beyond_normal_var(0.999, 1)
            ),
        },
        tolerance=0,
    ),
    "oil-by-hand": Exercise(
        lambda: _oil_shortfall()[0],
        "You went from raw prices to an ES, with nothing of ours in between.",
        "Take it a step at a time: log returns in percent, then losses, then the bad days' mean.",
        {
            "That is from the best days. A loss is minus the return.": lambda: _oil_shortfall(1),
            "That uses plain changes in price. Take log returns.": (
                lambda: _oil_shortfall(kind="simple")
            ),
            "That is the VaR. The ES is the mean of the bad days.": (
                lambda: every_quantile(-load_returns("wti"), 0.99)
            ),
        },
    ),
    "oil-decade": Exercise(
        lambda: _oil_level(10),
        "Oil's ten-year loss is more than twice the stock market's.",
        "Which of a fit's methods answers in years?",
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
            "That is a rise of that size. A loss makes the exponent negative.": (
                lambda: -_reserve(-fit_gpd(load_returns("sp500"), 2.0).var(0.999))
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

QUESTIONS = {
    "one-in-a-thousand": Question(
        "On one day in 20, the S&P 500 loses more than 1.5%. Which loss does it pass on one day "
        "in 1,000?",
        _history,
        "That is the 99.9% VaR.",
        "%",
    ),
    "impossible-days": Question(
        "A correct 99.9% VaR would have been passed on about 18 of our days. On how many was the "
        "normal curve's passed?",
        lambda: _days_beyond(fit_normal(load_returns("sp500")).var(0.999), slice(None)),
        "The curve is at its worst just where we need it most.",
        "days",
    ),
    "next-year": Question(
        "That VaR should be passed about once in four years. How many times was it passed in the "
        "next year alone?",
        lambda: _days_beyond(_history(slice("1998", "2007")), slice("2008", "2008")),
        "The next year was 2008.",
        "times",
    ),
}
