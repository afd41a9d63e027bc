"""Confidence intervals of any quantity that depends on a model's parameters."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from evtwidgets.core.arguments import Floats, Numbers, tail_share, unwrap
from evtwidgets.core.errors import EvtError, UnboundedIntervalWarning, warn


class Interval(NamedTuple):
    """A confidence interval. `high` is infinite when the data set no upper end."""

    low: Numbers
    high: Numbers


def normal_multiplier(confidence: float) -> float:
    """Return 1.96 for 0.95."""
    return float(-ndtri(tail_share(confidence, "confidence") / 2))


def likelihood_drop(confidence: float) -> float:
    """Return 1.92 for 0.95: half the chi-square quantile with one degree of freedom."""
    return normal_multiplier(confidence) ** 2 / 2


def interval(low: ArrayLike, high: ArrayLike, of: str) -> Interval:
    """Build an Interval, saying so when it has no upper end."""
    if np.isinf(high).any():
        warn(
            UnboundedIntervalWarning(
                f"The interval of the {of} has no upper end: these data cannot limit it. "
                "Use more data, or ask for something less extreme."
            )
        )
    return Interval(unwrap(low), unwrap(high))


def delta_bounds(
    quantity: Callable[..., Floats],
    parameters: Sequence[float],
    covariance: Floats,
    confidence: float,
) -> tuple[Floats, Floats]:
    """Return estimate -/+ z standard errors (Coles, section 2.6.4).

    The gradient is a central difference with steps in standard errors, so it has no unit.
    """
    centre = np.asarray(parameters, dtype=float)
    errors = np.sqrt(np.diag(covariance))
    free = np.flatnonzero(errors > 0)
    steps = 1e-5 * np.diag(errors)[free]
    gradient = np.array([quantity(*(centre + h)) - quantity(*(centre - h)) for h in steps]) / 2e-5
    correlation = covariance[np.ix_(free, free)] / np.outer(errors[free], errors[free])
    variance = np.einsum("i...,ij,j...->...", gradient, correlation, gradient)
    margin = normal_multiplier(confidence) * np.sqrt(np.maximum(variance, 0))
    value = quantity(*centre)
    return value - margin, value + margin


def nested_curve(
    peak: float, bounds: Callable[[float], tuple[Floats, Floats]]
) -> tuple[Floats, Floats]:
    """Return values and their profile log-likelihood below the peak, from nested intervals.

    The curve so crosses -1.92 exactly at the ends of the 95% interval.
    """
    drops = likelihood_drop(0.95) * (np.arange(1, 11) / 7) ** 2
    low, high = np.array([bounds(drop) for drop in drops]).T
    return np.concatenate([low[::-1], [peak], high]), -np.concatenate([drops[::-1], [0], drops])


def needs_likelihood(what: str) -> EvtError:
    return EvtError(
        f"{what} needs a maximum likelihood fit. Fit with method='mle'; a fit by moments has "
        "intervals with method='delta'."
    )
