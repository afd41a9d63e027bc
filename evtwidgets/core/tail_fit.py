"""What every fitted tail offers: its exceedances, standard errors and intervals."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import PER_YEAR, Floats, choice, tail_share, whole
from evtwidgets.core.block_bootstrap import refits
from evtwidgets.core.contour import range_on_loop
from evtwidgets.core.errors import EvtError, EvtWarning, ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.gpd_model import GPDModel, tail_mean, tail_quantile
from evtwidgets.core.intervals import (
    Interval,
    delta_bounds,
    interval,
    likelihood_drop,
    normal_multiplier,
)
from evtwidgets.core.sample import TailSample
from evtwidgets.core.series import warn_if_year_differs

FEW_EXCEEDANCES = 25
INTERVALS = ("profile", "profile-rate", "delta", "block-bootstrap")
#: A function of shape, scale and exceedance rate that broadcasts over a last axis.
Quantity = Callable[..., Floats]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TailFit(GPDModel, ABC):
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
    _sample: TailSample
    _boundaries: dict[float, tuple[Floats, Floats]] = field(default_factory=dict, init=False)
    _resamples: dict[int, tuple[Floats, list[EvtWarning]]] = field(default_factory=dict, init=False)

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

    def shape_interval(
        self, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the shape."""
        return self._interval(
            lambda shape, *_: np.atleast_1d(shape), "shape", method, confidence, seed
        )

    def var_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the value at risk."""
        quantity = self._measure(tail_quantile, self._share(level))
        return self._interval(quantity, "VaR", method, confidence, seed)

    def es_interval(
        self, level: ArrayLike, *, method: str = "profile", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the expected shortfall; no upper end if shape 1 is plausible."""
        self.es(level)
        quantity = self._measure(tail_mean, self._share(level))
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
        quantity = self._measure(tail_quantile, self._yearly_share(years, per_year))
        return self._interval(quantity, "return level", method, confidence, seed)

    @abstractmethod
    def _parameter_covariance(self) -> Floats:
        """Return the covariance of shape and scale."""

    @abstractmethod
    def _trace_boundary(self, drop: float) -> tuple[Floats, Floats]:
        """Return shapes and scales round the loop where the log-likelihood is `drop` lower."""

    @abstractmethod
    def _refit(self, excesses: Floats) -> tuple[float, float]:
        """Return shape and scale for other excesses, NaN where there is no fit."""

    @cached_property
    def _covariance(self) -> Floats:
        covariance = np.zeros((3, 3))
        covariance[:2, :2] = self._parameter_covariance()
        covariance[2, 2] = self.exceedance_rate * (1 - self.exceedance_rate) / self.n
        return covariance

    def _year(self, per_year: float) -> float:
        warn_if_year_differs(self._sample.labels, per_year)
        return super()._year(per_year)

    def _measure(self, formula: Callable[..., Floats], share: Floats) -> Quantity:
        return lambda *parameters: formula(share[..., None], self.threshold, *parameters)

    def _profile_bounds(self, quantity: Quantity, drop: float) -> tuple[Floats, Floats]:
        if drop not in self._boundaries:
            self._boundaries[drop] = self._trace_boundary(drop)
        return range_on_loop(quantity(*self._boundaries[drop], self.exceedance_rate))

    def _with_rate(self, quantity: Quantity, confidence: float) -> tuple[Floats, Floats]:
        low, high = self._profile_bounds(quantity, likelihood_drop(confidence))
        margin = normal_multiplier(confidence) * np.sqrt(self._covariance[2, 2])
        rates = self.exceedance_rate * np.exp(np.array([-1, 0, 1]) * margin / self.exceedance_rate)
        fewer, value, more = (quantity(self.shape, self.scale, rate)[..., 0] for rate in rates)
        return value - np.hypot(value - low, value - fewer), value + np.hypot(
            high - value, more - value
        )

    def _bootstrap_bounds(self, quantity: Quantity, confidence: float, seed: int) -> Floats:
        miss = float(tail_share(confidence, "confidence")) / 2
        if seed not in self._resamples:
            with collect_warnings() as caught:
                fits = refits(
                    self._sample.sizes, self.threshold, self._refit, whole("seed", seed, 0)
                )
            self._resamples[seed] = fits, caught
        fits, caught = self._resamples[seed]
        for warning in caught:
            warn(warning)
        return np.quantile(quantity(*fits), [miss, 1 - miss], axis=-1, method="inverted_cdf")

    def _interval(
        self, quantity: Quantity, name: str, method: str, confidence: float, seed: int
    ) -> Interval:
        choice("method", method, INTERVALS)
        if method == "profile":
            low, high = self._profile_bounds(quantity, likelihood_drop(confidence))
        elif method == "profile-rate":
            low, high = self._with_rate(quantity, confidence)
        elif method == "block-bootstrap":
            low, high = self._bootstrap_bounds(quantity, confidence, seed)
        else:
            bounds = delta_bounds(quantity, self._parameters, self._covariance, confidence)
            low, high = (bound[..., 0] for bound in bounds)
        return interval(low, high, name)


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
