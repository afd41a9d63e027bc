"""Lesson 2."""

from evtwidgets.core.gev.fit import GEVFit, fit_gev
from evtwidgets.core.gev.model import GEVModel
from evtwidgets.course.exercise import Exercise
from evtwidgets.course.figures import published
from evtwidgets.data.shipped import load_returns


def _quarterly_scale(blocks: int, sign: int = 1) -> float:
    paper = published("calderon", "quarterly")
    standard = GEVModel(location=0, scale=1, shape=sign * paper["shape"])
    return (paper["level"] - paper["location"]) / standard.return_level(blocks)


def _lima_yearly_chance() -> float:
    paper = published("calderon", "yearly")
    model = GEVModel(location=paper["location"], scale=paper["scale"], shape=paper["shape"])
    return model.tail_probability(paper["level"])


def _oil(block: str, sign: int = 1) -> GEVFit:
    return fit_gev(sign * load_returns("wti", end="2018"), block)


EXERCISES = {
    "quarterly-scale": Exercise(
        lambda: _quarterly_scale(160),
        "The printed scale is the location typed twice.",
        "The level is location + scale * g, where g is the level of a law with scale 1.",
        {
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
        "Find the chance of no such year in 30, and subtract it from one.",
        {
            "30 / 40 is the expected number of such years, not the chance of one.": lambda: 75,
            "That is the chance of escaping.": lambda: 100 * (1 - _lima_yearly_chance()) ** 30,
            "That is the chance in a single year.": lambda: 100 * _lima_yearly_chance(),
        },
    ),
    "oil-stress": Exercise(
        lambda: _oil("quarter").return_level_interval(20).high,
        "The top of the interval is the largest value that the data cannot rule out.",
        "Fit quarterly blocks, and take the high end of return_level_interval(20).",
        {
            "That is the estimate, not the top of its interval.": (
                lambda: _oil("quarter").return_level(20)
            ),
            "The period is in years. The fit knows that a year has four blocks.": (
                lambda: _oil("quarter").return_level_interval(80).high
            ),
            "Those are yearly blocks.": lambda: _oil("year").return_level_interval(20).high,
        },
        # Earlier copies of the lesson ask for the profile interval.
        also_right=lambda: _oil("quarter").return_level_interval(20, method="profile").high,
    ),
}
