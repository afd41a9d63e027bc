"""What the normal and Student-t copulas say of two series' joint tail.

McNeil, Frey and Embrechts, Quantitative Risk Management, chapter 7.
"""

import math
from itertools import combinations

import numpy as np
from scipy.special import gammaln, ndtri, stdtrit

from evtwidgets.core.arguments import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
FEWEST_DEGREES, MOST_DEGREES = 1.0, 100.0


def rank_correlations(ranks: Floats) -> Floats:
    """Return sin(π τ / 2) of Kendall's τ for each pair of columns, which suits both copulas."""
    from scipy.stats import kendalltau  # slow to import

    matrix = np.eye(ranks.shape[1])
    for i, j in combinations(range(len(matrix)), 2):
        tau = kendalltau(ranks[:, i], ranks[:, j]).statistic
        matrix[i, j] = matrix[j, i] = math.sin(math.pi * tau / 2)
    return matrix


def fit_degrees(ranks: Floats, correlations: Floats) -> float:
    """Return the t copula's most likely degrees of freedom, for ranks between 0 and 1."""
    from scipy.optimize import minimize_scalar

    size = len(correlations)
    inverse = np.linalg.inv((1 - 1e-6) * correlations + 1e-6 * np.eye(size))
    distinct, places = np.unique(ranks, return_inverse=True)

    def cost(log_nu: float) -> float:
        nu = math.exp(log_nu)
        t = stdtrit(nu, distinct)[places.reshape(ranks.shape)]
        constant = gammaln((nu + size) / 2) + (size - 1) * gammaln(nu / 2)
        constant -= size * gammaln((nu + 1) / 2)
        joint = (nu + size) / 2 * np.log1p(((t @ inverse) * t).sum(axis=1) / nu)
        margins = (nu + 1) / 2 * np.log1p(t**2 / nu).sum(axis=1)
        return float(np.mean(joint - margins) - constant)

    bounds = math.log(FEWEST_DEGREES), math.log(MOST_DEGREES)
    return math.exp(minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-3}).x)


def copula_chi(shares: Floats, correlation: float, nu: float | None = None) -> Floats:
    """Return χ where each series is past its quantile with chance `shares`. No `nu` is the normal.

    In polar coordinates, both are past h when the radius passes h / cos(angle), for an angle from
    half of arccos(correlation) to a right angle.
    """
    first = math.acos(correlation) / 2
    half_width = (math.pi / 2 - first) / 2
    quantiles = ndtri(shares) if nu is None else stdtrit(nu, shares)
    squares = np.divide.outer(quantiles, np.cos(first + half_width * (_NODES + 1))) ** 2
    beyond = np.exp(-squares / 2) if nu is None else (1 + squares / nu) ** (-nu / 2)
    return beyond @ _WEIGHTS * half_width / math.pi / shares
