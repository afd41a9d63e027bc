"""Lesson 1."""

from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.gpd.model import GPDModel
from evtwidgets.course.exercise import Exercise
from evtwidgets.course.figures import published
from evtwidgets.data.shipped import load_returns


def _rts(rate: float | None = None) -> GPDModel:
    paper, n = published("andreev", "gpd"), published("andreev", "summary")["n"]
    return GPDModel(
        shape=paper["shape"],
        scale=paper["scale"],
        threshold=paper["threshold"],
        exceedance_rate=rate or paper["k"] / n,
    )


def _nasdaq(sign: int = 1) -> GPDFit:
    return fit_gpd(sign * load_returns("nasdaq"), k=250)


def _crash_period(*dropped: str) -> float:
    returns = load_returns("sp500")
    return fit_gpd(returns.drop(list(dropped)), 2.0).return_period(-returns.min())


EXERCISES = {
    "rts-shortfall": Exercise(
        lambda: _rts().es(0.99),
        "On the worst 1% of days the RTS loses on average about 40% more than its VaR.",
        "Compute the 99% VaR first, then put it into the ES formula.",
        {
            "That is the VaR. ES is the mean loss beyond it.": lambda: _rts().var(0.99),
            "That is the mean excess over the VaR: add the VaR itself.": (
                lambda: _rts().es(0.99) - _rts().var(0.99)
            ),
            "The VaR needs the share of days in the tail, k / n.": lambda: _rts(1).es(0.99),
        },
    ),
    "short-limit": Exercise(
        lambda: _nasdaq(-1).var_interval(0.999).high,
        "A prudent limit allows for what the data cannot rule out.",
        "Fit the upper tail with k=250 and take the high end of var_interval(0.999).",
        {
            "That is the lower tail. A short position loses when the index rises.": (
                lambda: _nasdaq().var_interval(0.999).high
            ),
            "That is the estimate. The committee wants the top of its interval.": (
                lambda: _nasdaq(-1).var(0.999)
            ),
            "That is the delta interval, which is too short on this side. Use the default.": (
                lambda: _nasdaq(-1).var_interval(0.999, method="delta").high
            ),
        },
        # Earlier copies of the lesson ask for the profile interval.
        also_right=lambda: _nasdaq(-1).var_interval(0.999, method="profile").high,
    ),
    "one-day-less": Exercise(
        lambda: _crash_period("1987-10-19"),
        "One day in 18,000 moves the answer that much: never drop a real extreme.",
        "Drop the day, fit over 2.0, and ask for the return_period of that day's loss.",
        {"The crash is still in your data.": _crash_period},
        tolerance=0.02,
    ),
}
