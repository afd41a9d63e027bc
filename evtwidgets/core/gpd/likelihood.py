"""The GPD likelihood, reduced to one dimension.

With theta = shape / scale and T(theta) = mean(log(1 + theta y) / theta), the log-likelihood per
excess is -log(scale) - T (theta + 1 / scale). For a given theta it peaks at scale = T, so only
theta needs a search (Grimshaw, Computing Maximum Likelihood Estimates for the Generalized Pareto
Distribution). scipy's general optimiser is too slow for a drag or a daily refit, and reports a
fit where the likelihood has no maximum.

Excesses are divided by their largest, which makes every step free of the unit. This file is
plain numpy, so that a first picture waits for no compiler; `compiled.py` compiles it for backtests.
"""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.uncertainty.contour import cosine_grid, crossing, round_trip, scale_ratios

# The search runs on w = log(1 + theta), which covers the whole line.
_LOWEST, _HIGHEST = -30.0, 60.0
_SERIES_BELOW = 1e-3
_BOUNDARY_POINTS = 65


def log_sums(y: Floats, theta: float) -> tuple[float, float, float]:
    """Return the sums of log(1 + theta y), of y / (1 + theta y), and of the square of that."""
    inner = 1 + theta * y
    ratio = y / inner
    return float(np.log(inner).sum()), float(ratio.sum()), float(ratio @ ratio)


def _mean_log(y: Floats, theta: float) -> tuple[float, float, float]:
    """Return T and its first two derivatives."""
    n = len(y)
    if abs(theta) < _SERIES_BELOW:  # the closed forms cancel near shape 0
        square = y * y
        m1, m2, m3 = y.sum() / n, square.sum() / n, (square * y).sum() / n
        m4, m5 = (square * square).sum() / n, (square * square * y).sum() / n
        return (
            m1 + theta * (-m2 / 2 + theta * (m3 / 3 + theta * (-m4 / 4 + theta * m5 / 5))),
            -m2 / 2 + theta * (m3 * 2 / 3 + theta * (-m4 * 3 / 4 + theta * m5 * 4 / 5)),
            m3 * 2 / 3 + theta * (-m4 * 3 / 2 + theta * m5 * 12 / 5),
        )
    logs, ratios, squares = log_sums(y, theta)
    value = logs / (n * theta)
    slope = (ratios / n - value) / theta
    return value, slope, (-squares / n - 2 * slope) / theta


def _mean_log_only(y: Floats, theta: float) -> float:
    return float(np.log1p(theta * y).sum()) / (len(y) * theta) if theta else float(y.mean())


