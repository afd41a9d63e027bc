"""What the plots and sentences read off a fitted tail."""

import numpy as np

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


def return_period_interval(
    fit: TailFit, size: float, *, method: str, per_year: float
) -> tuple[float, float]:
    """Read the 95% band of return levels sideways, at `size`; infinite beyond 1e12 years."""
    years = np.geomspace(1 / (fit.exceedance_rate * per_year), 1e12, 400)
    low, high = fit.return_level_interval(years, method=method, per_year=per_year)

    def crossing(edge: Floats) -> float:
        reached = np.maximum.accumulate(edge)
        return float(np.exp(np.interp(size, reached, np.log(years), right=np.inf)))

    return crossing(high), crossing(low)


def empirical_shares(fit: TailFit) -> Floats:
    """Return the observed chance of a larger value, for the exceedances from the largest down."""
    return np.arange(1, fit.n_exceedances + 1) / (fit.n + 1)


def exponential_quantiles(fit: TailFit, probability: Floats) -> Floats:
    """Return the quantiles of the best tail with shape 0, whose scale is the mean excess."""
    return fit.threshold - estimate_of(fit).excesses.mean() * np.log1p(-probability)


def threshold_quantile(fit: TailFit) -> float:
    """Return the share of the signed data that lie below the threshold."""
    return fit.exceedance_rate if fit.tail == "lower" else 1 - fit.exceedance_rate
