"""The three limit theorems, tried on laws whose limits are known."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from evtwidgets.core.arguments import Floats, choice, finite, whole
from evtwidgets.core.errors import EvtError

Kind: TypeAlias = Literal["sums", "maxima", "excesses"]
KINDS: tuple[Kind, ...] = ("sums", "maxima", "excesses")
LONGEST_BLOCK = 2000
_VALUES = 5000
_FIRST_BLOCKS, _FIRST_DRAWS = 5, 500
_KOLMOGOROV_95 = 1.358


@dataclass(frozen=True)
class Parent:
    """`build` takes scipy.stats, which is slow to import. `shape` is that of the law's limits."""

    title: str
    shape: float
    build: Callable[[Any], Any]


PARENTS = {
    "t": Parent("Student-t(4)", 1 / 4, lambda stats: stats.t(4)),
    "pareto": Parent("Pareto(3)", 1 / 3, lambda stats: stats.pareto(3)),
    "exponential": Parent("Exponential", 0.0, lambda stats: stats.expon()),
    "normal": Parent("Normal", 0.0, lambda stats: stats.norm()),
    "uniform": Parent("Uniform", -1.0, lambda stats: stats.uniform()),
}


@dataclass(frozen=True, eq=False)
class LimitStudy:
    """The result of `simulate_limit`.

    `values` are the 5,000 sums, maxima or excesses, and `limit` is the theorem's law for them, as
    a scipy distribution. `gap` is the largest difference between the two distribution functions;
    where the limit is exact, it stays under `chance_gap` 19 times in 20. `first_draws` are a few
    of the parent's own values. `shape` is None for sums, and `threshold` is None but for excesses.
    """

    shape: float | None
    threshold: float | None
    gap: float
    chance_gap: float
    values: Floats = field(repr=False)
    first_draws: Floats = field(repr=False)
    limit: Any = field(repr=False)


def simulate_limit(
    law: str, kind: Kind, *, block: int = 100, percentile: float = 95, seed: int = 0
) -> LimitStudy:
    """Simulate sums, block maxima or excesses of a law, beside the limit that theory gives them.

    Parameters
    ----------
    law : {"t", "pareto", "exponential", "normal", "uniform"}
        Student-t has 4 degrees of freedom, and Pareto has index 3.
    kind : {"sums", "maxima", "excesses"}
    block : int
        How many draws make one sum or maximum, up to 2,000.
    percentile : float
        The percentage of the law that lies below the threshold of the excesses.
    seed : int

    Returns
    -------
    LimitStudy

    Notes
    -----
    Nothing is fitted. With the parent's distribution function F and density f, the GPD over u has
    scale (1 - F(u)) / f(u). The GEV has the location b at which F(b)^block = 1 / e, and the scale
    F(b) / (block f(b)).

    References
    ----------
    Smith, Approximations in Extreme Value Theory.
    Coles, An Introduction to Statistical Modeling of Extreme Values, chapters 3 and 4.
    """
    from scipy import stats  # slow to import

    choice("law", law, PARENTS)
    choice("kind", kind, KINDS)
    block, above = whole("block", block), 1 - float(finite("percentile", percentile)) / 100
    if block > LONGEST_BLOCK:
        raise EvtError(f"block must be at most {LONGEST_BLOCK:,}, not {block:,}.")
    if not 0 < above < 1:
        raise EvtError(f"percentile must lie between 0 and 100, not {percentile:g}.")
    parent, shape = PARENTS[law].build(stats), PARENTS[law].shape
    rng, threshold = np.random.default_rng(whole("seed", seed, 0)), None
    limit: Any
    if kind == "excesses":
        threshold, first = float(parent.isf(above)), parent.rvs(_FIRST_DRAWS, random_state=rng)
        # Drawn from the tail alone, so that a higher threshold leaves as many.
        values = parent.isf(above * (1 - rng.uniform(size=_VALUES))) - threshold
        while (first > threshold).sum() < 2 and len(first) < _VALUES:  # so that excesses show
            first = np.append(first, parent.rvs(_FIRST_DRAWS, random_state=rng))
        limit = stats.genpareto(shape, scale=above / parent.pdf(threshold))
    else:
        values, first = _by_block(parent, np.sum if kind == "sums" else np.max, block, rng)
        location = parent.isf(-math.expm1(-1 / block))
        scale = parent.cdf(location) / (block * parent.pdf(location))
        limit = stats.genextreme(-shape, location, scale)
        if kind == "sums":
            limit = stats.norm(block * parent.mean(), math.sqrt(block) * parent.std())
    gap = float(stats.ks_1samp(values, limit.cdf, method="asymp").statistic)
    by_chance = _KOLMOGOROV_95 / math.sqrt(_VALUES)
    return LimitStudy(
        None if kind == "sums" else shape, threshold, gap, by_chance, values, first, limit
    )


def _by_block(
    parent: Any, reduce: Callable[..., Any], block: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return one value for each block, and the draws of the first blocks."""
    first = parent.rvs((_FIRST_BLOCKS, block), random_state=rng)
    values = [reduce(first, axis=1)]
    for rows in np.array_split(np.arange(_VALUES - _FIRST_BLOCKS), 10):  # to spare the memory
        values.append(reduce(parent.rvs((len(rows), block), random_state=rng), axis=1))
    return np.concatenate(values), first.ravel()
