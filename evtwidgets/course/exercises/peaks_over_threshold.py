"""Lesson 1."""

from functools import cache

import numpy as np
from scipy.special import stdtrit

from evtwidgets.charts.wording import pvalue
from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.gpd.model import GPDModel
from evtwidgets.core.uncertainty.limits import simulate_limit
from evtwidgets.course.exercise import (
    AnyExercise,
    Exercise,
    FunctionExercise,
    Judgement,
    Question,
    Verdict,
)
from evtwidgets.course.figures import published
from evtwidgets.data.shipped import load_returns

_STEP = 0.1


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


def _losses() -> Floats:
    return -load_returns("sp500").to_numpy()


def _excesses(losses: Floats, threshold: float) -> Floats:
    return losses[losses > threshold] - threshold


def _log_factors(losses: Floats, k: int, below: int = 1) -> Floats:
    ranked = np.sort(losses)[::-1]
    return np.log(ranked[:k] / ranked[k - 1 + below])


def _log_densities(shape: float, scale: float, excesses: Floats, extra: int = 1) -> Floats:
    return -np.log(scale) - (1 / shape + extra) * np.log1p(shape * excesses / scale)


def _var(level: float, threshold: float, rate: float, shape: float, scale: float) -> float:
    return float(threshold + scale / shape * (((1 - level) / rate) ** -shape - 1))


