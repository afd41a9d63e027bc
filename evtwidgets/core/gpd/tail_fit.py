"""What every fitted tail offers: its exceedances, standard errors and intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import PER_YEAR, Floats, choice, whole
from evtwidgets.core.errors import ReliabilityWarning, warn
from evtwidgets.core.gpd.estimate import Quantity, TailEstimate, shape_of
from evtwidgets.core.gpd.model import GPDModel, tail_mean, tail_quantile
from evtwidgets.core.inputs.series import warn_if_year_differs
from evtwidgets.core.uncertainty.intervals import Interval, interval
from evtwidgets.core.uncertainty.methods import INTERVALS

FEW_EXCEEDANCES = 25


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TailFit(GPDModel):
    """A GPD tail estimated from data.

    Every interval takes `confidence`, and one of these as `method`:

    - "profile" inverts the likelihood-ratio test with the exceedance rate held fixed, as R's evd
      does. It follows the likelihood's skew.
    - "profile-rate" widens each side of that for the binomial error of the rate, in quadrature.
      The difference matters near the threshold.
    - "delta" is symmetric, and includes the rate's error (Coles, An Introduction to Statistical
      Modeling of Extreme Values, section 4.3.3).
    - "block-bootstrap" takes percentiles of refits to resampled blocks of days, drawn with
      `seed`. It alone allows for clusters.
    """

    n_exceedances: int
    _estimate: TailEstimate

    @property
    def n(self) -> int:
        """The number of observations, in the tail or not."""
        return self._estimate.sample.n

    @property
    def exceedances(self) -> pd.Series:
        """The sizes above the threshold, with their dates, oldest first."""
        sample, rows = self._estimate.sample, self._estimate.rows
        return pd.Series(sample.sizes[rows], index=sample.labels[rows], name="size")

    @property
    def shape_se(self) -> float:
        """The standard error of the shape."""
        return float(np.sqrt(self._covariance[0, 0]))

    def shape_interval(
        self, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the shape."""
        return self._interval(shape_of, "shape", method, confidence, seed)

    def var_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the value at risk."""
        quantity = self._estimate.measure(tail_quantile, self._share(level))
        return self._interval(quantity, "VaR", method, confidence, seed)

    def es_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the expected shortfall; no upper end if shape 1 is plausible."""
        self.es(level)
        quantity = self._estimate.measure(tail_mean, self._share(level))
        return self._interval(quantity, "ES", method, confidence, seed)

    def return_level_interval(
        self,
        years: ArrayLike,
        *,
        method: str = "profile",
        confidence: float = 0.95,
        seed: int = 0,
        per_year: float = PER_YEAR,
    ) -> Interval:
        """Return (low, high) for the size exceeded once in `years`."""
        quantity = self._estimate.measure(tail_quantile, self._yearly_share(years, per_year))
        return self._interval(quantity, "return level", method, confidence, seed)

    @property
    def _covariance(self) -> Floats:
        return self._estimate.covariance

    def _year(self, per_year: float) -> float:
        warn_if_year_differs(self._estimate.sample.labels, per_year)
        return super()._year(per_year)

    def _interval(
        self, quantity: Quantity, name: str, method: str, confidence: float, seed: int
    ) -> Interval:
        choice("method", method, INTERVALS)
        bounds = INTERVALS[method].bounds
        return interval(*bounds(self._estimate, quantity, confidence, whole("seed", seed, 0)), name)


def fields_from(estimate: TailEstimate) -> dict[str, Any]:
    """Return the arguments that make a TailFit of an estimate."""
    return {
        "shape": estimate.shape,
        "scale": estimate.scale,
        "threshold": estimate.threshold,
        "exceedance_rate": estimate.rate,
        "tail": estimate.sample.tail,
        "n_exceedances": len(estimate.rows),
        "_estimate": estimate,
    }


def estimate_of(fit: TailFit) -> TailEstimate:
    """Return the package's own view of a fit, which the fit's public names leave out."""
    return fit._estimate  # noqa: SLF001


def warn_if_few(count: int) -> None:
    if count < FEW_EXCEEDANCES:
        warn(
            ReliabilityWarning(
                f"With only {count} exceedances the estimates and their intervals are rough. "
                "Lower the threshold or use more data."
            )
        )


def warn_if_irregular(shape: float, loglik: float) -> None:
    if np.isinf(loglik):
        problem = "some observed values lie outside the fitted law"
    elif shape <= -0.5:
        problem = "the fit is irregular, and its standard errors and intervals do not hold"
    elif shape >= 1:
        problem = "the tail has no mean and no ES"
    else:
        return
    warn(
        ReliabilityWarning(
            f"At shape {shape:.2f} {problem}. Check the largest values, and use more of the data."
        )
    )
