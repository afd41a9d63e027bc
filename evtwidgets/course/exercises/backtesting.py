"""Lesson 4."""

from scipy.special import bdtrc

from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.clusters.extremal_index import decluster
from evtwidgets.course.exercise import Exercise
from evtwidgets.data.shipped import load_returns


def _worst_year(model: str = "historical", window: int = 250, level: float = 0.99) -> float:
    hits = backtest(load_returns("nasdaq"), [model], window=window).violations(model, level)
    return float(hits.rolling(250).sum().max())


def _percent_above(count: int) -> float:
    return 100 * float(bdtrc(count, 250, 0.01))


def _peaks(run: int = 5, sign: int = 1) -> float:
    return len(decluster(sign * load_returns("sp500"), 3.0, run=run))


EXERCISES = {
    "false-alarm": Exercise(
        lambda: _percent_above(4),
        "Even a perfect model leaves the green zone about one year in nine.",
        "The count is binomial with 250 days and probability 0.01.",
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
        "Take the violations, then .rolling(250).sum().max().",
        {
            "That is with the default window of 1,000.": lambda: _worst_year(window=1000),
            "That is the 95% VaR.": lambda: _worst_year(level=0.95),
        },
        tolerance=0,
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
