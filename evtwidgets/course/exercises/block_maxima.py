"""Lesson 2."""

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gev.fit import GEVFit, fit_gev
from evtwidgets.core.gev.model import GEVModel
from evtwidgets.core.gev.records import record_development
from evtwidgets.core.uncertainty.limits import simulate_limit
from evtwidgets.course.exercise import AnyExercise, Exercise, FunctionExercise, Question
from evtwidgets.course.figures import published
from evtwidgets.data.shipped import load_returns


def _quarterly_scale(blocks: int, sign: int = 1, located: bool = True) -> float:
    paper = published("calderon", "quarterly")
    standard = GEVModel(location=0, scale=1, shape=sign * paper["shape"])
    return (paper["level"] - located * paper["location"]) / standard.return_level(blocks)


def _lima_yearly_chance() -> float:
    paper = published("calderon", "yearly")
    model = GEVModel(location=paper["location"], scale=paper["scale"], shape=paper["shape"])
    return model.tail_probability(paper["level"])


def _oil(block: str, sign: int = 1) -> GEVFit:
    return fit_gev(sign * load_returns("wti", end="2018"), block)


def _blocks(losses: Floats, size: int) -> Floats:
    return losses[: len(losses) // size * size].reshape(-1, size)


def _series() -> list[tuple[Floats, int]]:
    losses = -load_returns("sp500").to_numpy()
    return [(np.array([1.0, 5, 2, 4, 0, 3, 9]), 3), (losses[:1000], 250), (losses, 21)]


def _level(blocks: float, location: float, scale: float, shape: float) -> float:
    return float(location + scale / shape * ((-np.log1p(-1 / blocks)) ** -shape - 1))


def _lessons_returns() -> pd.Series:
    return load_returns("sp500", "1990", "2013")


def _lean_of_maxima() -> float:
    low, middle, high = np.percentile(simulate_limit("t", "maxima", block=250).values, [5, 50, 95])
    lean = (high - middle) / (middle - low)
    return 1 if lean > 1.5 else 2 if lean < 1 / 1.5 else 0


def _bad_stretch(years: int) -> float:
    fit = fit_gev(load_returns("sp500", end="1986"), "year")
    return float(fit.return_level(1 / (1 - 0.975 ** (1 / years))))


def _oil_by_blocks(blocks: int = 80, sign: int = -1) -> float:
    fit = fit_gev(_blocks(sign * load_returns("wti").to_numpy(), 63).max(axis=1), None)
    return _level(blocks, fit.location, fit.scale, fit.shape)


EXERCISES: dict[str, AnyExercise] = {
    "block-maxima": FunctionExercise(
        _series,
        [lambda losses, size: _blocks(losses, size).max(axis=1)],
        "Of each block, that one number is all that the method keeps.",
        "How many complete blocks are there, and where does each begin and end?",
        {
            "The last block is short, so it had fewer chances than the others. Leave it out.": (
                lambda losses, size: [
                    x.max() for x in np.split(losses, range(size, len(losses), size))
                ]
            ),
            "That takes the maximum down the columns. Each block is a row.": (
                lambda losses, size: _blocks(losses, size).max(axis=0)
            ),
            "Those are the minima. These are losses already, so the worst day is the largest.": (
                lambda losses, size: _blocks(losses, size).min(axis=1)
            ),
            "The last block is lost when the losses fill it exactly.": (
                lambda losses, size: _blocks(losses[:-1], size).max(axis=1)
            ),
        },
    ),
    "return-level": FunctionExercise(
        lambda: [(40, 3, 1, 0.5), (160, 1.9, 0.8, 0.3), (2, 4.2, 2.1, -0.2)],
        [_level],
        "It is the VaR formula of lesson 1, with -log(1 - 1/N) in the place of the ratio.",
        "Work from the inside out: minus the logarithm, then its power, and then the rest.",
        {
            "The location is missing.": lambda blocks, location, *rest: _level(blocks, 0, *rest),
            "That uses 1/N in place of -log(1 - 1/N). The two are close only for large N.": (
                lambda blocks, mu, scale, shape: mu + scale / shape * (blocks**shape - 1)
            ),
            "The power has lost its minus sign.": (
                lambda blocks, mu, scale, shape: _level(blocks, mu, -scale, -shape)
            ),
            "That is the level that a block stays below with a chance of 1/N.": (
                lambda blocks, *rest: _level(1 / (1 - 1 / blocks), *rest)
            ),
            "You get nan, as the power of a negative number would. Check the brackets and signs.": (
                lambda blocks, *rest: np.nan
            ),
        },
    ),
    "quarterly-scale": Exercise(
        lambda: _quarterly_scale(160),
        "The printed scale is the location typed twice.",
        "Put all that you know into the formula, and solve for the scale one step at a time.",
        {
            "That leaves the location in the level.": lambda: _quarterly_scale(160, located=False),
            "Forty years are 160 quarters.": lambda: _quarterly_scale(40),
            "That is the printed scale, which gives a level of 28.5.": (
                lambda: published("calderon", "quarterly")["scale"]
            ),
            "The shape has the wrong sign, as it would in scipy.": lambda: _quarterly_scale(
                160, -1
            ),
        },
    ),
    "career": Exercise(
        lambda: 100 * (1 - (1 - _lima_yearly_chance()) ** 30),
        "A rare event is a likely one over a career.",
        "It is easier to begin with the chance of never seeing it.",
        {
            "30 / 40 is the expected number of such years, not the chance of one.": lambda: 75,
            "That is the chance of escaping.": lambda: 100 * (1 - _lima_yearly_chance()) ** 30,
            "That is the chance in a single year.": lambda: 100 * _lima_yearly_chance(),
        },
    ),
    "oil-stress": Exercise(
        lambda: _oil("quarter").return_level_interval(20).high,
        "The top of the interval is the largest value that the data cannot rule out.",
        "Section 8 fits quarters, and gives an interval its two ends.",
        {
            "That is the estimate, not the top of its interval.": (
                lambda: _oil("quarter").return_level(20)
            ),
            "The period is in years. The fit knows that a year has four blocks.": (
                lambda: _oil("quarter").return_level_interval(80).high
            ),
            "Those are yearly blocks.": lambda: _oil("year").return_level_interval(20).high,
        },
        also_right={
            "That is the profile interval, which the first edition of the lesson asks for. The "
            "default one also allows for clusters.": (
                lambda: _oil("quarter").return_level_interval(20, method="profile").high
            )
        },
    ),
    "oil-by-blocks": Exercise(
        _oil_by_blocks,
        "That is more than twice the S&P 500's level for the same period.",
        "Print each step: the number of maxima, the fit, and the number of blocks in 20 years.",
        {
            "That is for 20 blocks. Twenty years have 80 of them.": lambda: _oil_by_blocks(20),
            "Those are the largest gains. A loss is minus the return.": (
                lambda: _oil_by_blocks(sign=1)
            ),
        },
    ),
}

QUESTIONS = {
    "shape-of-maxima": Question(
        "Take the maxima of large blocks from the bell-shaped Student-t law. What does their "
        "histogram look like?",
        _lean_of_maxima,
        "Watch it happen below.",
        choices=(
            "A bell again",
            "Lopsided, with a long right side",
            "Lopsided, with a long left side",
        ),
        giveaways=("lopsided", "long right"),
    ),
    "top-of-interval": Question(
        "The 95% interval of that 40-year level begins at about 7%. Where does it end?",
        lambda: fit_gev(_lessons_returns(), "year").return_level_interval(40).high,
        "Yearly maxima alone can hardly put a ceiling on it.",
        "%",
    ),
    "forty-years": Question(
        "What is the chance that the 40-year level is passed at least once in your career?",
        lambda: 100 * (1 - (1 - 1 / 40) ** 40),
        "It is likely, and far from certain.",
        "%",
    ),
    "quarters": Question(
        "Quarters give 96 maxima in place of 24. Will the test reject Gumbel then?",
        lambda: fit_gev(_lessons_returns(), "quarter").gumbel_test().pvalue < 0.05,
        "They are the very same days, cut another way.",
        choices=("No, it will not", "Yes, it will"),
        giveaways=("firmly rejected", "is rejected"),
    ),
    "records": Question(
        "Our 24 years have about 6,000 days. If they were all alike, how many would you expect to "
        "set a record, as the worst loss so far?",
        lambda: record_development(_lessons_returns())["expected"].iloc[-1],
        "That is 1 + 1/2 + 1/3 and so on, up to the last day. Records soon become very rare.",
        "days",
    ),
    "worst-in-fifty": Question(
        "By this fit, where does the 95% prediction interval for the worst day in 50 years end?",
        lambda: _bad_stretch(50),
        "Of forty such stretches, one would hold a day that is worse still.",
        "%",
    ),
    "worst-so-far": Question(
        "By this fit, where does the 95% prediction interval for the worst day in 38 years end?",
        lambda: _bad_stretch(38),
        "That is three times the record so far, and still short of Monday's loss.",
        "%",
    ),
}
