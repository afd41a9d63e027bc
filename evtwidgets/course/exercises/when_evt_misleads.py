"""Lesson 5."""

import math

from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.uncertainty.simulation import simulate_fits
from evtwidgets.course.exercise import Exercise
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


EXERCISES = {
    "best-k": Exercise(
        lambda: _best_k(with_bias=True),
        "The best k accepts some bias to be rid of more noise.",
        "For each k, combine var_bias and var_sd as the square root of their summed squares.",
        {"That k has the least noise. Count its bias too.": lambda: _best_k(with_bias=False)},
        tolerance=0,
    ),
    "dangerous-side": Exercise(
        lambda: _too_low("delta"),
        "It should be 2.5%, and the misses are all on the side that matters.",
        "Use interval='delta', and read too_low from the summary.",
        {
            "That is the profile interval.": lambda: _too_low("profile"),
            "That is how often it covers the truth.": lambda: _too_low("delta", "coverage"),
        },
        tolerance=0.03,
    ),
    "honest-width": Exercise(
        lambda: _width_ratio(0.99),
        "The NASDAQ's 250 exceedances carry far less evidence than 250 independent ones.",
        "Take high - low of var_interval(0.99) with each method, and divide.",
        {
            "That is upside down: divide the bootstrap's width by the profile's.": (
                lambda: 1 / _width_ratio(0.99)
            ),
            "That is at 99.9%.": lambda: _width_ratio(0.999),
        },
        tolerance=0.03,
    ),
}
