"""What every fitted tail offers: its exceedances, standard errors and intervals."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import PER_YEAR, Floats, choice
from evtwidgets.core.contour import range_on_loop
from evtwidgets.core.errors import EvtError, ReliabilityWarning, warn
from evtwidgets.core.gpd_model import GPDModel, tail_mean, tail_quantile
from evtwidgets.core.intervals import (
    Interval,
    delta_bounds,
    interval,
    likelihood_drop,
    nested_curve,
)
from evtwidgets.core.sample import TailSample

FEW_EXCEEDANCES = 25
#: A function of shape, scale and exceedance rate that broadcasts over a last axis.
Quantity = Callable[..., Floats]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TailFit(GPDModel, ABC):
    """A GPD tail estimated from data.

    Every interval takes `method` and `confidence`. "profile" inverts the likelihood-ratio test
    with the exceedance rate held fixed, as R's evd does, and follows the likelihood's skew.
    "delta" is symmetric and includes the binomial variance of the rate (Coles, An Introduction
    to Statistical Modeling of Extreme Values, section 4.3.3).
    """

    n_exceedances: int
    _sample: TailSample
    _boundaries: dict[float, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @property
    def n(self) -> int:
        """The number of observations, in the tail or not."""
        return self._sample.n

    @property
    def exceedances(self) -> pd.Series:
        """The sizes above the threshold, with their dates, oldest first."""
        above = self._sample.sizes > self.threshold
        return pd.Series(self._sample.sizes[above], index=self._sample.labels[above], name="size")

    @property
    def shape_se(self) -> float:
        """The standard error of the shape."""
        return float(np.sqrt(self._covariance[0, 0]))

    def shape_interval(self, *, method: str = "profile", confidence: float = 0.95) -> Interval:
        """Return (low, high) for the shape."""
        return self._interval(lambda shape, *_: np.atleast_1d(shape), "shape", method, confidence)

    def var_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95
    ) -> Interval:
        """Return (low, high) for the value at risk."""
        quantity = self._measure(tail_quantile, self._share(level))
        return self._interval(quantity, "VaR", method, confidence)

    def es_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95
    ) -> Interval:
        """Return (low, high) for the expected shortfall; no upper end if shape 1 is plausible."""
        self.es(level)
        quantity = self._measure(tail_mean, self._share(level))
        return self._interval(quantity, "ES", method, confidence)

    def return_level_interval(
        self,
        years: ArrayLike,
        *,
        method: str = "profile",
        confidence: float = 0.95,
        per_year: float = PER_YEAR,
    ) -> Interval:
        """Return (low, high) for the size exceeded once in `years`."""
        quantity = self._measure(tail_quantile, self._yearly_share(years, per_year))
        return self._interval(quantity, "return level", method, confidence)

    @abstractmethod
    def _parameter_covariance(self) -> Floats:
        """Return the covariance of shape and scale."""

    @abstractmethod
    def _trace_boundary(self, drop: float) -> tuple[Floats, Floats]:
        """Return shapes and scales round the loop where the log-likelihood is `drop` lower."""

    @cached_property
    def _covariance(self) -> Floats:
        covariance = np.zeros((3, 3))
        covariance[:2, :2] = self._parameter_covariance()
        covariance[2, 2] = self.exceedance_rate * (1 - self.exceedance_rate) / self.n
        return covariance

    def _measure(self, formula: Callable[..., Floats], share: Floats) -> Quantity:
        return lambda *parameters: formula(share[..., None], self.threshold, *parameters)

    def _profile_bounds(self, quantity: Quantity, drop: float) -> tuple[Floats, Floats]:
        if drop not in self._boundaries:
            self._boundaries[drop] = self._trace_boundary(drop)
        return range_on_loop(quantity(*self._boundaries[drop], self.exceedance_rate))

    def _interval(self, quantity: Quantity, name: str, method: str, confidence: float) -> Interval:
        choice("method", method, ("profile", "delta"))
        if method == "profile":
            return interval(*self._profile_bounds(quantity, likelihood_drop(confidence)), name)
        low, high = delta_bounds(quantity, self._parameters, self._covariance, confidence)
        return interval(low[..., 0], high[..., 0], name)


def require_likelihood(method: str, what: str) -> None:
    if method != "mle":
        raise EvtError(
            f"{what} needs a maximum likelihood fit. Fit with method='mle'; a fit by moments has "
            "intervals with method='delta'."
        )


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


def profile_curve(fit: TailFit, measure: str, level: float) -> tuple[Floats, Floats]:
    """Return the profile likelihood of the "shape", "VaR" or "ES"."""
    if measure == "shape":
        peak, quantity = fit.shape, lambda shape, *_: shape
    else:
        peak = fit.var(level) if measure == "VaR" else fit.es(level)
        formula = tail_quantile if measure == "VaR" else tail_mean
        quantity = fit._measure(formula, fit._share(level))
    return nested_curve(peak, lambda drop: fit._profile_bounds(quantity, drop))


def return_period_interval(
    fit: TailFit, size: float, *, method: str, per_year: float
) -> tuple[float, float]:
    """Read the 95% band of return levels sideways, at `size`; infinite beyond 1e12 years."""
    years = np.geomspace(1 / (fit.exceedance_rate * per_year), 1e12, 400)
    low, high = fit.return_level_interval(years, method=method, per_year=per_year)

    def crossing(edge: Floats) -> float:
        reached = np.maximum.accumulate(edge)
        return float(np.exp(np.interp(size, reached, np.log(years), right=np.inf)))

    return crossing(high), crossing(low)


def empirical_shares(fit: TailFit) -> Floats:
    """Return the observed chance of a larger value, for the exceedances from the largest down."""
    return np.arange(1, fit.n_exceedances + 1) / (fit.n + 1)


def exponential_quantiles(fit: TailFit, probability: Floats) -> Floats:
    """Return the quantiles of the best tail with shape 0, whose scale is the mean excess."""
    mean_excess = fit._sample.descending[: fit.n_exceedances].mean() - fit.threshold
    return fit.threshold - mean_excess * np.log1p(-probability)


def threshold_quantile(fit: TailFit) -> float:
    """Return the share of the signed data that lie below the threshold."""
    return fit.exceedance_rate if fit.tail == "lower" else 1 - fit.exceedance_rate
