"""Fitting the generalized extreme value law to block maxima."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from evtwidgets.core.arguments import Floats, Numbers, Tail, choice
from evtwidgets.core.errors import EvtError, FitError, ReliabilityWarning, warn
from evtwidgets.core.gev import moments
from evtwidgets.core.gev.blocks import Block, Blocks, split, warn_of_partial_blocks
from evtwidgets.core.gev.model import GEVModel, gev_quantile
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import warn_if_signed
from evtwidgets.core.outcome import Outcome
from evtwidgets.core.tables import number, span, table_html, with_unit
from evtwidgets.core.uncertainty.clustering import FEWEST_BLOCKS, Spread, stretched
from evtwidgets.core.uncertainty.doubts import warn_if_capped, warn_if_far_beyond, warn_if_irregular
from evtwidgets.core.uncertainty.hypothesis_test import TestResult
from evtwidgets.core.uncertainty.intervals import (
    Bounds,
    Interval,
    delta_bounds,
    gradient_of,
    interval,
    needs_likelihood,
    nested_curve,
    normal_multiplier,
    periods_at,
)

_FEWEST_BLOCKS, _FEW_BLOCKS = 5, 20


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class GEVFit(GEVModel):
    """The result of `fit_gev`: a `GEVModel` with its maxima, standard errors and intervals.

    An interval's `method` is "profile", "delta" or "robust". One storm can fill several short
    blocks, so "robust" widens the profile interval by how the maxima of a year move together. For
    yearly or undated maxima it is the profile interval, and for a fit by moments it widens "delta".
    """

    loglik: float
    method: str
    family: str
    _blocks: Blocks

    @property
    def n_blocks(self) -> int:
        return len(self._blocks.table)

    @property
    def maxima(self) -> pd.Series:
        """The maxima that were fitted, by block."""
        return self._blocks.table["maximum"].copy()

    @property
    def location_se(self) -> float:
        return float(np.sqrt(self._covariance[0, 0]))

    @property
    def scale_se(self) -> float:
        return float(np.sqrt(self._covariance[1, 1]))

    @property
    def shape_se(self) -> float:
        return float(np.sqrt(self._covariance[2, 2]))

    def record_probability(self) -> float:
        """Return the probability that the next block's maximum exceeds all so far."""
        return float(self.tail_probability(self.maxima.max()))

    def gumbel_test(self) -> TestResult:
        """Test shape 0 by the likelihood ratio, chi-square with one degree of freedom."""
        if (self.method, self.family) != ("mle", "gev"):
            raise EvtError("This test needs the full model: fit with method='mle', family='gev'.")
        restricted = self._blocks.likelihood.at(*self._blocks.likelihood.best_with(0.0))
        statistic = max(2 * (self.loglik - restricted), 0.0)
        pvalue = float(chdtrc(1, statistic))
        # Hosking's small-sample correction (Testing Whether the Shape Parameter Is Zero).
        if pvalue < 0.05 < chdtrc(1, statistic * (1 - 2.8 / self.n_blocks)):
            warn(
                ReliabilityWarning(
                    f"With {self.n_blocks} maxima the test of Gumbel rejects too readily, and "
                    "this rejection is marginal. Check it with shorter blocks."
                )
            )
        return TestResult(statistic, pvalue, "likelihood ratio")

    def tail_probability(self, size: ArrayLike) -> Numbers:
        """Return the probability that one block's maximum exceeds `size`, a positive size."""
        warn_if_signed(size, self.tail, least=self.maxima.min())
        return super().tail_probability(size)

    def shape_interval(self, *, method: str = "robust", confidence: float = 0.95) -> Interval:
        """Return (low, high) for the shape."""
        bounds = self._bounds(lambda *fitted: np.atleast_2d(fitted[2]), method, confidence)
        return interval(*bounds, "shape")

    def return_level_interval(
        self, years: ArrayLike, *, method: str = "robust", confidence: float = 0.95
    ) -> Interval:
        """Return (low, high) for the return level."""
        bounds = self._bounds(_level(self._probability(years)), method, confidence)
        return interval(*bounds, "return level")

    def return_period_interval(
        self, size: ArrayLike, *, method: str = "robust", confidence: float = 0.95
    ) -> Interval:
        """Return (low, high) in years: the periods whose level's interval holds `size`."""
        self.tail_probability(size)

        def band(years: Floats) -> Bounds:
            return self._bounds(_level(1 - 1 / (years * self.blocks_per_year)), method, confidence)

        return periods_at(size, band, 1.001 / self.blocks_per_year)

    def __repr__(self) -> str:
        return (
            f"GEVFit({self.tail} tail, n_blocks={self.n_blocks}, location={self.location:.4g}, "
            f"scale={self.scale:.4g}, shape={self.shape:.4f})"
        )

    def _repr_html_(self) -> str:
        unit = self._blocks.call.series.measure.unit
        ends = Outcome.of(self.shape_interval).value or (np.nan, np.nan)
        rows = {
            "Blocks": self.n_blocks,
            "Partial ones among them": int(self._blocks.table["partial"].sum()),
            "Location μ": with_unit(self.location, unit),
            "Scale σ": with_unit(self.scale, unit),
            "Shape ξ": self.shape,
            "Its 95% interval": span(*map(number, ends)),
        }
        return table_html(f"GEVFit, {self.tail} tail", rows)

    def _chance_of(self, size: ArrayLike) -> Numbers:
        return self.tail_probability(size)

    def _probability(self, years: ArrayLike) -> Floats:
        probability = super()._probability(years)
        time = "year" if self._blocks.per_year else "block"
        warn_if_far_beyond(years, self.n_blocks / self.blocks_per_year, time)
        return probability

    def _bounds(self, quantity: Callable[..., Floats], method: str, confidence: float) -> Bounds:
        choice("method", method, ("robust", "profile", "delta"))
        if method == "profile" and self.method != "mle":
            raise needs_likelihood("A profile interval")

        def bounds(multiplier: float) -> Bounds:
            if method != "delta" and self.method == "mle":
                drop, is_free = multiplier**2 / 2, self.family == "gev"
                return self._blocks.likelihood.profile_bounds(quantity, self.shape, drop, is_free)
            low, high = delta_bounds(quantity, self._parameters, self._covariance, multiplier)
            return low[..., 0, 0], high[..., 0, 0]

        together = min(round(self.blocks_per_year), self.n_blocks // FEWEST_BLOCKS)
        if method != "robust" or together < 2:
            return bounds(normal_multiplier(confidence))
        influence = self._blocks.likelihood.influence(self._parameters, self._covariance)
        spread = Spread.of(influence, np.arange(self.n_blocks), self.n_blocks, together)
        gradient = gradient_of(quantity, self._parameters, self._covariance)[..., 0, 0]
        value = quantity(*self._parameters)[..., 0, 0]
        plain = normal_multiplier(confidence)
        stretch = spread.multiplier(gradient, confidence) / plain
        return stretched(bounds(plain), value, stretch, stretch, is_size=bool(gradient[0].any()))

    @cached_property
    def _covariance(self) -> Floats:
        if self.method == "pwm":
            return moments.covariance(self._parameters, self.n_blocks, self.family == "gev")
        return self._blocks.likelihood.covariance(self._parameters, self.family == "gev")


def blocks_of(fit: GEVFit) -> Blocks:
    """Return the blocks behind a fit, with the date and size of each."""
    return fit._blocks  # noqa: SLF001


def return_level_profile(fit: GEVFit, years: float) -> tuple[Floats, Floats]:
    likelihood, peak = blocks_of(fit).likelihood, fit.return_level(years)
    level = _level(1 - 1 / np.array(years * fit.blocks_per_year))
    return nested_curve(
        peak, lambda drop: likelihood.profile_bounds(level, fit.shape, drop, fit.family == "gev")
    )


def _level(probability: Floats) -> Callable[..., Floats]:
    return lambda *parameters: gev_quantile(probability[..., None, None], *parameters)


def fit_gev(
    data: Data,
    block: Block = "year",
    *,
    tail: Tail | None = None,
    method: str = "mle",
    family: str = "gev",
    drop_partial: bool = False,
    per_year: float | None = None,
) -> GEVFit:
    """Fit a generalized extreme value law to block maxima.

    Parameters
    ----------
    data, block, tail, drop_partial
        As for `block_maxima`. With `block=None` the data are maxima already, and are taken as
        the upper tail unless nearly all are negative.
    method : {"mle", "pwm"}
        Maximum likelihood, or probability-weighted moments.
    family : {"gev", "gumbel"}
        "gumbel" holds the shape at 0.
    per_year : float, optional
        Observations in a year, which turns blocks of a fixed length, or given maxima, into years.
        By default the dates say.

    Returns
    -------
    GEVFit
        Its return periods are in years, or in blocks with neither dates nor `per_year`. Blocks
        in which nothing came count towards the years, and long gaps in the record do not.

    Raises
    ------
    FitError
        With fewer than 5 blocks, or when the likelihood has no maximum.

    References
    ----------
    Coles, An Introduction to Statistical Modeling of Extreme Values, section 3.3.
    Hosking, Wallis and Wood, Estimation of the Generalized Extreme-Value Distribution by the
    Method of Probability-Weighted Moments.
    """
    choice("method", method, ("mle", "pwm"))
    choice("family", family, ("gev", "gumbel"))
    blocks = split(data, block, tail, drop_partial, per_year)
    warn_of_partial_blocks(blocks.table)
    maxima = blocks.table["maximum"].to_numpy()
    _check_enough(maxima)
    warn_if_capped(np.sort(maxima), maxima.min())
    likelihood = blocks.likelihood
    if method == "pwm":
        location, scale, shape = moments.estimate(maxima, family == "gev")
    elif (best := likelihood.best_shape() if family == "gev" else 0.0) is not None:
        location, scale, shape = likelihood.best_with(best)
    else:
        raise FitError(
            f"The likelihood of these {len(maxima)} maxima has no peak. Use shorter blocks, or "
            "fit with method='pwm' or family='gumbel'."
        )
    loglik = likelihood.at(location, scale, shape)
    warn_if_irregular(shape, loglik, method)
    return GEVFit(
        location=location,
        scale=scale,
        shape=shape,
        blocks_per_year=blocks.per_year or 1,
        tail=blocks.tail,
        loglik=loglik,
        method=method,
        family=family,
        _blocks=blocks,
    )


def _check_enough(maxima: Floats) -> None:
    distinct, remedy = len(np.unique(maxima)), "Use shorter blocks or more data."
    if distinct < _FEWEST_BLOCKS:
        raise FitError(f"A fit needs {_FEWEST_BLOCKS} different maxima, not {distinct}. {remedy}")
    if len(maxima) < _FEW_BLOCKS:
        warn(
            ReliabilityWarning(f"With only {len(maxima)} maxima the estimates are rough. {remedy}")
        )
