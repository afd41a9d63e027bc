"""The ARMA-GJR-GARCH(1,1) log-likelihood with its exact gradient and Hessian.

arch has no MA terms, and is some hundred times too slow for a daily refit. The model is

    y_t = mu + sum(ar_i y_(t-i)) + sum(ma_j e_(t-j)) + e_t
    h_t = omega + (alpha + gamma [e_(t-1) < 0]) e_(t-1)^2 + beta h_(t-1)

First derivatives run forward with the recursion. Second derivatives are only needed inside a
weighted sum, which one backward recursion gives for all of them.
"""

import math

import numpy as np
from scipy.special import digamma

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled, dot, polygammas, sum_of_logs
from evtwidgets.core.volatility.parameters import Model, places, variance_parameters

#: Rows of the workspace: residuals, variances, derivatives of the log density, and scratch.
E, H, L_E, L_H, L_EE, L_EH, L_HH, L_NE, L_NH, CARRY, SCRATCH, OTHER = range(12)
_ROWS = 12


def workspace(model: Model, n: int) -> Floats:
    """Make room for n residuals. After the fixed rows come dh/dx, then de/dx for the mean."""
    return np.zeros((_ROWS + 2 * places(model).omega + 4, n))


def daily_scores(x: Floats, model: Model, work: Floats) -> Floats:
    """After `evaluate`: return each day's slope of the log-likelihood, a row per parameter."""
    means, size = places(model).omega, places(model).nu
    scores = work[L_H] * work[_ROWS : _ROWS + size]
    scores[:means] += work[L_E] * work[_ROWS + means + 4 :]
    if not model.student:
        return scores
    nu = 1 / x[-1]
    square = work[E] ** 2 / ((nu - 2) * work[H])
    constant = digamma((nu + 1) / 2) - digamma(nu / 2) - 1 / (nu - 2)
    by_nu = (constant - np.log1p(square) + (nu + 1) * square / ((nu - 2) * (1 + square))) / 2
    return np.vstack([scores, -(nu**2) * by_nu])


@compiled
def evaluate(
    x: Floats, y: Floats, model: Model, backcast: float, work: Floats, grad: Floats, hess: Floats
) -> float:
    """Return the log-likelihood of y[p:], and fill `grad`, `hess` and the rows E and H.

    `backcast` stands for the variance and squared residual before the first day. A negative one
    asks for the mean squared residual, which moves with the parameters.
    """
    means, size = places(model).omega, places(model).nu
    dh, de = work[_ROWS : _ROWS + means + 4], work[_ROWS + means + 4 :]
    _residuals(x, y, model, work[E], de)
    start = backcast if backcast >= 0 else dot(work[E], work[E]) / work.shape[1]
    _variances(x, model, start, backcast < 0, work, de, dh)
    grad[:] = 0
    hess[:] = 0
    loglik = _student(1 / x[size], work, grad, hess) if model.student else _normal(work)
    if not math.isfinite(loglik):
        return -math.inf
    _first_order_terms(model, work, de, dh, grad, hess)
    _second_order_terms(x, model, backcast < 0, work, de, dh, hess)
    if model.student:  # from nu to 1/nu, in which the likelihood is closer to a parabola
        slope = -1 / x[size] ** 2
        for i in range(size):
            hess[size, i] *= slope
        hess[size, size] = hess[size, size] * slope**2 + 2 * grad[size] / x[size] ** 3
        grad[size] *= slope
    for i in range(len(x)):
        for j in range(i):
            hess[j, i] = hess[i, j]
    return loglik


@compiled
def _residuals(x: Floats, y: Floats, model: Model, e: Floats, de: Floats) -> None:
    p, q, n, mu = model.p, model.q, len(e), x[0]
    today, of_mu = y[p:], de[0]
    for t in range(n):
        e[t], of_mu[t] = today[t] - mu, -1.0
    for i in range(1, p + 1):
        for t in range(n):
            de[i, t] = -y[p + t - i]
            e[t] += x[i] * de[i, t]
    if q > 0:
        ma = x[1 + p : 1 + p + q]
        _invert_ma(e, ma)
        for j in range(1, q + 1):
            for t in range(n):
                de[p + j, t] = -e[t - j] if t >= j else 0.0
        for i in range(1 + p + q):
            _invert_ma(de[i], ma)


