"""Fitting one series with our own likelihood."""

import math
from collections.abc import Iterable

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import FitError
from evtwidgets.core.volatility.estimate import Estimate, parameter_names
from evtwidgets.core.volatility.likelihood import (
    E,
    H,
    arch_backcast,
    daily_scores,
    evaluate,
    workspace,
)
from evtwidgets.core.volatility.newton import STARTS, limits, maximize
from evtwidgets.core.volatility.parameters import Model

_TOLERANCE = 1e-9


class Problem:
    """One model on data scaled to variance 1, which makes the fit free of the unit."""

    def __init__(self, values: Floats, model: Model, start: str) -> None:
        self.model, self.unit = model, float(values.std())
        before = np.full(model.p if start == "sample" else 0, values.mean())
        self._y = y = np.concatenate([before, values]) / self.unit
        self._work = workspace(model, len(y) - model.p)
        lags = [y[model.p - i : len(y) - i] for i in range(1, model.p + 1)]
        design = np.column_stack([np.ones(len(y) - model.p), *lags])
        self._least_squares = np.linalg.lstsq(design, y[model.p :])[0]
        residuals = y[model.p :] - design @ self._least_squares
        self._backcast = arch_backcast(residuals) if start == "backcast" else -1.0
        self._names = parameter_names(model)
        self._units = self.unit ** np.array([{"mu": 1, "omega": 2}.get(n, 0) for n in self._names])

    def starts(self) -> list[Floats]:
        mean = [*self._least_squares, *[0] * self.model.q]
        rest = ([0.0] if self.model.asymmetric else []) + ([1 / 8] if self.model.student else [])
        return [np.array([*mean, 1 - alpha - beta, alpha, beta, *rest]) for alpha, beta in STARTS]

    def best(self, starts: Iterable[Floats]) -> tuple[Floats, float, bool]:
        """Return the highest peak reached, its log-likelihood and whether the search converged."""
        rules, peaks = limits(self.model), []
        for x in starts:
            loglik, converged = maximize(
                x, self._y, self.model, self._backcast, rules, self._work, _TOLERANCE
            )
            peaks.append((x, loglik - self._work.shape[1] * math.log(self.unit), converged))
        peak = max(peaks, key=lambda peak: peak[1] + 1e-3 * peak[2])
        if not math.isfinite(peak[1]):
            raise FitError("The likelihood cannot be computed. Look for huge values in the data.")
        return peak

    def filter(self, params: dict[str, float]) -> tuple[Floats, Floats]:
        """Return residuals and volatilities for given parameters, all in the data's unit."""
        self._hessian(np.array([params[name] for name in self._names]) / self._units)
        return self.unit * self._work[E], self.unit * np.sqrt(self._work[H])

    def _hessian(self, x: Floats) -> Floats:
        grad, hess = np.empty(len(x)), np.empty((len(x), len(x)))
        evaluate(x, self._y, self.model, self._backcast, self._work, grad, hess)
        return hess

    def estimate(self) -> Estimate:
        x, loglik, converged = self.best(self.starts())
        hess, names = self._hessian(x), self._names
        p, q, _, student = self.model
        fitted, e, h = dict(zip(names, x, strict=True)), self._work[E], self._work[H]
        impact = fitted["alpha"] + fitted.get("gamma", 0) * (e[-1] < 0)
        next_variance = fitted["omega"] + impact * e[-1] ** 2 + fitted["beta"] * h[-1]
        next_mean = x[: 1 + p + q] @ np.concatenate([[1], self._y[::-1][:p], e[::-1][:q]])
        covariance = np.linalg.pinv(-hess, hermitian=True)
        influence = covariance @ daily_scores(x, self.model, self._work)
        slopes = self._units.copy()
        values = x * slopes
        if student:
            values[-1], slopes[-1] = 1 / x[-1], -1 / x[-1] ** 2
        return Estimate(
            names=names,
            values=values,
            covariance=covariance * np.outer(slopes, slopes),
            robust_covariance=influence @ influence.T * np.outer(slopes, slopes),
            loglik=loglik,
            converged=converged,
            residuals=self.unit * e,
            volatility=self.unit * np.sqrt(np.append(h, next_variance)),
            next_mean=float(self.unit * next_mean),
        )
