"""Lesson 5."""

import math
from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.uncertainty.simulation import simulate_fits
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.data.shipped import load_returns

_KS = (25, 100, 400, 1000)


def _best_k(with_bias: bool) -> float:
    def error(k: int) -> float:
        found = simulate_fits("t", 2500, k).summary()
        return math.hypot(found["var_bias"] * with_bias, found["var_sd"])

    return min(_KS, key=error)


def _too_low(interval: str, column: str = "too_low") -> float:
    study = simulate_fits("pareto", 1000, 50, level=0.9999, interval=interval)
    return 100 * study.summary()[column]


def _width_ratio(level: float) -> float:
    fit = fit_gpd(load_returns("nasdaq"), k=250)
    honest, usual = (fit.var_interval(level, method=m) for m in ("block-bootstrap", "profile"))
    return (honest.high - honest.low) / (usual.high - usual.low)


def _stretch(level: float = 0.99, textbook: str = "profile-rate") -> float:
    fit = fit_gpd(load_returns("nasdaq"), k=250)
    robust, plain = fit.var_interval(level), fit.var_interval(level, method=textbook)
    return (robust.high - robust.low) / (plain.high - plain.low)


def _experiments() -> list[tuple[Any, ...]]:
    rng = np.random.default_rng(0)

    def draw() -> Floats:
        """(a function that draws ten normal values)"""
        return rng.standard_normal(10)

    def interval(sample: Floats) -> tuple[float, float]:
        """(a function that gives their mean ± 0.4)"""
        return sample.mean() - 0.4, sample.mean() + 0.4

    return [(draw, interval, 0.0, 20), (draw, interval, 0.3, 50), (draw, interval, -0.1, 200)]


def _sides(draw: Any, interval: Any, truth: float, runs: int) -> Any:
    """Return, for each run, whether the interval starts below the truth and ends above it."""
    low, high = np.array([interval(draw()) for _ in range(runs)]).T
    return np.array([low <= truth, truth <= high])


def _coverage(draw: Any, interval: Any, truth: float, runs: int) -> float:
    return float(_sides(draw, interval, truth, runs).all(axis=0).mean())


def _pasted_width() -> float:
    days = np.random.default_rng(0).standard_t(4, 10_000)
    once, pasted = (
        fit_gpd(np.repeat(days, copies), 2.0).shape_interval(method="profile") for copies in (1, 4)
    )
    return round(100 * (pasted.high - pasted.low) / (once.high - once.low))


def _covered(law: str, **options: Any) -> float:
    return 100 * simulate_fits(law, **options).summary()["coverage"]


EXERCISES: dict[str, AnyExercise] = {
    "coverage": FunctionExercise(
        _experiments,
        [_coverage],
        "With this you can test any interval that anyone offers you.",
        "Each run needs one new sample, one interval, and a look at both of its ends.",
        {
            "That is the share of misses.": lambda *given: 1 - _coverage(*given),
            "That is a count. Divide it by the number of runs.": (
                lambda *given: _coverage(*given) * given[3]
            ),
            "Only the lower end is checked.": lambda *given: _sides(*given)[0].mean(),
            "Only the upper end is checked.": lambda *given: _sides(*given)[1].mean(),
            "Only one sample is used. Every run needs a new one, and the loop must finish.": (
                lambda draw, interval, truth, runs: _coverage(draw, interval, truth, 1)
            ),
        },
    ),
    "best-k": Exercise(
        lambda: _best_k(with_bias=True),
        "The best k accepts some bias to be rid of more noise.",
        "Run the simulation at each of the four values of k. Which two rows of its summary matter?",
        {"That k has the least noise. Count its bias too.": lambda: _best_k(with_bias=False)},
        tolerance=0,
    ),
    "dangerous-side": Exercise(
        lambda: _too_low("delta"),
        "It should be 2.5%, and the misses are all on the side that matters.",
        "Check the law, n, k, level and interval. If the truth is above it, where is the interval?",
        {
            "That is the profile interval.": lambda: _too_low("profile"),
            "That is how often it covers the truth.": lambda: _too_low("delta", "coverage"),
        },
        tolerance=0.03,
    ),
    "nasdaq-stretch": Exercise(
        _stretch,
        "That is how much less the NASDAQ's clustered days tell us than independent ones would.",
        "An interval's length is the distance between its ends, and var_interval takes a method.",
        {
            "That is upside down.": lambda: 1 / _stretch(),
            "That is at 99.9%.": lambda: _stretch(0.999),
            "That is against the plain profile. Use profile-rate.": lambda: _stretch(
                0.99, "profile"
            ),
        },
    ),
    "honest-width": Exercise(
        lambda: _width_ratio(0.99),
        "The NASDAQ's 250 exceedances carry far less evidence than 250 independent ones.",
        "An interval's width is the distance between its ends, and var_interval takes a method.",
        {
            "That is upside down: divide the bootstrap's width by the profile's.": (
                lambda: 1 / _width_ratio(0.99)
            ),
            "That is at 99.9%.": lambda: _width_ratio(0.999),
        },
        tolerance=0.03,
    ),
}

QUESTIONS = {
    "pasted-days": Question(
        "How long is the textbook interval then, as a percentage of its honest length?",
        _pasted_width,
        "Four times the data would halve the noise, and the interval believes that it has them.",
        "%",
    ),
    "stormy-coverage": Question(
        "In that world, how often does the textbook's 95% interval for the 99% VaR contain the "
        "truth?",
        lambda: _covered("garch", level=0.99, interval="profile-rate"),
        "It is no better than the toss of a coin.",
        "%",
    ),
    "robust-coverage": Question(
        "How often does the robust 95% interval contain the truth in the GARCH world?",
        lambda: _covered("garch", level=0.99),
        "That is most of the way to the promise, and not all of it.",
        "%",
    ),
    "shorter-interval": Question(
        "With k = 1,000, how often does the robust 95% interval contain the truth?",
        lambda: _covered("t", k=1000),
        "These days are independent, so clusters are not to blame.",
        "%",
    ),
}