@compiled
def _invert_ma(values: Floats, ma: Floats) -> None:
    for t in range(len(values)):
        for j in range(min(len(ma), t)):
            values[t] -= ma[j] * values[t - 1 - j]


@compiled
def _variances(
    x: Floats, model: Model, start: float, start_moves: bool, work: Floats, de: Floats, dh: Floats
) -> None:
    at = places(model)
    omega, alpha, beta, gamma = variance_parameters(x, model)
    e, h, impact, news = work[E], work[H], work[OTHER], work[SCRATCH]
    n, persistence = len(e), alpha + gamma / 2 + beta
    for t in range(n):
        impact[t] = alpha + (gamma if e[t] < 0 else 0.0)
        news[t] = omega + impact[t] * e[t] * e[t]
    by_omega, by_alpha, by_beta, by_gamma = dh[at.omega], dh[at.alpha], dh[at.beta], dh[at.gamma]
    now, d_omega, d_alpha, d_beta = omega + persistence * start, 1.0, start, start
    for t in range(n):
        h[t], by_omega[t], by_alpha[t], by_beta[t] = now, d_omega, d_alpha, d_beta
        d_omega, d_alpha, d_beta = (
            1 + beta * d_omega,
            e[t] * e[t] + beta * d_alpha,
            now + beta * d_beta,
        )
        now = news[t] + beta * now
    if model.asymmetric:
        now = start / 2
        for t in range(n):
            by_gamma[t] = now
            now = min(e[t], 0.0) ** 2 + beta * now
    for i in range(at.omega):
        by_mean, of_mean = dh[i], de[i]
        now = 2 * persistence * dot(e, of_mean) / n if start_moves else 0.0
        for t in range(n):
            news[t] = 2 * impact[t] * e[t] * of_mean[t]
        for t in range(n):
            by_mean[t] = now
            now = news[t] + beta * now


@compiled
def _normal(work: Floats) -> float:
    e, h, l_e, l_h = work[E], work[H], work[L_E], work[L_H]
    l_ee, l_eh, l_hh = work[L_EE], work[L_EH], work[L_HH]
    for t in range(len(e)):
        l_ee[t] = -1 / h[t]
    for t in range(len(e)):
        l_e[t] = e[t] * l_ee[t]
        l_eh[t] = l_e[t] * l_ee[t]
    for t in range(len(e)):
        l_h[t] = 0.5 * (l_e[t] * l_e[t] + l_ee[t])
        l_hh[t] = (l_e[t] * l_e[t] + 0.5 * l_ee[t]) * l_ee[t]
    return -0.5 * (len(e) * math.log(2 * math.pi) + sum_of_logs(h) - dot(e, l_e))


@compiled
def _student(nu: float, work: Floats, grad: Floats, hess: Floats) -> float:
    """The log density is c(nu) + nu/2 log(h) - a log(d), with d = (nu - 2) h + e^2."""
    e, h, over_d, over_h = work[E], work[H], work[SCRATCH], work[CARRY]
    n, m, a = len(e), nu - 2, (nu + 1) / 2
    for t in range(n):
        over_d[t], over_h[t] = 1 / (m * h[t] + e[t] * e[t]), 1 / h[t]
    l_e, l_ee, l_eh, l_ne = work[L_E], work[L_EE], work[L_EH], work[L_NE]
    for t in range(n):
        l_e[t] = -2 * a * e[t] * over_d[t]
        l_ee[t] = l_e[t] * l_e[t] / a - 2 * a * over_d[t]
    for t in range(n):
        l_eh[t] = -m * l_e[t] * over_d[t]
        l_ne[t] = -(e[t] + l_e[t] * h[t]) * over_d[t]
    l_h, l_hh, l_nh = work[L_H], work[L_HH], work[L_NH]
    for t in range(n):
        l_h[t] = nu / 2 * over_h[t] - a * m * over_d[t]
        l_hh[t] = a * (m * over_d[t]) ** 2 - nu / 2 * over_h[t] ** 2
    shares = squares = 0.0
    for t in range(n):
        share = h[t] * over_d[t]
        l_nh[t] = 0.5 * over_h[t] + (a * m * share - a - m / 2) * over_d[t]
        shares, squares = shares + share, squares + share * share
    log_h, log_d = sum_of_logs(h), -sum_of_logs(over_d)
    (digamma_a, trigamma_a), (digamma_nu, trigamma) = polygammas(a), polygammas(nu / 2)
    grad[-1] = (
        n * (digamma_a - digamma_nu + math.log(m) + nu / m) + log_h - log_d
    ) / 2 - a * shares
    hess[-1, -1] = n * ((trigamma_a - trigamma) / 4 + 0.5 / m - 1 / m**2) - shares + a * squares
    constant = math.lgamma(a) - math.lgamma(nu / 2) + (nu * math.log(m) - math.log(math.pi)) / 2
    return n * constant + nu / 2 * log_h - a * log_d


