"""The quantile regression that turns standardized residuals back into returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from evtwidgets.core.arguments import Floats, Numbers, finite, unwrap
from evtwidgets.core.errors import EvtError
from evtwidgets.core.tables import ShowsFields


@dataclass(frozen=True)
class QuantileLine(ShowsFields):
    """A share `quantile` of the returns lies below intercept + slope * residual.

    `pseudo_r2` is Koenker and Machado's. The least-squares line is given for comparison.
    """

    quantile: float
    intercept: float
    slope: float
    pseudo_r2: float
    ols_intercept: float
    ols_slope: float

    def predict(self, standardized: ArrayLike) -> Numbers:
        """Return the return for a residual. Both carry their sign: a loss is negative."""
        return unwrap(self.intercept + self.slope * finite("standardized", standardized))


def fit_quantile_line(x: Floats, y: Floats, quantile: float) -> QuantileLine:
    if not 0 < finite("quantile", quantile) < 1:
        raise EvtError(f"quantile must lie between 0 and 1, not {quantile:g}.")
    unit, design = y.std(), np.column_stack([np.ones(len(x)), x])
    line = unit * _best_line(design, y / unit, quantile)
    flat = np.quantile(y, quantile, method="inverted_cdf")
    pseudo_r2 = 1 - _check_loss(y - design @ line, quantile) / _check_loss(y - flat, quantile)
    least_squares = np.linalg.lstsq(design, y)[0]
    return QuantileLine(float(quantile), *map(float, [*line, pseudo_r2, *least_squares]))


def _check_loss(residuals: Floats, quantile: float) -> float:
    return float(residuals @ (quantile - (residuals < 0)))


def _best_line(design: Floats, y: Floats, quantile: float) -> Floats:
    """Solve the dual linear programme: reweighted least squares stops short in the third digit.

    For speed, only points near a trial line are free. The answer is exact once no other point
    changes side (Portnoy and Koenker, "The Gaussian Hare and the Laplacian Tortoise").
    """
    free = 1000
    step = max(1, len(y) // free)
    trial = _solve_dual(design[::step], y[::step], quantile, np.zeros(2))
    while trial is not None and free < len(y):
        residuals = y - design @ trial
        near, far = np.split(np.argsort(np.abs(residuals)), [free])
        below = residuals[far] < 0
        line = _solve_dual(design[near], y[near], quantile, (below - quantile) @ design[far])
        if line is not None:
            if np.array_equal(y[far] < design[far] @ line, below):
                return line
            trial = line
        free *= 2
    line = _solve_dual(design, y, quantile, np.zeros(2))
    if line is None:
        raise EvtError("The quantile regression found no line. Check the returns for bad values.")
    return line


def _solve_dual(design: Floats, y: Floats, quantile: float, balance: Floats) -> Floats | None:
    dual = optimize.linprog(
        -y,
        A_eq=design.T,
        b_eq=balance,
        bounds=(quantile - 1, quantile),
        options={"presolve": False},
    )
    return -dual.eqlin.marginals if dual.success else None
