"""Lesson 4."""

import math
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import bdtrc

from evtwidgets.core.arguments import Floats
from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.clusters.extremal_index import decluster
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.course.exercises.quantiles import METHODS
from evtwidgets.data.shipped import load_returns


def _worst_year(model: str = "historical", window: int = 250, level: float = 0.99) -> float:
    hits = backtest(load_returns("nasdaq"), [model], window=window).violations(model, level)
    return float(hits.rolling(250).sum().max())


def _percent_above(count: int) -> float:
    return 100 * float(bdtrc(count, 250, 0.01))


def _peaks(run: int = 5, sign: int = 1) -> float:
    return len(decluster(sign * load_returns("sp500"), 3.0, run=run))


def _worst_years_by_numpy() -> list[float]:
    losses = -load_returns("nasdaq").to_numpy()
    hits = [losses[250:] > _forecasts(losses, 250, 0.99, method) for method in METHODS]
    return [np.convolve(one, np.ones(250), "valid").max() for one in hits]


def _rolling(losses: Floats, window: int, level: float, method: Any = "linear") -> Floats:
    """Return a forecast from every full window, the last being for the day after the data."""
    windows = np.lib.stride_tricks.sliding_window_view(losses, window)
    return np.quantile(windows, level, axis=1, method=method)


def _forecasts(losses: Floats, window: int, level: float, method: Any) -> Floats:
    return _rolling(losses, window, level, method)[:-1]


def _by_counting(losses: Floats, window: int, level: float, rounded: Any) -> Floats:
    windows = np.lib.stride_tricks.sliding_window_view(losses, window)[:-1]
    return np.sort(windows, axis=1)[:, -rounded(round(window * (1 - level), 9))]


def _one_more(count: float) -> int:
    return round(count) + 1


def _windows() -> list[tuple[Floats, int, float]]:
    losses = -load_returns("sp500").to_numpy()
    return [
        (np.array([1.0, 5, 2, 9, 3]), 3, 0.75),
        (losses[:300], 100, 0.95),
        (losses[-400:], 250, 0.99),
    ]


def _drop(violations: int, days: int, promised: float) -> float:
    seen = violations / days
    quiet = (days - violations) * np.log((1 - seen) / (1 - promised))
    return float(violations * np.log(seen / promised) + quiet)


def _gap_statistic(
    hits: Any, shortest: Any, late: int = 0, extra: int = 0, rate: float | None = None
) -> float:
    gaps = np.diff(np.flatnonzero(hits))
    observed, _ = np.histogram(gaps, [*shortest, np.inf])
    reached = (1 - (rate or hits.mean())) ** (shortest - 1 + late)
    expected = (len(gaps) + extra) * -np.diff(reached, append=0)
    return float(((observed - expected) ** 2 / expected).sum())


def _extremes() -> list[tuple[Any, Any]]:
    returns = load_returns("sp500").to_numpy()
    return [
        (np.array([1, 1, 0, 0, 0, 1, 0, 1, 0, 0], dtype=bool), np.array([1, 3])),
        (returns < -3, np.array([1, 11, 50, 200])),
        (returns[:5000] > 1, np.array([1, 2, 5, 10, 30])),
    ]


@cache
def _historical_hits() -> Any:
    result = backtest(load_returns("sp500", end="1999-07-30"), ["historical"], window=1500)
    return result.violations("historical", 0.99).to_numpy()


def _count_passed_by_luck() -> float:
    days = len(_historical_hits())
    return float(np.argmax(bdtrc(np.arange(days), days, 0.01) <= 0.025))


def _morning_after() -> float:
    result = backtest(load_returns("sp500", "1983", "1987"), ["garch-normal"], start="1987-10")
    return float(result.var("garch-normal")["1987-10-20"])


def _hill_in_2008() -> float:
    model = BacktestModel("hill", window=1500)
    result = backtest(load_returns("sp500", end="2008"), [model], start="2008")
    return float(result.violations("hill").sum())


