"""Newton's method for the GARCH likelihood, within arch's limits on the parameters.

Each step solves a small quadratic programme, so an estimate can slide along a limit or leave it.
Clipping steps to the limits instead is what leaves estimates stuck there.
"""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled, dot
from evtwidgets.core.volatility.likelihood import evaluate
from evtwidgets.core.volatility.parameters import Model, places

#: Starting values of alpha and beta, one near each kind of peak that returns give.
STARTS = np.array([[0.07, 0.9], [0.2, 0.3], [0.015, 0.982], [0.15, 0.7]])
_MOST_STEPS = 300
_LEAST_OMEGA, _LEAST_NU, _MOST_NU = 1e-8, 2.05, 500.0


def limits(model: Model) -> Floats:
    """Return rows (a, b) that mean a . x + b >= 0, for data with variance 1."""
    omega, alpha, beta, gamma, nu = places(model)
    size = nu + model.student
    rules: list[tuple[dict[int, float], float]] = [
        ({omega: 1}, -_LEAST_OMEGA),
        ({alpha: 1}, 0),
        ({beta: 1}, 0),
        ({alpha: -1, beta: -1} | ({gamma: -0.5} if model.asymmetric else {}), 1),
    ]
    if model.asymmetric:
        rules.append(({alpha: 1, gamma: 1}, 0))
    if model.student:
        rules += [({nu: 1}, -1 / _MOST_NU), ({nu: -1}, 1 / _LEAST_NU)]
    return np.array([[*(a.get(i, 0) for i in range(size)), b] for a, b in rules], dtype=float)


@compiled
def maximize(
    x: Floats,
    y: Floats,
    model: Model,
    backcast: float,
    rules: Floats,
    work: Floats,
    tolerance: float,
) -> tuple[float, bool]:
    """Move x to a local maximum. Return its log-likelihood, and whether that converged.

    It has when a step's predicted gain is under `tolerance`. Then the workspace holds the
    residuals and variances at x.
    """
    size = len(x)
    grad, hess, trial = np.empty(size), np.empty((size, size)), np.empty(size)
    step, factor = np.empty(size), np.empty((size, size))
    slack, pushes = np.empty(len(rules)), np.empty((len(rules), size))
    loglik = evaluate(x, y, model, backcast, work, grad, hess)
    for _ in range(_MOST_STEPS if math.isfinite(loglik) else 0):
        for r in range(len(rules)):
            slack[r] = max(dot(x, rules[r]) + rules[r, size], 0.0)
        if not _factorize(hess, rules, slack, factor):
            break
        _bounded_step(factor, grad, rules, slack, step, pushes)
        gain = dot(grad, step)
        if gain < tolerance:
            return loglik, True
        length = 1.0
        while True:
            for i in range(size):
                trial[i] = x[i] + length * step[i]
            trial_loglik = evaluate(trial, y, model, backcast, work, grad, hess)
            if trial_loglik > loglik:
                break
            length /= 3
            if length * gain < tolerance / 100:  # only rounding is left to gain
                return evaluate(x, y, model, backcast, work, grad, hess), gain < 1e-3
        loglik = trial_loglik
        for i in range(size):
            x[i] = trial[i]
    return loglik, False


@compiled
def _factorize(hess: Floats, rules: Floats, slack: Floats, factor: Floats) -> bool:
    """Take the Cholesky factor of minus the Hessian, stiffened as far as needed.

    Stiffening across the limits that are met comes first, since it leaves a step along them exact.
    """
    size = len(hess)
    for attempt in range(14):
        for i in range(size):
            for j in range(i + 1):
                factor[i, j] = -hess[i, j]
            if attempt >= 2:
                factor[i, i] += 1e-5 * 6.0 ** (attempt - 2) * (abs(hess[i, i]) + 1)
        for r in range(len(rules) if attempt >= 1 else 0):
            if slack[r] < 1e-10:
                stiffness = 0.0
                for i in range(size):
                    stiffness += 3 * abs(hess[i, i] * rules[r, i])
                for i in range(size):
                    for j in range(i + 1):
                        factor[i, j] += stiffness * rules[r, i] * rules[r, j]
        if cholesky(factor):
            return True
    return False


@compiled
def cholesky(matrix: Floats) -> bool:
    """In place, on the lower triangle. LAPACK's call costs more than this at our sizes."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= matrix[i, k] * matrix[j, k]
            if i == j and not rest > 1e-12 * abs(matrix[i, i]):
                return False
            matrix[i, j] = math.sqrt(rest) if i == j else rest / matrix[j, j]
    return True


@compiled
def solve(factor: Floats, right: Floats, out: Floats) -> None:
    for i in range(len(out)):
        rest = right[i]
        for k in range(i):
            rest -= factor[i, k] * out[k]
        out[i] = rest / factor[i, i]
    for i in range(len(out) - 1, -1, -1):
        for k in range(i + 1, len(out)):
            out[i] -= factor[k, i] * out[k]
        out[i] /= factor[i, i]


@compiled
def _bounded_step(
    factor: Floats, grad: Floats, rules: Floats, slack: Floats, step: Floats, pushes: Floats
) -> None:
    """Find the best step that keeps the limits, by Hildreth's ascent on their multipliers."""
    solve(factor, grad, step)
    multipliers = np.full(len(rules), -1.0)  # negative until a limit first matters
    for _ in range(2000):
        moved = 0.0
        for r in range(len(rules)):
            room = slack[r] + dot(step, rules[r])
            if multipliers[r] < 0:
                if room >= 0:
                    continue
                solve(factor, rules[r], pushes[r])
                multipliers[r] = 0.0
            give = dot(pushes[r], rules[r])
            change = max(-room / give, -multipliers[r])
            multipliers[r] += change
            moved = max(moved, abs(change * give))
            for i in range(len(step)):
                step[i] += change * pushes[r, i]
        if moved < 1e-13:
            return
    length = 1.0  # the ascent was slow: stop at the first limit
    for r in range(len(rules)):
        if slack[r] + dot(step, rules[r]) < -1e-11:
            length = min(length, slack[r] / -dot(step, rules[r]))
    for i in range(len(step)):
        step[i] *= length
