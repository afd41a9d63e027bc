"""A filter with known parameters, run back over returns or forward over shocks.

`x` holds the parameters. A `state` is all that the past says about the
next day: its mean and variance, then the last p returns and q residuals, the latest first.
"""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled
from evtwidgets.core.volatility.parameters import Model, variance_parameters

_PATHS_AT_ONCE = 512  # their state then stays in the processor's nearest cache


@compiled
def run_back(returns: Floats, x: Floats, model: Model, variance: float) -> tuple[Floats, Floats]:
    """Return the standardized residuals after the first p returns, and the state at the end."""
    p, q, n = model.p, model.q, len(returns) - model.p
    omega, alpha, beta, gamma = variance_parameters(x, model)
    errors, standardized, state = np.zeros(q + n), np.empty(n), np.empty(2 + p + q)
    for t in range(n + 1):
        mean = x[0]
        for i in range(1, p + 1):
            mean += x[i] * returns[p + t - i]
        for j in range(1, q + 1):
            mean += x[p + j] * errors[q + t - j]
        if t < n:
            errors[q + t] = e = returns[p + t] - mean
            standardized[t] = variance
            variance = omega + alpha * e * e + gamma * min(e, 0.0) ** 2 + beta * variance
    for t in range(n):
        standardized[t] = errors[q + t] / math.sqrt(standardized[t])
    state[0], state[1] = mean, variance
    for i in range(1, p + 1):
        state[1 + i] = returns[p + n - i]
    for j in range(1, q + 1):
        state[1 + p + j] = errors[q + n - j]
    return standardized, state


@compiled
def run_forward(
    shocks: Floats,
    picks: np.ndarray,
    x: Floats,
    model: Model,
    state: Floats,
    compounding: float,
) -> Floats:
    """Return the total return of each path. Its shock on a day is `shocks[picks[day, path]]`.

    `compounding` is 0 for returns that add up, and 1 or 0.01 for simple ones.
    """
    days, paths = picks.shape
    p, q, mu = model.p, model.q, x[0]
    omega, alpha, beta, gamma = variance_parameters(x, model)
    totals, variances = np.zeros(paths), np.empty(_PATHS_AT_ONCE)
    # Rings, in which today's row takes the place of the oldest.
    returns, errors = np.empty((p + 1, _PATHS_AT_ONCE)), np.empty((q + 1, _PATHS_AT_ONCE))
    for first in range(0, paths, _PATHS_AT_ONCE):
        total = totals[first : first + _PATHS_AT_ONCE]
        n = len(total)
        for k in range(n):
            variances[k] = state[1]
            for i in range(p):
                returns[p - i, k] = state[2 + i]
            for j in range(q):
                errors[q - j, k] = state[2 + p + j]
        for day in range(days):
            today, error, picked = returns[day % (p + 1)], errors[day % (q + 1)], picks[day, first:]
            for k in range(n):
                error[k] = shocks[picked[k]]
            for k in range(n):
                e = error[k] * math.sqrt(variances[k])
                error[k], today[k] = e, mu + e
                news = omega + alpha * e * e + gamma * min(e, 0.0) ** 2
                variances[k] = news + beta * variances[k]
            for i in range(1, p + q + 1):
                lag = returns[(day - i) % (p + 1)] if i <= p else errors[(day - i + p) % (q + 1)]
                weight = x[i]
                for k in range(n):
                    today[k] += weight * lag[k]
            for k in range(n):
                total[k] += today[k] * (1 + compounding * total[k])
    return totals
