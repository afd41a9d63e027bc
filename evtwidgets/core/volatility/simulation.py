"""Returns from a GJR-GARCH(1,1) with given parameters and normal shocks."""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import FitError
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path


def persistence(alpha: float, beta: float, gamma: float) -> float:
    """Return the share of the distance from the long-run variance that is left a day later."""
    return round(alpha + gamma / 2 + beta, 12)


def long_run_variance(omega: float, alpha: float, beta: float, gamma: float) -> float:
    kept = persistence(alpha, beta, gamma)
    return omega / (1 - kept) if kept < 1 else math.inf


def simulate_returns(
    days: int, omega: float, alpha: float, beta: float, gamma: float, seed: int
) -> Floats:
    """Start from a variance of 1."""
    shocks = np.random.default_rng(seed).standard_normal(days)
    returns = garch_path(shocks, 1.0, omega, alpha, beta, gamma)
    if not np.abs(returns).max() < 1e50:
        raise FitError(
            f"The weights add up to {persistence(alpha, beta, gamma):g}, so the variance explodes. "
            "Bring them below 1."
        )
    return returns