EXERCISES: dict[str, AnyExercise] = {
    "rolling-backtest": FunctionExercise(
        _windows,
        [
            *(partial(_forecasts, method=method) for method in METHODS),
            *(partial(_by_counting, rounded=way) for way in (round, math.ceil, _one_more)),
            lambda losses, window, level: [
                *[np.nan] * window,
                *_rolling(losses, window, level)[:-1],
            ],
        ],
        "Any other model's backtest is this loop, with another line inside it.",
        "Which is the first day with a full window before it, and which slice is that window?",
        {
            "Each window includes the day that it forecasts. That breaks the sacred rule.": (
                lambda *given: _rolling(*given)[1:]
            ),
            "Each window reaches one day too far, and takes in the day that it forecasts.": (
                lambda losses, window, level: _rolling(losses, window + 1, level)
            ),
            "There is one forecast too many. The last is for a day that is not in the data.": (
                _rolling
            ),
            "pandas' rolling window ends on the day itself. Its results must move a day later.": (
                lambda losses, window, level: [
                    *[np.nan] * (window - 1),
                    *_rolling(losses, window, level),
                ]
            ),
            "Those windows all start on the first day, and grow. Ours keeps its length.": (
                lambda losses, window, level: [
                    np.quantile(losses[:day], level) for day in range(window, len(losses))
                ]
            ),
            "Those quantiles are from the low end of the losses.": (
                lambda losses, window, level: _rolling(losses, window, 1 - level)[:-1]
            ),
        },
    ),
    "kupiec": FunctionExercise(
        lambda: [(5, 250, 0.01), (141, 10_974, 0.01), (30, 1000, 0.05)],
        [lambda violations, days, promised: 2 * _drop(violations, days, promised)],
        "Above 3.84, the promised rate is rejected.",
        "Work out the log-likelihood twice, at the rate that was seen and at the promised one.",
        {
            "That is the drop itself. The statistic is twice that.": _drop,
            "That counts only the violations. The quiet days have a likelihood too.": (
                lambda x, days, promised: 2 * x * np.log(x / days / promised)
            ),
            "Those are logarithms to base 10. np.log is the natural one.": (
                lambda *given: 2 * _drop(*given) / np.log(10)
            ),
        },
    ),
    "gap-test": FunctionExercise(
        _extremes,
        [lambda hits, shortest: _gap_statistic(hits, shortest)],
        "Next we run it on our violations.",
        "A gap is in a bin if it reaches that bin, but not the next."
        " You need a count for each bin, the last too.",
        {
            "The power is one too high. A gap of at least g days needs g - 1 quiet days.": partial(
                _gap_statistic, late=1
            ),
            "The chances are multiplied by the number of violations. There is one gap fewer.": (
                partial(_gap_statistic, extra=1)
            ),
            "Those are the bins' chances. An expected count is that times the number of gaps.": (
                lambda hits, shortest: _gap_statistic(hits, shortest, extra=2 - hits.sum())
            ),
            "That takes p to be 0.01. Use the mean of `hits`.": partial(_gap_statistic, rate=0.01),
        },
    ),
    "false-alarm": Exercise(
        lambda: _percent_above(4),
        "Even a perfect model leaves the green zone about one year in nine.",
        "Up to how many violations is the light green? Section 6 says.",
        {
            "That is the chance of more than 5. Five is already yellow.": (
                lambda: _percent_above(5)
            ),
            "That is the chance of staying green.": lambda: 100 - _percent_above(4),
        },
    ),
    "short-memory": Exercise(
        _worst_year,
        "That is deep in the red zone, which begins at 10.",
        "Check each step: the losses and their sign, the window, the level, and the stretch.",
        {
            "That is with the default window of 1,000.": lambda: _worst_year(window=1000),
            "That is the count over all the years, not the most in 250 days.": lambda: (
                backtest(load_returns("nasdaq"), ["historical"], window=250)
                .violations("historical")
                .sum()
            ),
            "That is the 95% VaR.": lambda: _worst_year(level=0.95),
        },
        tolerance=0,
        also_right={"Ways of picking a quantile differ by one or two.": _worst_years_by_numpy},
    ),
    "storms": Exercise(
        lambda: _peaks(run=20),
        "The data hold far fewer separate storms than bad days.",
        "evt.decluster gives a row per cluster.",
        {
            "That is with the default run of 5.": _peaks,
            "That counts the days, not the clusters.": lambda: (load_returns("sp500") < -3).sum(),
        },
        tolerance=0,
    ),
}

QUESTIONS = {
    "lucky-count": Question(
        "A correct model expects 110 violations here. Which count does it exceed, by bad luck "
        "alone, in only one backtest in 40?",
        _count_passed_by_luck,
        "A count above that is hard to put down to luck.",
        "violations",
    ),
    "short-gaps": Question(
        "What share of the gaps between our model's violations is shorter than 11 days?",
        lambda: 100 * (np.diff(np.flatnonzero(_historical_hits())) < 11).mean(),
        "One violation makes the next far more likely.",
        "%",
    ),
    "morning-after": Question(
        "Just before the crash of 1987, garch-normal's 99% VaR was about 4%. What was it on the "
        "morning after?",
        _morning_after,
        "A limit that is tied to this VaR would have shrunk by three quarters overnight.",
        "%",
    ),
    "hill-in-2008": Question(
        "A 99% VaR allows two or three violations a year. How many did hill, the paper's winner, "
        "have in 2008?",
        _hill_in_2008,
        "That is about a decade's allowance.",
        "violations",
    ),
}
