"""The Hill estimator: a pure power law above the threshold."""

from dataclasses import dataclass

import numpy as np

from evtwidgets.core.arguments import Floats, Tail
from evtwidgets.core.errors import FitError
from evtwidgets.core.gpd.estimate import TailEstimate
from evtwidgets.core.gpd.estimators import Hill
from evtwidgets.core.gpd.tail_fit import TailFit, fields_from, warn_if_few
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import tail_sample
from evtwidgets.core.uncertainty.doubts import warn_if_capped


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HillFit(TailFit):
    """The result of `fit_hill`.

    A power law is the GPD with scale = shape * threshold, so this has every method of
    `GPDModel`, and the intervals of `GPDFit`.
    """

    @property
    def alpha(self) -> float:
        """The tail index 1 / shape: moments of this order and above do not exist."""
        return 1 / self.shape

    def __repr__(self) -> str:
        return (
            f"HillFit({self.tail} tail, threshold={self.threshold:.4g}, "
            f"n_exceedances={self.n_exceedances}, shape={self.shape:.4f}, alpha={self.alpha:.3f})"
        )


def fit_hill(
    data: Data,
    threshold: float | None = None,
    *,
    k: int | None = None,
    tail: Tail | None = None,
    per_year: float | None = None,
) -> HillFit:
    """Estimate a power-law tail by Hill's method.

    Parameters
    ----------
    data, threshold, k, tail, per_year
        As for `fit_gpd`. The threshold must be above zero.

    Returns
    -------
    HillFit

    Notes
    -----
    shape = mean(log(X_i / threshold)) over the k exceedances, and alpha = 1 / shape. The size
    exceeded with probability p is threshold (k / (n p))^shape. The estimate is always positive,
    so it cannot tell that a tail is light, and it changes when a constant is added to the data.

    References
    ----------
    Daniélsson and Morimoto, Forecasting Extreme Financial Risk, equations A.3 to A.5.
    """
    sample = tail_sample(data, tail)
    threshold = sample.resolve_threshold(threshold, k)
    if threshold == 0:
        raise FitError("Hill's estimator takes logarithms: raise the threshold above zero.")
    rows, estimator = np.flatnonzero(sample.sizes > threshold), Hill(threshold)
    shape, scale = estimator.solve(sample.sizes[rows] - threshold)
    warn_if_few(len(rows))
    warn_if_capped(np.sort(sample.sizes[rows]), threshold)
    return HillFit(
        **fields_from(TailEstimate(sample, threshold, rows, estimator, shape, scale), per_year)
    )


def hill_path(descending: Floats) -> Floats:
    """Return the Hill shape for k = 1, 2, ... from positive sizes, along the last axis."""
    logs = np.log(descending)
    return np.cumsum(logs[..., :-1], axis=-1) / np.arange(1, logs.shape[-1]) - logs[..., 1:]
