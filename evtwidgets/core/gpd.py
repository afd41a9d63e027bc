"""Fitting the generalized Pareto distribution to the peaks over a threshold."""

import math
from dataclasses import dataclass

import numpy as np

from evtwidgets.core import gpd_likelihood
from evtwidgets.core.arguments import Floats, Tail, choice
from evtwidgets.core.errors import EvtError, FitError, ReliabilityWarning, warn
from evtwidgets.core.goodness import anderson_darling_test
from evtwidgets.core.hypothesis_test import TestResult
from evtwidgets.core.sample import tail_sample
from evtwidgets.core.series import Data
from evtwidgets.core.tail_fit import TailFit, require_likelihood, warn_if_few, warn_if_irregular


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GPDFit(TailFit):
    """The result of `fit_gpd`: a `GPDModel` with standard errors, intervals and a test of fit."""

    loglik: float
    method: str
    _excesses: Floats

    @property
    def scale_se(self) -> float:
        """The standard error of the scale."""
        return float(np.sqrt(self._covariance[1, 1]))

    def goodness_of_fit(self, *, seed: int = 0) -> TestResult:
        """Test whether the excesses follow a GPD, allowing for the estimated parameters.

        Parameters
        ----------
        seed : int
            For the parametric bootstrap, which replaces the limiting law below 50 exceedances
            or at a shape below -0.4.

        Returns
        -------
        TestResult
            The Anderson-Darling statistic and its p-value. A small p-value speaks against the GPD.

        References
        ----------
        Choulakian and Stephens, Goodness-of-Fit Tests for the Generalized Pareto Distribution.
        """
        require_likelihood(self.method, "The test of fit")
        return anderson_darling_test(self._excesses, self.shape, self.scale, seed)

    def __repr__(self) -> str:
        return (
            f"GPDFit({self.tail} tail, threshold={self.threshold:.4g}, "
            f"n_exceedances={self.n_exceedances}, shape={self.shape:.4f}, scale={self.scale:.4g})"
        )

    def _parameter_covariance(self) -> Floats:
        if self.method == "pwm":
            return _moment_covariance(self.shape, self.scale) / self.n_exceedances
        return gpd_likelihood.covariance(self._excesses, self.shape, self.scale)

    def _refit(self, excesses: Floats) -> tuple[float, float]:
        if self.method == "mle":
            return gpd_likelihood.maximize(excesses)
        return _moments(np.sort(excesses))

    def _trace_boundary(self, drop: float) -> tuple[Floats, Floats]:
        require_likelihood(self.method, "A profile interval")
        return gpd_likelihood.region_boundary(self._excesses, self.shape, self.scale, drop)


def fit_gpd(
    data: Data,
    threshold: float | None = None,
    *,
    k: int | None = None,
    tail: Tail | None = None,
    method: str = "mle",
) -> GPDFit:
    """Fit a generalized Pareto distribution to the excesses over a threshold.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns or sizes, in any unit.
    threshold : float, optional
        A positive size in the tail. Exceedances lie strictly above it.
    k : int, optional
        Instead of `threshold`: use the (k+1)-th largest size. With neither, k is 5% of the data,
        raised to 50 (at most a quarter of the data) in small samples.
    tail : {"lower", "upper"}, optional
        Losses or gains. Left out: the lower, or the upper for data with no negative value.
    method : {"mle", "pwm"}
        Maximum likelihood, or probability-weighted moments.

    Returns
    -------
    GPDFit

    Raises
    ------
    FitError
        With fewer than 5 exceedances, or when the likelihood has no maximum.

    Warns
    -----
    ReliabilityWarning
        With few or heavily tied exceedances, or a shape at which the theory is irregular.

    References
    ----------
    Coles, An Introduction to Statistical Modeling of Extreme Values, section 4.3.2.
    Hosking and Wallis, Parameter and Quantile Estimation for the Generalized Pareto Distribution.
    """
    choice("method", method, ("mle", "pwm"))
    sample = tail_sample(data, tail)
    threshold = sample.resolve_threshold(threshold, k)
    excesses = np.sort(sample.sizes[sample.sizes > threshold]) - threshold
    _check_ties(excesses)
    shape, scale = gpd_likelihood.maximize(excesses) if method == "mle" else _moments(excesses)
    if math.isnan(shape):
        raise FitError(
            f"The likelihood of these {len(excesses)} excesses has no maximum: they look cut off "
            "at their largest value (shape -1 or less). Lower the threshold, or fit with "
            "method='pwm'."
        )
    loglik = gpd_likelihood.loglik(excesses, shape, scale)
    warn_if_few(len(excesses))
    warn_if_irregular(shape, loglik)
    return GPDFit(
        shape=shape,
        scale=scale,
        threshold=threshold,
        exceedance_rate=len(excesses) / sample.n,
        tail=sample.tail,
        n_exceedances=len(excesses),
        loglik=loglik,
        method=method,
        _sample=sample,
        _excesses=excesses,
    )


def _check_ties(ascending: Floats) -> None:
    distinct = 1 + np.count_nonzero(np.diff(ascending) > 1e-9 * ascending[-1])
    ties = f"The {len(ascending):,} exceedances take only {distinct} different values"
    if distinct < 3:
        raise FitError(f"{ties}, too few for a fit. Lower the threshold or use unrounded data.")
    if distinct < len(ascending) / 4:
        warn(ReliabilityWarning(f"{ties}, which biases the fit. Use unrounded data if you can."))


def _moments(ascending: Floats) -> tuple[float, float]:
    k = len(ascending)
    mean = ascending.mean()
    weighted = (ascending * (1 - (np.arange(1, k + 1) - 0.35) / k)).mean()
    spread = mean - 2 * weighted
    if spread <= 0:
        raise FitError("The excesses are too alike for a fit by moments. Lower the threshold.")
    return float(2 - mean / spread), float(2 * mean * weighted / spread)


def _moment_covariance(shape: float, scale: float) -> Floats:
    """Hosking and Wallis's limit, whose k is minus our shape."""
    if shape >= 0.5:
        raise EvtError(
            "From shape 0.5 the moment estimates have no finite variance. Fit with method='mle'."
        )
    k = -shape
    of_shape = (1 + k) * (2 + k) ** 2 * (1 + k + 2 * k**2)
    of_scale = scale**2 * (7 + 18 * k + 11 * k**2 + 2 * k**3)
    cross = -scale * (2 + k) * (2 + 6 * k + 7 * k**2 + 2 * k**3)
    return np.array([[of_shape, cross], [cross, of_scale]]) / ((1 + 2 * k) * (3 + 2 * k))