def _review(threshold: float) -> Verdict:
    """Judge a threshold for oil as the lesson teaches: enough data, and a fit from there on."""
    oil = load_returns("wti")
    k = int((-oil > threshold).sum())
    if k == 0:
        return Verdict(False, "✗ No loss is that large. Give u, in percent, and not a percentile.")
    if k < 100:
        return Verdict(
            False,
            f"✗ That is hard to defend. A threshold of {threshold:g}% leaves {k} exceedances, so "
            "the shape is mostly noise. Do the plots settle at a lower threshold?",
        )
    if k > len(oil) / 4:
        return Verdict(
            False,
            f"✗ That is hard to defend. A threshold of {threshold:g}% takes in {k / len(oil):.0%} "
            "of all days, which is no tail. Does the shape stay level from there on?",
        )
    fit, higher = fit_gpd(oil, threshold), fit_gpd(oil, k=k // 3)
    p, var, other = fit.goodness_of_fit().pvalue, fit.var(0.999), higher.var(0.999)
    facts = (
        f"It leaves {k:,} exceedances, and the test of fit gives {pvalue(p)}. With a third as "
        f"many, the shape goes from {fit.shape:.2f} to {higher.shape:.2f}, and the VaR from "
        f"{var:.1f}% to {other:.1f}%."
    )
    if threshold < (rejected := _end_of_rejections()) + _STEP / 2:
        fault = "The GPD is rejected here" if p < 0.05 else f"But it is rejected at {rejected:g}%"
        return Verdict(False, f"✗ That is hard to defend. {facts} {fault}, so look higher.")
    if p < 0.05:
        facts += " Chance gives a lone rejection like this at one threshold in twenty."
    return Verdict(True, f"✓ You can defend that. {facts} Now compare your reasons with ours.")


@cache
def _end_of_rejections() -> float:
    """A GPD that holds from some threshold on holds from every higher one too.

    One rejection among many tests is chance, so only two in a row count.
    """
    oil = load_returns("wti")
    thresholds = np.arange(1, 6, _STEP).round(2)
    is_rejected = np.array([fit_gpd(oil, u).goodness_of_fit().pvalue < 0.05 for u in thresholds])
    return float(thresholds[1:][is_rejected[1:] & is_rejected[:-1]].max())


def _nasdaq_var(sign: int = 1, level: float = 0.999) -> float:
    return float(fit_gpd(sign * load_returns("nasdaq"), 3).var(level))


def _history_too_low() -> float:
    samples = np.random.default_rng(0).standard_t(3, (300, 1000))
    return 100 * float(np.mean(samples.max(axis=1) < stdtrit(3, 0.9999)))


def _peak_of_excesses() -> float:
    counts, _ = np.histogram(simulate_limit("t", "excesses", percentile=99).values, 20, (0, 5))
    return 1 if counts.argmax() == 0 else 0


def _sp500(threshold: float) -> GPDFit:
    return fit_gpd(load_returns("sp500"), threshold)


def _rouble_surprises() -> float:
    rouble = load_returns("rouble")
    century = fit_gpd(rouble[:"2013"], k=150, tail="upper").return_level(100)
    return float((rouble["2014":] > century).sum())


EXERCISES: dict[str, AnyExercise] = {
    "mean-excess": FunctionExercise(
        lambda: [(np.array([1.0, 3, 6]), 2), (np.array([2.0, 5, -1, 3]), 2), (_losses(), 1.5)],
        [lambda losses, threshold: _excesses(losses, threshold).mean()],
        "Next we run it at every threshold.",
        "First pick out the losses above the threshold. By how much does each stick out?",
        {
            "That is the mean exceedance. An excess is only the part above the threshold.": (
                lambda losses, threshold: _excesses(losses, threshold).mean() + threshold
            ),
            "That divides by all the days. Only the exceedances count.": (
                lambda losses, threshold: _excesses(losses, threshold).sum() / len(losses)
            ),
            "The days below the threshold are in your mean too.": (
                lambda losses, threshold: (losses - threshold).mean()
            ),
            "A loss that equals the threshold is counted. It must be strictly above.": (
                lambda losses, threshold: (losses[losses >= threshold] - threshold).mean()
            ),
        },
    ),
    "hill": FunctionExercise(
        lambda: [(np.array([2.0, 8, 1, 4]), 2), (_losses(), 100), (_losses()[:3000], 40)],
        [lambda losses, k: _log_factors(losses, k).mean()],
        "Next we run it at every k.",
        "Sort with the worst first. Which loss is the threshold, and which lie above it?",
        {
            "The threshold is the k-th largest loss here. It should be the next one down.": (
                lambda losses, k: _log_factors(losses, k, below=0).mean()
            ),
            "The threshold is one loss too low. Python counts from 0.": (
                lambda losses, k: _log_factors(losses, k, below=2).mean()
            ),
            "That is the tail index, which is one over the shape.": (
                lambda losses, k: 1 / _log_factors(losses, k).mean()
            ),
            "That is the sum of the logs, not their mean.": (
                lambda losses, k: _log_factors(losses, k).sum()
            ),
            "That is the log of the mean. Take the logs first.": (
                lambda losses, k: np.log(np.exp(_log_factors(losses, k)).mean())
            ),
            "Those are logarithms to base 10. np.log is the natural one.": (
                lambda losses, k: _log_factors(losses, k).mean() / np.log(10)
            ),
            "These results take the losses in the order given. Sort them first.": (
                lambda losses, k: np.log(losses[:k] / losses[k]).mean()
            ),
        },
    ),
    "gpd-likelihood": FunctionExercise(
        lambda: [
            (0.5, 2.0, np.array([1.0, 3])),
            (0.1, 0.6, _excesses(_losses(), 2)),
            (0.3, 1.2, _excesses(_losses(), 3)),
            (0.2, 3.0, _excesses(_losses(), 1)),  # so many that a product of densities underflows
        ],
        [lambda shape, scale, excesses: _log_densities(shape, scale, excesses).sum()],
        "Every GPD fit in this course climbs to the top of this function.",
        "Work out the bracket for each excess, and then add them up.",
        {
            "That is a value for each excess. The log-likelihood is their sum.": _log_densities,
            "That is the mean over the excesses, not their sum.": (
                lambda *given: _log_densities(*given).mean()
            ),
            "The log of the scale is counted once. It belongs to every excess.": (
                lambda shape, scale, excesses: (
                    _log_densities(shape, scale, excesses).sum()
                    + (len(excesses) - 1) * np.log(scale)
                )
            ),
            "The log of the scale is missing.": (
                lambda shape, scale, excesses: _log_densities(shape, 1, excesses / scale).sum()
            ),
            "The factor before the second log lacks its + 1.": (
                lambda shape, scale, y: _log_densities(shape, scale, y, extra=0).sum()
            ),
        },
    ),
    "gpd-var": FunctionExercise(
        lambda: [(0.99, 2, 0.04, 0.5, 1), (0.999, 2, 0.024, 0.28, 0.77), (0.95, 1, 0.15, 0.2, 2)],
        [_var],
        "With this you can turn any published GPD fit into a VaR.",
        "Work from the inside out: the ratio of the two chances, its power, and then the rest.",
        {
            "That is the excess. The threshold must be added back.": (
                lambda *given: _var(*given) - given[1]
            ),
            "That leaves out the rate, as if every day passed the threshold.": (
                lambda q, u, rate, shape, scale: _var(q, u, 1, shape, scale)
            ),
            "That uses the level where the chance of passing the VaR belongs.": (
                lambda q, u, rate, shape, scale: _var(1 - q, u, rate, shape, scale)
            ),
            "The ratio is upside down, or its power has lost its minus sign.": (
                lambda q, u, rate, shape, scale: _var(1 - rate, u, 1 - q, shape, scale)
            ),
            "The 1 is not taken off inside the square bracket.": (
                lambda *given: _var(*given) + given[4] / given[3]
            ),
        },
    ),
    "oil-threshold": Judgement(_review),
    "rts-shortfall": Exercise(
        lambda: _rts().es(0.99),
        "On the worst 1% of days the RTS loses on average about 40% more than its VaR.",
        "The ES is the VaR plus the mean excess over it.",
        {
            "That is the VaR. ES is the mean loss beyond it.": lambda: _rts().var(0.99),
            "That is the mean excess over the VaR: add the VaR itself.": (
                lambda: _rts().es(0.99) - _rts().var(0.99)
            ),
            "That adds the mean excess over the threshold. At the VaR the scale has grown.": (
                lambda: _rts().var(0.99) + _rts().scale / (1 - _rts().shape)
            ),
            "The VaR needs the share of days in the tail, k / n.": lambda: _rts(1).es(0.99),
        },
    ),
    "short-limit": Exercise(
        lambda: _nasdaq(-1).var_interval(0.999).high,
        "A prudent limit allows for what the data cannot rule out.",
        "In which tail does this desk lose? Check that, k, the level and the end of the interval.",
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
        also_right={
            "That is the profile interval, which the first edition of the lesson asks for. It "
            "ignores clusters, and the default interval reaches a good deal higher.": (
                lambda: _nasdaq(-1).var_interval(0.999, method="profile").high
            )
        },
    ),
    "nasdaq-by-hand": Exercise(
        _nasdaq_var,
        "You can now fit a tail with nothing but NumPy and SciPy.",
        "Print each step: the number of excesses, their rate, the shape and the scale.",
        {
            "That is the tail of the gains. A loss is minus the return.": lambda: _nasdaq_var(-1),
            "That is the excess. The threshold must be added back.": lambda: _nasdaq_var() - 3,
            "That is at 99%.": lambda: _nasdaq_var(level=0.99),
            "That is the S&P 500's.": lambda: _sp500(3).var(0.999),
        },
    ),
    "one-day-less": Exercise(
        lambda: _crash_period("1987-10-19"),
        "One day in 18,000 moves the answer that much: never drop a real extreme.",
        "Fit the data without that day. Which method turns a size into years?",
        {"The crash is still in your data.": _crash_period},
        tolerance=0.02,
    ),
}

QUESTIONS = {
    "shape-of-excesses": Question(
        "Draw from the bell-shaped Student-t law, and keep only the excesses over a high "
        "threshold. What does their histogram look like?",
        _peak_of_excesses,
        "Watch it happen below.",
        choices=("A smaller bell", "Highest at zero, then falling", "Flat"),
        giveaways=("falls", "falling", "highest at zero"),
    ),
    "deeper-excess": Question(
        "When the S&P 500 loses more than 2%, it goes on average 1.1 percentage points beyond. "
        "When it loses more than 4%, how far beyond does it go on average?",
        lambda: _excesses(_losses(), 4).mean(),
        "Under the normal curve it would be less than before. In a heavy tail it is more.",
        "points",
    ),
    "more-data": Question(
        "A threshold of 0.5% gives nine times as many exceedances as one of 2%. Will a GPD that is "
        "fitted from there make the very worst days look more likely, or less?",
        lambda: _sp500(0.5).tail_probability(10) < _sp500(2).tail_probability(10),
        "It errs on the dangerous side. More data help only if they come from the tail.",
        choices=("More likely", "Less likely"),
        giveaways=("too rare", "too light", "less likely"),
    ),
    "history-too-low": Question(
        "In what share of those samples is even the worst day below the true 99.99% VaR?",
        _history_too_low,
        "History cannot name a loss that it has not seen, so it is nearly always too low.",
        "%",
    ),
    "other-threshold": Question(
        "With the threshold at 2%, the 99.9% VaR is 5.9%. What is it with the threshold at 3%, "
        "which leaves under a third of the exceedances?",
        lambda: _sp500(3).var(0.999),
        "It has hardly moved, which is what we hoped for.",
        "%",
    ),
    "rouble": Question(
        "How many times did the rouble fall by more than that from 2014 to March 2022?",
        _rouble_surprises,
        "A century's worth would have been one.",
        "times",
    ),
}
