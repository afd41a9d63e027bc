"""The law of a filter's shocks, as a table of equally likely values for a simulation to pick from.

Drawing picks is slow, so all the days of a backtest share them. Each pairs them into other paths,
or they would all share one error too.
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from evtwidgets.core.arguments import TAILS, Floats, Numbers, tail_sign
from evtwidgets.core.backtesting.order_statistics import fit_top
from evtwidgets.core.gpd.compiled import scale_at_shape
from evtwidgets.core.gpd.model import growth

SIZE = 2**16
#: With so many, the shared error is under 1%, and a forecast is steadier from day to day with it.
_AMPLE_PATHS = 100_000
_SHARES = (np.arange(SIZE) + 0.5) / SIZE
_LOG_SHARES = np.log(_SHARES[: SIZE // 2])
_T_NODES = np.linspace(ndtri(_SHARES[0]), 0, 129)


@lru_cache(maxsize=2)
def picks(days: int, paths: int, seed: int) -> np.ndarray:
    """Return a place in the table for each day and path. Each day's places are spread evenly."""
    rng, chosen = np.random.default_rng(seed), np.empty((days, paths), np.uint16)
    for day in chosen:
        day[:] = (rng.permutation(paths) + rng.uniform(size=paths)) * (SIZE / paths)
    return chosen


def picks_for(row: int, days: int, paths: int, seed: int) -> np.ndarray:
    """Return the picks of the forecast for one row: each day's, turned round by a random step."""
    if paths >= _AMPLE_PATHS:
        return picks(days, paths, seed)
    steps = np.random.default_rng([seed, row]).integers(paths, size=days)
    return np.array([np.roll(*pair) for pair in zip(picks(days, paths, seed), steps, strict=True)])


@cache
def normal_table() -> Floats:
    return ndtri(_SHARES)


def student_table(nu: float) -> Floats:
    """The t quantile is slow, and smooth enough in the normal one to be interpolated."""
    nodes = stdtrit(nu, ndtr(_T_NODES)) * math.sqrt((nu - 2) / nu)
    lower = np.interp(normal_table()[: SIZE // 2], _T_NODES, nodes)
    return np.concatenate([lower, -lower[::-1]])


def residual_table(ordered: Floats, tails: Floats | None) -> Floats:
    """Return the residuals, with any GPD tails in the place of the most extreme ones."""
    table = np.repeat(ordered, _repeats(len(ordered)))
    for tail, fit in zip(TAILS, () if tails is None else tails.reshape(2, 4), strict=False):
        threshold, shape, scale, rate = fit.tolist()
        count, sign = round(rate * SIZE), tail_sign(tail)
        sizes = threshold + scale * growth(shape, math.log(rate) - _LOG_SHARES[:count])
        table[:: -int(sign)][:count] = sign * sizes
    return table


@lru_cache(maxsize=4)
def _repeats(n: int) -> np.ndarray:
    return np.diff(np.round(np.arange(n + 1) * (SIZE / n)).astype(int))


def fit_tails(residuals: Floats, k: int, longer: Floats | None = None) -> list[float]:
    """Return the threshold, shape, scale and rate of the lower tail, and then of the upper.

    With `longer` residuals, the shape is that of the same share of them, and at least 0.
    """
    fits, ordered = [], np.sort(residuals)
    long_run = None if longer is None else np.sort(longer)
    for tail in TAILS:
        top = _largest(ordered, k, tail_sign(tail))
        if long_run is None:
            shape, scale, count = fit_top(top[:k], top[k], False)
        else:
            many = _largest(long_run, round(k * len(long_run) / len(ordered)), tail_sign(tail))
            shape, _, count = fit_top(many[:-1], many[-1], False)
            excesses = top[top > top[k]] - top[k]
            if math.isnan(count) or not excesses.size:
                shape = scale = count = math.nan
            else:  # a likelihood with no peak rises toward the shape -1, so it gives 0 too
                shape = shape if shape > 0 else 0.0
                scale, count = scale_at_shape(excesses, shape), len(excesses)
        fits += [top[k], shape, scale, count / len(ordered)]
    return fits


def predictive(tails: Floats, n: Numbers) -> Floats:
    """Return the tails that are passed as often as they promise, given that they were estimated.

    The threshold, the (k+1)-th largest of n, is passed with chance (k + 1) / (n + 1). An
    exponential excess passes t times the mean of k others with chance (1 + t / k)^-k, which is a
    GPD of shape 1 / k. To first order, another shape grows by as much. docs/default-model.md has
    the evidence.
    """
    wider, n = tails.reshape(*tails.shape[:-1], 2, 4).copy(), np.expand_dims(n, -1)
    k = wider[..., 3] * n
    wider[..., 1], wider[..., 3] = wider[..., 1] + 1 / k, (k + 1) / (n + 1)
    return wider.reshape(tails.shape)


def _largest(ordered: Floats, k: int, sign: float) -> Floats:
    return sign * (ordered[: k + 1] if sign < 0 else ordered[: -k - 2 : -1])
