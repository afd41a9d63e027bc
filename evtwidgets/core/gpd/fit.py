"""Fitting the generalized Pareto distribution to the peaks over a threshold."""

import math
from dataclasses import dataclass

import numpy as np

from evtwidgets.core.arguments import Floats, Tail, choice, whole
from evtwidgets.core.clusters.extremal_index import peak_rows
from evtwidgets.core.errors import FitError, ReliabilityWarning, warn
from evtwidgets.core.gpd import likelihood
from evtwidgets.core.gpd.estimate import TailEstimate
from evtwidgets.core.gpd.estimators import ESTIMATORS
from evtwidgets.core.gpd.goodness import anderson_darling_test
from evtwidgets.core.gpd.tail_fit import TailFit, fields_from, warn_if_few
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES, tail_sample
from evtwidgets.core.uncertainty.doubts import warn_if_capped, warn_if_irregular
from evtwidgets.core.uncertainty.hypothesis_test import TestResult
from evtwidgets.core.uncertainty.intervals import needs_likelihood


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GPDFit(TailFit):
    """The result of `fit_gpd`: a `GPDModel` with standard errors, intervals and a test of fit."""

    loglik: float
    method: str

    @property
    def scale_se(self) -> float:
        """The standard error of the scale."""
        return float(np.sqrt(self._estimate.covariance[1, 1]))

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
        if self.method != "mle":
            raise needs_likelihood("The test of fit")
        return anderson_darling_test(np.sort(self._estimate.excesses), self.shape, self.scale, seed)

    def __repr__(self) -> str:
        peaks = "" if self._estimate.run is None else f"decluster={self._estimate.run}, "
        return (
            f"GPDFit({self.tail} tail, {peaks}threshold={self.threshold:.4g}, "
            f"n_exceedances={self.n_exceedances}, shape={self.shape:.4f}, scale={self.scale:.4g})"
        )


def fit_gpd(
    data: Data,
    threshold: float | None = None,
    *,
    k: int | None = None,
    tail: Tail | None = None,
    method: str = "mle",
    decluster: int | None = None,
    per_year: float | None = None,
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
        rounded up, and raised to 50 (at most a quarter of the data) in small samples.
    tail : {"lower", "upper"}, optional
        Losses or gains. Left out: the lower, or the upper for sizes such as claims, of which
        hardly any is negative.
    method : {"mle", "pwm"}
        Maximum likelihood, or probability-weighted moments.
    decluster : int, optional
        Count storms, not days: fit only the peak of each cluster, at the clusters' own rate. This
        many observations in a row at or below the threshold end a cluster. `k` still places the
        threshold among all days, and `n_exceedances` counts the peaks.
    per_year : float, optional
        Observations in a year. By default the dates say.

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
        With few or heavily tied exceedances, a pile of them at a limit, or a shape at which
        the theory is irregular.

    References
    ----------
    Coles, An Introduction to Statistical Modeling of Extreme Values, sections 4.3.2 and 5.3.
    Hosking and Wallis, Parameter and Quantile Estimation for the Generalized Pareto Distribution.
    """
    choice("method", method, ESTIMATORS)
    sample = tail_sample(data, tail)
    threshold = sample.resolve_threshold(threshold, k)
    run = None if decluster is None else whole("decluster", decluster)
    rows, estimator = peak_rows(sample.sizes, threshold, run, sample.series), ESTIMATORS[method]
    if len(rows) < MIN_EXCEEDANCES:
        raise FitError(
            f"A run of {run} joins the exceedances into {len(rows)} clusters, and a fit needs "
            f"{MIN_EXCEEDANCES}. Use a smaller decluster, or another threshold."
        )
    excesses = np.sort(sample.sizes[rows]) - threshold
    _check_ties(excesses)
    warn_if_capped(excesses + threshold, threshold)
    shape, scale = estimator.solve(excesses)
    if math.isnan(shape):
        raise FitError(
            f"The likelihood of these {len(excesses)} excesses has no maximum: they look cut off "
            "at their largest value, as under a price limit (shape -1 or less). Lower the "
            "threshold, or fit with method='pwm'."
        )
    loglik = likelihood.loglik(excesses, shape, scale)
    warn_if_few(len(excesses))
    warn_if_irregular(shape, loglik, method)
    estimate = TailEstimate(sample, threshold, rows, estimator, shape, scale, run)
    return GPDFit(**fields_from(estimate, per_year), loglik=loglik, method=method)


def _check_ties(ascending: Floats) -> None:
    distinct = 1 + np.count_nonzero(np.diff(ascending) > 1e-9 * ascending[-1])
    ties = f"The {len(ascending):,} exceedances take only {distinct} different values"
    if distinct < 3:
        raise FitError(f"{ties}, too few for a fit. Lower the threshold or use unrounded data.")
    if distinct < len(ascending) / 4:
        warn(ReliabilityWarning(f"{ties}, which biases the fit. Use unrounded data if you can."))
