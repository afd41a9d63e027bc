"""What the plots and sentences read off a fitted tail."""

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, tail_share
from evtwidgets.core.gpd.estimate import Quantity, shape_of
from evtwidgets.core.gpd.model import tail_mean, tail_quantile
from evtwidgets.core.gpd.tail_fit import TailFit, estimate_of
from evtwidgets.core.uncertainty.intervals import nested_curve


def profile_curve(fit: TailFit, measure: str, level: float) -> tuple[Floats, Floats]:
    """Return the profile likelihood of the "shape", "VaR" or "ES"."""
    estimate = estimate_of(fit)
    quantity: Quantity = shape_of
    peak = fit.shape
    if measure != "shape":
        peak = fit.var(level) if measure == "VaR" else fit.es(level)
        formula = tail_quantile if measure == "VaR" else tail_mean
        quantity = estimate.measure(formula, tail_share(level))
    return nested_curve(peak, lambda drop: estimate.profile_bounds(quantity, drop))


def largest_first(fit: TailFit) -> tuple[Floats, pd.Index]:
    """Return the sizes that were fitted, from the largest down, and their labels."""
    sample, rows = estimate_of(fit).sample, estimate_of(fit).rows
    rows = rows[np.argsort(-sample.sizes[rows], kind="stable")]
    return sample.sizes[rows], sample.labels[rows]


def empirical_shares(fit: TailFit) -> Floats:
    """Return the observed chance of a larger value, for the exceedances from the largest down."""
    return np.arange(1, fit.n_exceedances + 1) / (fit.n + 1)


def exponential_quantiles(fit: TailFit, probability: Floats) -> Floats:
    """Return the quantiles of the best tail with shape 0, whose scale is the mean excess."""
    return fit.threshold - estimate_of(fit).excesses.mean() * np.log1p(-probability)


def threshold_quantile(fit: TailFit) -> float:
    """Return the share of the signed data that lie below the threshold."""
    share = estimate_of(fit).sample.count_above(fit.threshold) / fit.n
    return share if fit.tail == "lower" else 1 - share
