"""The Anderson-Darling test of a GPD whose parameters were estimated.

scipy.stats.goodness_of_fit does this by refitting thousands of samples, which takes minutes. The
limiting law is computed here instead, in about a millisecond, so the p-value can follow a drag.
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy.special import exprel

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd import likelihood
from evtwidgets.core.gpd.model import growth, log_rarity
from evtwidgets.core.uncertainty.hypothesis_test import TestResult

_LIMIT_FROM_K, _LIMIT_FROM_SHAPE = 50, -0.4
_RESAMPLES = 199
_MODES, _NODES = 24, 200


def anderson_darling_test(ascending: Floats, shape: float, scale: float, seed: int) -> TestResult:
    observed = _statistic(ascending, shape, scale)
    if len(ascending) >= _LIMIT_FROM_K and shape >= _LIMIT_FROM_SHAPE:
        return TestResult(observed, limiting_pvalue(observed, shape), "asymptotic")
    draws = np.random.default_rng(seed).standard_exponential((_RESAMPLES, len(ascending)))
    samples = growth(shape, np.sort(draws))
    refits = [(sample, *likelihood.maximize(sample)) for sample in samples]
    # The data had a maximum, so they are compared with the resamples that have one.
    null = np.array([_statistic(*refit) for refit in refits if not math.isnan(refit[1])])
    pvalue = (1 + np.count_nonzero(null >= observed)) / (1 + len(null))
    return TestResult(observed, float(pvalue), "bootstrap")


def _statistic(ascending: Floats, shape: float, scale: float) -> float:
    k = len(ascending)
    rarity = log_rarity(shape, ascending / scale)
    log_below = np.log(-np.expm1(-rarity))
    return float(-k - np.arange(1, 2 * k, 2) @ (log_below - rarity[::-1]) / k)


def limiting_pvalue(statistic: float, shape: float) -> float:
    """Return P(A^2 > statistic) in the limit, a weighted sum of chi-squares, by Imhof's integral.

    Below 1e-8 the integral is only rounding error, and that is returned.
    """
    if statistic > 12:
        return 1e-8
    t, phase, amplitude = _imhof_terms(round(shape, 3))
    return float(np.clip(0.5 + amplitude @ np.sin(phase - statistic * t / 2), 1e-8, 1))


@lru_cache(maxsize=256)
def _imhof_terms(shape: float) -> tuple[Floats, Floats, Floats]:
    step = 0.5
    t = np.arange(step / 2, 500, step)
    scaled = np.outer(_weights(shape), t)
    beyond = 1 / (_MODES + 1)  # the weights left out act as their sum
    phase = (np.arctan(scaled).sum(axis=0) + beyond * t) / 2
    return t, phase, step / (np.pi * t * np.prod(1 + scaled**2, axis=0) ** 0.25)


def _weights(shape: float) -> Floats:
    """Return the eigenvalues of the covariance of the weighted empirical process.

    With known parameters they are 1 / (j (j + 1)). Estimation subtracts g' V g, with g the
    gradient of the distribution function and V the covariance of the estimates (Durbin).
    """
    probability, projection = _eigenbasis()
    rarity = -np.log1p(-probability)
    x = shape * rarity
    with np.errstate(divide="ignore", invalid="ignore"):
        bend = np.where(np.abs(x) < 1e-6, 0.5, (1 - exprel(-x)) / x)
    gradient = (1 - probability) * np.array([rarity**2 * bend, rarity * exprel(-x)])
    loadings = projection @ gradient.T
    of_estimates = (1 + shape) * np.array([[1 + shape, -1], [-1, 2]])
    j = np.arange(1, _MODES + 1)
    return np.linalg.eigvalsh(np.diag(1 / (j * (j + 1))) - loadings @ of_estimates @ loadings.T)


@cache
def _eigenbasis() -> tuple[Floats, Floats]:
    """Return quadrature nodes, and the rows that project on Anderson and Darling's modes."""
    legendre = np.polynomial.legendre
    nodes, weights = legendre.leggauss(_NODES)
    j = np.arange(1, _MODES + 1)
    slopes = legendre.legval(nodes, legendre.legder(np.eye(_MODES + 1)[:, 1:]))
    return (nodes + 1) / 2, np.sqrt((2 * j + 1) / (j * (j + 1)))[:, None] * slopes * weights