def slope_signs(y: Floats, grid: Floats) -> Floats:
    """Return the sign of the profile's slope at each w but 0, and 0 at a shape below -1."""
    parts = np.array_split(np.expm1(grid), len(y) // 2000 + 1)[: len(grid)]  # to bound the memory
    shapes = np.concatenate([np.log1p(part[:, None] * y).mean(axis=1) for part in parts])
    means = np.concatenate([(1 / (1 + part[:, None] * y)).mean(axis=1) for part in parts])
    return np.where(shapes > -1, np.sign(means * (1 + shapes) - 1), 0)


def _profile(y: Floats, w: float) -> tuple[float, float, float, float]:
    """Return the profile's slope and curvature in w, then the shape and the scale."""
    theta = math.expm1(w)
    value, slope, curve = _mean_log(y, theta)
    first = -slope / value - value - theta * slope
    second = (slope / value) ** 2 - curve / value - 2 * slope - theta * curve
    stretch = 1 + theta
    return first * stretch, (second * stretch + first) * stretch, theta * value, value


def _newton(y: Floats, w: float, low: float, high: float) -> tuple[float, float]:
    """Newton's method kept inside a shrinking bracket; NaN when it finds no peak."""
    for _ in range(200):
        slope, curve, shape, scale = _profile(y, w)
        if shape <= -1:
            break
        step = -slope / curve if curve < 0 else math.copysign(0.5, slope)
        if curve < 0 and abs(step) < 1e-9:
            return shape, scale
        if slope > 0:
            low = w
        else:
            high = w
        if high - low < 1e-11 and low > _LOWEST and high < _HIGHEST:
            return shape, scale
        w += min(1.0, max(-1.0, step))
        if not low < w < high:
            w = (low + high) / 2
    return math.nan, math.nan


def maximize(excesses: Floats) -> tuple[float, float]:
    """Return the shape and scale at the likelihood's peak, or NaN if it has none above shape -1."""
    top = excesses.max()
    y = excesses / top
    shape = scale = math.nan
    if len(y) >= 30:
        mean = y.sum() / len(y)
        spread = ((y - mean) ** 2).sum() / len(y)
        theta = (spread - mean * mean) / (mean * (spread + mean * mean))  # method of moments
        shape, scale = _newton(y, math.log1p(max(theta, -0.9)), _LOWEST, _HIGHEST)
    if math.isnan(shape):
        # Small samples can have several peaks, or one so slight that a Newton step jumps it.
        best, grid = -math.inf, np.arange(-12.0625, 24.0, 0.125)
        signs = slope_signs(y, grid)
        for i in np.nonzero((signs[:-1] > 0) & (signs[1:] <= 0))[0]:
            peak_shape, peak_scale = _newton(y, grid[i + 1], grid[i], grid[i + 1])
            loglik = -math.log(peak_scale) - peak_shape
            if loglik > best:
                best, shape, scale = loglik, peak_shape, peak_scale
    return shape, scale * top


#: What `maximize` calls, beside the two sums over the excesses.
STEPS = (_mean_log, _profile, _newton)


def loglik(excesses: Floats, shape: float, scale: float) -> float:
    top = excesses.max()
    theta = shape / scale * top
    if theta <= -1:
        return -math.inf
    value = _mean_log(excesses / top, theta)[0] * top
    return float(-len(excesses) * (math.log(scale) + value * (1 + shape) / scale))


def covariance(excesses: Floats, shape: float, scale: float) -> Floats:
    """Invert the observed information at the peak; the order is shape, scale."""
    top = excesses.max()
    scale = scale / top
    theta = shape / scale
    value, slope, curve = _mean_log(excesses / top, theta)
    cross = -slope / scale**2
    information = len(excesses) * np.array(
        [
            [curve * (theta + 1 / scale) + 2 * slope, cross],
            [cross, 2 * value / scale**3 - 1 / scale**2],
        ]
    )
    jacobian = np.array([[scale, theta], [0, top]])
    return jacobian @ np.linalg.inv(information) @ jacobian.T


def scores(excesses: Floats, shape: float, scale: float) -> Floats:
    """Return the slope of each excess's log density by the shape and, below it, by the scale."""
    y = excesses / scale
    inner = 1 + shape * y
    bend = y**2 / 2 if abs(shape) < 1e-6 else (np.log1p(shape * y) / shape - y / inner) / shape
    return np.array([bend - y / inner, (y - 1) / (inner * scale)])


def region_boundary(
    excesses: Floats, shape: float, scale: float, drop: float
) -> tuple[Floats, Floats]:
    """Trace the shapes and scales whose log-likelihood is `drop` below the peak.

    The profile interval of any quantity is its range on this closed curve, so one curve serves
    VaR, ES and a whole band of return levels. Shapes below -1 are outside the model.
    """
    top, k = excesses.max(), len(excesses)
    y = excesses / top
    floor = -math.log(scale / top) - shape - 1 - drop / k

    def room(w: float) -> float:
        theta = math.expm1(w)
        value = _mean_log_only(y, theta)
        best = math.log(-theta) if theta * value < -1 else -math.log(value) - theta * value - 1
        return best - floor

    peak = math.log1p(shape / scale * top)
    low, high = crossing(room, peak, -0.25, _LOWEST), crossing(room, peak, 0.25, _HIGHEST)
    theta = np.expm1(cosine_grid(low, high, _BOUNDARY_POINTS))
    best_scale = np.array([_mean_log_only(y, t) for t in theta.tolist()])
    spare = np.maximum(-np.log(best_scale) - theta * best_scale - 1 - floor, 0)
    below, above = scale_ratios(spare)
    thetas, scales = round_trip(theta, theta), round_trip(best_scale * below, best_scale * above)
    scales /= np.maximum(1, -thetas * scales)
    return thetas * scales, scales * top