@compiled
def _first_order_terms(
    model: Model, work: Floats, de: Floats, dh: Floats, grad: Floats, hess: Floats
) -> None:
    """Add the gradient, and the lower triangle's products of first derivatives."""
    means, size = places(model).omega, places(model).nu
    via_h, via_e, l_hh, l_eh, l_ee = work[SCRATCH], work[CARRY], work[L_HH], work[L_EH], work[L_EE]
    for i in range(size):
        by_i = dh[i]
        grad[i] = dot(work[L_H], by_i)
        for t in range(len(by_i)):
            via_h[t] = l_hh[t] * by_i[t]
        if i < means:
            of_i = de[i]
            grad[i] += dot(work[L_E], of_i)
            for t in range(len(by_i)):
                via_h[t] += l_eh[t] * of_i[t]
                via_e[t] = l_eh[t] * by_i[t] + l_ee[t] * of_i[t]
        for j in range(i, size):
            hess[j, i] = dot(via_h, dh[j]) + (dot(via_e, de[j]) if j < means else 0.0)
        if model.student:
            hess[size, i] = dot(work[L_NH], by_i) + (dot(work[L_NE], de[i]) if i < means else 0.0)


@compiled
def _second_order_terms(
    x: Floats,
    model: Model,
    start_moves: bool,
    work: Floats,
    de: Floats,
    dh: Floats,
    hess: Floats,
) -> None:
    at = places(model)
    means, size = at.omega, at.nu
    e, l_h, impact, carry, part = work[E], work[L_H], work[OTHER], work[CARRY], work[SCRATCH]
    n, (_, alpha, beta, gamma) = len(e), variance_parameters(x, model)
    first = 0.0  # carry[t] is the derivative of the log-likelihood by h[t + 1], through all days
    for back in range(n):
        day = np.uint64(n - 1 - back)  # unsigned, or numba checks each index for wrapping round
        carry[day] = first
        first = l_h[day] + beta * first
    for i in range(size):
        hess[max(i, at.beta), min(i, at.beta)] += (1 + (i == at.beta)) * dot(carry, dh[i])
    persistence = alpha + beta + gamma / 2
    through_start = first / n if start_moves else 0.0
    for i in range(means):
        of_i = de[i]
        by_start = 2 * through_start * dot(e, of_i) if start_moves else 0.0
        for t in range(n):
            part[t] = 2 * carry[t] * of_i[t]
        hess[at.alpha, i] += dot(part, e) + by_start
        hess[at.beta, i] += by_start
        if model.asymmetric:
            hess[at.gamma, i] += by_start / 2
            for t in range(n):
                hess[at.gamma, i] += part[t] * min(e[t], 0.0)
        for t in range(n):
            part[t] = part[t] * impact[t] + 2 * through_start * persistence * of_i[t]
        for j in range(i, means):
            hess[j, i] += dot(part, de[j])
    if model.q > 0:
        for t in range(n):  # by e[t] through all days, in reverse order
            pull = carry[t] * impact[t] + through_start * persistence
            part[n - 1 - t] = work[L_E, t] + 2 * pull * e[t]
        _invert_ma(part, x[1 + model.p : means])
        for t in range(n):
            carry[t] = part[n - 1 - t]
        for lag in range(1, model.q + 1):
            j = model.p + lag
            for i in range(means):
                hess[max(i, j), min(i, j)] -= (1 + (i == j)) * dot(carry[lag:], de[i])


@compiled
def arch_backcast(residuals: Floats) -> float:
    """Return arch's start for the recursion: the first 75 squares, weighted by 0.94^t."""
    total = weights = 0.0
    weight = 1.0
    for t in range(min(75, len(residuals))):
        total, weights, weight = total + weight * residuals[t] ** 2, weights + weight, 0.94 * weight
    return total / weights
