"""The table of interval methods for a fitted tail. An entry here is offered everywhere."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from evtwidgets.core.arguments import Floats, tail_share
from evtwidgets.core.gpd.estimate import OF_RATE, Quantity, TailEstimate
from evtwidgets.core.uncertainty.block_bootstrap import RESAMPLES, refits, usable
from evtwidgets.core.uncertainty.clustering import stretched
from evtwidgets.core.uncertainty.garch_bootstrap import histories
from evtwidgets.core.uncertainty.intervals import (
    Bounds,
    delta_bounds,
    gradient_of,
    likelihood_drop,
    normal_multiplier,
)

#: Nearly all misses are too low. This power wins back 1.5 points of coverage at the same score.
_EXTRA_STRETCH = 1.1


@dataclass(frozen=True)
class IntervalMethod:
    """`bounds` takes the estimate, the quantity, the confidence and a seed.

    The flags say what the method allows for, and so when `doubts.py` warns of it. `for_maxima` is
    its counterpart for a GEV, whose maxima have no rate and are not resampled.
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
    return _rate_bounds(estimate, quantity, normal_multiplier(confidence))


def _rate_bounds(estimate: TailEstimate, quantity: Quantity, multiplier: float) -> Bounds:
    low, high = estimate.profile_bounds(quantity, multiplier**2 / 2)
    shape, scale, rate = estimate.parameters
    margin = multiplier * np.sqrt(estimate.covariance[2, 2])
    rates = rate * np.exp(np.array([-1, 0, 1]) * margin / rate)
    fewer, value, more = np.moveaxis(quantity(shape, scale, rates) + 0 * rates, -1, 0)
    below, above = np.hypot(value - low, value - fewer), np.hypot(high - value, more - value)
    return value - below, value + above


def _delta(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    return _delta_bounds(estimate, quantity, normal_multiplier(confidence))


def _delta_bounds(estimate: TailEstimate, quantity: Quantity, multiplier: float) -> Bounds:
    low, high = delta_bounds(quantity, estimate.parameters, estimate.covariance, multiplier)
    return low[..., 0], high[..., 0]


def _robust(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    """The profile-rate interval, with its sides stretched as the quantity's clustering asks.

    A sample that happens to lack a great storm shows little clustering among its largest values,
    and that is just when the estimate is too low. The exceedances as a whole still show it, so the
    upper side of a size is stretched at least by their factor. A parameter goes half that way,
    which gave it the best interval score.
    """
    base = _rate_bounds if estimate.estimator.has_likelihood else _delta_bounds
    value, plain = quantity(*estimate.parameters)[..., 0], normal_multiplier(confidence)
    gradient = gradient_of(quantity, estimate.parameters, estimate.covariance)[..., 0]
    own = estimate.spread.multiplier(gradient, confidence) / plain
    is_size = bool(gradient[2].any())  # unlike a parameter, it grows with the rate
    most = np.maximum(own, estimate.spread.multiplier(OF_RATE, confidence) / plain)
    above = most**_EXTRA_STRETCH if is_size else np.sqrt(own * most)
    return stretched(base(estimate, quantity, plain), value, own, above, is_size)


def _cautious(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    low, high = _robust(estimate, quantity, confidence, seed)
    fits = estimate.keep(("histories", seed), lambda: _refits_to_histories(estimate, seed))
    least, most = _percentiles(quantity(*fits), confidence)
    return np.minimum(low, least), np.maximum(high, most)


def _refits_to_histories(estimate: TailEstimate, seed: int) -> Floats:
    draw = histories(estimate.sample.sizes, seed)
    return usable([estimate.refit(draw()) for _ in range(RESAMPLES)])


def _blocks(estimate: TailEstimate, quantity: Quantity, confidence: float, seed: int) -> Bounds:
    fits = estimate.keep(("blocks", seed), lambda: refits(estimate, seed))
    return _percentiles(quantity(*fits), confidence)


def _percentiles(values: Floats, confidence: float) -> Bounds:
    miss = float(tail_share(confidence, "confidence")) / 2
    low, high = np.quantile(values, [miss, 1 - miss], axis=-1, method="inverted_cdf")
    return low, high


INTERVALS = {
    "robust": IntervalMethod(_robust, allows_for_clusters=True, for_maxima="robust"),
    "cautious": IntervalMethod(_cautious, allows_for_clusters=True, for_maxima="robust"),
    "profile": IntervalMethod(_profile, allows_for_rate=False),
    "profile-rate": IntervalMethod(_with_rate),
    "delta": IntervalMethod(_delta, follows_skew=False, for_maxima="delta"),
    "block-bootstrap": IntervalMethod(
        _blocks, allows_for_clusters=True, follows_skew=False, for_maxima="robust"
    ),
}
