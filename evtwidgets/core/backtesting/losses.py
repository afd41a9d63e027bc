"""Daily losses that a right forecast makes smallest, and the test of a difference between two."""

import numpy as np
from scipy.special import stdtr

from evtwidgets.core.arguments import Floats
from evtwidgets.core.uncertainty.clustering import FEWEST_BLOCKS, Spread
from evtwidgets.core.uncertainty.hypothesis_test import TestResult


def quantile_losses(sizes: Floats, var: Floats, es: Floats, share: float) -> Floats:
    return (sizes - var) * ((sizes > var) - share)


def joint_losses(sizes: Floats, var: Floats, es: Floats, share: float) -> Floats:
    """Score VaR and ES together; NaN where the ES is not above zero.

    Of Fissler and Ziegel's family (Higher Order Elicitability and Osband's Principle), this is the
    one whose differences are free of the unit (Patton, Ziegel and Chen, Dynamic Semiparametric
    Models for Expected Shortfall, equation 6).
    """
    es = np.where(es > 0, es, np.nan)
    return (np.maximum(sizes - var, 0) / share + var) / es + np.log(es) - 1


SCORES = {"quantile": quantile_losses, "joint": joint_losses}


def diebold_mariano(differences: Floats, jumps: Floats, share: float, horizon: int) -> TestResult:
    """Test that two models' losses have the same mean, against either being lower.

    The statistic is that of Diebold and Mariano, Comparing Predictive Accuracy, with Newey and
    West's variance. That is too small where violations happen to be few, or errors last. So the
    p-value is the largest of three: by that variance; by the one that a violation in a `share` of
    the days would give, each changing the difference by its `jumps`; and by that of long blocks.
    """
    n, mean = len(differences), differences.mean()
    centred, lags = differences - mean, min(int(4 * (n / 100) ** (2 / 9)) + horizon - 1, n - 1)
    method = f"Diebold-Mariano on {n:,} forecasts, with {lags} Newey-West lags, made cautious"
    if not differences.any():
        return TestResult(0.0, 1.0, method)
    newey_west = centred @ centred + 2 * sum(
        (1 - lag / (lags + 1)) * (centred[lag:] @ centred[:-lag]) for lag in range(1, lags + 1)
    )
    blocks = Spread.of(centred[None], np.arange(n), n, max(n // FEWEST_BLOCKS, 1))
    variances = np.array([newey_west, share * (1 - share) * jumps @ jumps, blocks.by_blocks[0, 0]])
    with np.errstate(divide="ignore"):
        statistics = n * mean / np.sqrt(np.maximum(variances, 0))
    # Overlapping blocks have half as many degrees of freedom again as separate ones.
    pvalues = 2 * stdtr([n - 1, n - 1, 1.5 * (blocks.blocks - 1)], -np.abs(statistics))
    return TestResult(float(statistics[0]), float(pvalues.max()), method)
