"""GEV estimates from probability-weighted moments (Hosking, Wallis and Wood)."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import FitError
from evtwidgets.core.gev.model import gev_quantile
from evtwidgets.core.gpd.model import growth

_RESAMPLES = 500


def estimate(maxima: Floats, shape_is_free: bool) -> tuple[float, float, float]:
    """Return location, scale and shape, from the unbiased moments."""
    x, n = np.sort(maxima), len(maxima)
    rank = np.arange(n)
    b0, b1 = x.mean(), (x * rank).mean() / (n - 1)
    b2 = (x * rank * (rank - 1)).mean() / ((n - 1) * (n - 2))
    ratio, shape = (3 * b2 - b0) / (2 * b1 - b0), 0.0
    if shape_is_free:
        if not 1 + 1e-6 < ratio < 2 - 1e-6:
            raise FitError("All but one of the maxima are equal. Use shorter blocks or more data.")
        shape = brentq(lambda s: growth(s, math.log(3)) / growth(s, math.log(2)) - ratio, -30, 1)
    scale = (2 * b1 - b0) / (growth(shape, math.log(2)) * gamma(1 - shape))
    mean_excess = np.euler_gamma if abs(shape) < 1e-8 else (gamma(1 - shape) - 1) / shape
    return float(b0 - scale * mean_excess), float(scale), shape


def covariance(parameters: tuple[float, float, float], n: int, shape_is_free: bool) -> Floats:
    """Refit samples from the fitted law: the limit has no closed form. The draws are fixed."""
    uniform = np.random.default_rng(0).uniform(size=(_RESAMPLES, n))
    return np.cov(
        [estimate(x, shape_is_free) for x in gev_quantile(uniform, *parameters)], rowvar=False
    )
