"""The table of interval methods for a fitted tail. An entry here is offered everywhere."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from evtwidgets.core.arguments import Floats, tail_share
from evtwidgets.core.gpd.estimate import Quantity, TailEstimate
from evtwidgets.core.uncertainty.block_bootstrap import refits
from evtwidgets.core.uncertainty.intervals import delta_bounds, likelihood_drop, normal_multiplier

Bounds = tuple[Floats, Floats]


@dataclass(frozen=True)
class IntervalMethod:
    """`bounds` takes the estimate, the quantity, the confidence and a seed.

    The flags say what the method allows for, and so when `doubts.py` warns of it. `for_maxima` is
    its counterpart for a GEV, whose maxima have no rate and count each cluster once already.
    """

    bounds: Callable[[TailEstimate, Quantity, float, int], Bounds]
    _: KW_ONLY
    allows_for_clusters: bool = False
    allows_for_rate: bool = True
    follows_skew: bool = True
    for_maxima: str = "profile"


def _profile(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    return estimate.profile_bounds(quantity, likelihood_drop(confidence))


def _with_rate(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    low, high = _profile(estimate, quantity, confidence, seed)
    shape, scale, rate = estimate.parameters
    margin = normal_multiplier(confidence) * np.sqrt(estimate.covariance[2, 2])
    rates = rate * np.exp(np.array([-1, 0, 1]) * margin / rate)
    fewer, value, more = (quantity(shape, scale, at)[..., 0] for at in rates)
    below, above = np.hypot(value - low, value - fewer), np.hypot(high - value, more - value)
    return value - below, value + above


def _delta(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    low, high = delta_bounds(quantity, estimate.parameters, estimate.covariance, confidence)
    return low[..., 0], high[..., 0]


def _blocks(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    miss = float(tail_share(confidence, "confidence")) / 2
    fits = estimate.keep(
        ("blocks", seed),
        lambda: refits(estimate.sample.sizes, estimate.threshold, estimate.estimator.solve, seed),
    )
    low, high = np.quantile(quantity(*fits), [miss, 1 - miss], axis=-1, method="inverted_cdf")
    return low, high


INTERVALS = {
    "profile": IntervalMethod(_profile, allows_for_rate=False),
    "profile-rate": IntervalMethod(_with_rate),
    "delta": IntervalMethod(_delta, follows_skew=False, for_maxima="delta"),
    "block-bootstrap": IntervalMethod(_blocks, allows_for_clusters=True, follows_skew=False),
}
