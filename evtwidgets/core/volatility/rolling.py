"""ARMA-GJR-GARCH(1,1) refitted on every window of a backtest.

Yesterday's estimate is two Newton steps from today's, but the likelihood often has a second peak
that may overtake the first. So the two best peaks are both followed, and every other day a fresh
start looks for a new one. Only earlier windows ever inform a fit.
"""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled, dot
from evtwidgets.core.volatility.likelihood import E, H, arch_backcast
from evtwidgets.core.volatility.newton import STARTS, cholesky, maximize, solve
from evtwidgets.core.volatility.parameters import FIRST_VARIANCE, LOGLIK, Model, places

_FRESH_EVERY = 2
_TOLERANCE = 5e-4
_HOPELESS = 12.0


@compiled
def refit(
    window: Floats, model: Model, rules: Floats, work: Floats, peaks: Floats, turn: int, out: Floats
) -> bool:
    """Fit one window, and say whether that worked.

    `peaks` carries two estimates from window to window, in the data's unit, NaN where there is
    none. `turn` counts the refits; a negative one keeps the estimate and only runs the filter.
    `out` gets the estimate, its log-likelihood and the variance of the window's first residual.
    """
    n, size, at = len(window), peaks.shape[1], places(model)
    y = np.empty(n)
    centre = window.sum() / n
    for t in range(n):
        y[t] = window[t] - centre
    unit = math.sqrt(dot(y, y) / n)
    if not unit > 1e-12 * abs(centre):
        return False
    for t in range(n):
        y[t] *= 1 / unit
    mean = np.zeros(at.omega)
    backcast = _least_squares(y, mean[: 1 + model.p]) if model.p else arch_backcast(y)
    fresh = len(STARTS) if math.isnan(peaks[0, 0]) else int(turn % _FRESH_EVERY == 0)
    tolerance = _TOLERANCE if turn >= 0 or math.isnan(peaks[0, 0]) else math.inf
    found, logliks = np.zeros((2 + fresh, size)), np.full(2 + fresh, -math.inf)
    best = -1
    for c in range(2 + fresh):
        x = found[c]
        if c >= 2:
            alpha, beta = STARTS[(turn // _FRESH_EVERY + c) % len(STARTS)]
            for i in range(at.omega):
                x[i] = mean[i]
            x[-1] = 1 / 8 if model.student else 0.0
            x[at.omega], x[at.alpha], x[at.beta] = 1 - alpha - beta, alpha, beta
        elif math.isnan(peaks[c, 0]) or (c == 1 and turn < 0):
            continue
        else:
            for i in range(size):
                x[i] = peaks[c, i]
            _rescale(x, model, -centre / unit, 1 / unit)
            x[at.omega] = max(x[at.omega], -rules[0, size])
        loglik, converged = maximize(x, y, model, backcast, rules, work, tolerance)
        if converged:
            logliks[c] = loglik
            if best < 0 or loglik > logliks[best]:
                best = c
                out[LOGLIK] = loglik - len(work[E]) * math.log(unit)
                out[FIRST_VARIANCE] = unit**2 * work[H, 0]
    for rank, c in enumerate((best, _runner_up(found, logliks, best, model))):
        for i in range(size):
            peaks[rank, i] = found[c, i] if c >= 0 else math.nan
        _rescale(peaks[rank], model, centre, unit)
    for i in range(size):
        out[i] = peaks[0, i]
    return best >= 0


@compiled
def _least_squares(y: Floats, mean: Floats) -> float:
    """Put the autoregression's estimate in `mean`, and return its residuals' backcast."""
    p, n = len(mean) - 1, len(y)
    products, right, ones = np.empty((p + 1, p + 1)), np.empty(p + 1), np.ones(n - p)
    for i in range(p + 1):
        column = y[p - i : n - i] if i else ones
        right[i] = dot(column, y[p:])
        for j in range(i + 1):
            products[i, j] = dot(column, y[p - j : n - j] if j else ones)
    if cholesky(products):
        solve(products, right, mean)
    residuals = np.empty(min(75, n - p))
    for t in range(len(residuals)):
        residuals[t] = y[p + t] - mean[0]
        for i in range(1, p + 1):
            residuals[t] -= mean[i] * y[p + t - i]
    return arch_backcast(residuals)


@compiled
def _rescale(x: Floats, model: Model, shift: float, factor: float) -> None:
    """Turn the parameters of a series into those of shift + factor * series."""
    x[0] = factor * x[0] + shift
    for i in range(1, model.p + 1):
        x[0] -= shift * x[i]
    x[places(model).omega] *= factor**2


@compiled
def _runner_up(found: Floats, logliks: Floats, best: int, model: Model) -> int:
    second, at = -1, places(model)
    for c in range(len(found) if best >= 0 else 0):
        distance = 0.0
        for i in range(1, at.beta + 1):
            if i != at.omega:
                distance += abs(found[c, i] - found[best, i])
        is_better = second < 0 or logliks[c] > logliks[second]
        if logliks[c] > logliks[best] - _HOPELESS and distance > 0.015 and is_better:
            second = c
    return second
