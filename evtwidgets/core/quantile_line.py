"""The quantile regression that turns standardized residuals back into returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Floats, Numbers, finite, unwrap
from evtwidgets.core.errors import EvtError


@dataclass(frozen=True)
class QuantileLine:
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
    from statsmodels.regression.quantile_regression import QuantReg  # slow to import

    if not 0 < finite("quantile", quantile) < 1:
        raise EvtError(f"quantile must lie between 0 and 1, not {quantile:g}.")
    unit, design = y.std(), np.column_stack([np.ones(len(x)), x])
    with np.errstate(all="ignore"):  # statsmodels also tries standard errors, which are not used
        fit = QuantReg(y / unit, design).fit(quantile, p_tol=1e-5, max_iter=5000)
    line, least_squares = unit * fit.params, np.linalg.lstsq(design, y)[0]
    return QuantileLine(float(quantile), *map(float, [*line, fit.prsquared, *least_squares]))
