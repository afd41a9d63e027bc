"""What every fitted tail offers: its exceedances, standard errors and intervals."""

from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Floats, Numbers, choice, positive, whole
from evtwidgets.core.errors import ReliabilityWarning, warn
from evtwidgets.core.gpd.estimate import Quantity, TailEstimate, shape_of
from evtwidgets.core.gpd.model import GPDModel, tail_mean, tail_quantile
from evtwidgets.core.inputs.call import Call
from evtwidgets.core.inputs.clock import Clock
from evtwidgets.core.outcome import Outcome
from evtwidgets.core.tables import number, span, table_html, with_unit
from evtwidgets.core.uncertainty.doubts import clustering_of, warn_if_far_beyond, warn_if_too_short
from evtwidgets.core.uncertainty.intervals import Bounds, Interval, interval, periods_at
from evtwidgets.core.uncertainty.methods import INTERVALS

FEW_EXCEEDANCES = 25


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TailFit(GPDModel):
    """A GPD tail estimated from data.

    Every interval takes `confidence`, and one of these as `method`:

    - "robust", the default, is "profile-rate" widened for the clustering that the data show. It
      compares the estimate's influence values, summed over blocks of 250 days, with independent
      ones. Under 2,500 observations the blocks are a tenth of the data, and see less.
    - "cautious" also covers the refits to histories that a GARCH model of the data writes, drawn
      with `seed`. It is slower and wider, and allows for storms worse than any on record.
    - "profile" inverts the likelihood-ratio test with the exceedance rate held fixed, as R's evd
      does. It follows the likelihood's skew, and assumes independent data.
    - "profile-rate" widens each side of that for the binomial error of the rate, in quadrature.
      The difference matters near the threshold.
    - "delta" is symmetric, and includes the rate's error (Coles, An Introduction to Statistical
      Modeling of Extreme Values, section 4.3.3).
    - "block-bootstrap" takes percentiles of refits to resampled blocks of days, drawn with `seed`.

    `per_year` is the number of observations in a year: the one given to the fit, or else what the
    dates say, or else 250, of which a result in years warns.
    """

    n_exceedances: int
    _estimate: TailEstimate
    _given_year: float | None = None

    def _per_year(self) -> float:
        return self._clock.per_year

    # Not stored, because reading the dates takes longer than the fit.
    per_year: float = field(init=False, default=cast(float, property(_per_year)))

    def __post_init__(self) -> None:
        if self._given_year is not None:
            positive("per_year", self._given_year)

    @property
    def n(self) -> int:
        """The number of observations, in the tail or not."""
        return self._estimate.sample.n

    @property
    def exceedances(self) -> pd.Series:
        """The sizes that were fitted, with their dates, oldest first."""
        sample, rows = self._estimate.sample, self._estimate.rows
        return pd.Series(sample.sizes[rows], index=sample.labels[rows], name="size")

    @property
    def shape_se(self) -> float:
        """The standard error of the shape."""
        return float(np.sqrt(self._estimate.covariance[0, 0]))

    def shape_interval(
        self, *, method: str = "robust", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the shape."""
        return self._interval(shape_of, "shape", method, confidence, seed)

    def var_interval(
        self, level: ArrayLike, *, method: str = "robust", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the value at risk."""
        quantity = self._estimate.measure(tail_quantile, self._share(level))
        return self._interval(quantity, "VaR", method, confidence, seed)

    def es_interval(
        self, level: ArrayLike, *, method: str = "robust", confidence: float = 0.95, seed: int = 0
    ) -> Interval:
        """Return (low, high) for the expected shortfall; no upper end if shape 1 is plausible."""
        self.es(level)
        quantity = self._estimate.measure(tail_mean, self._share(level))
        return self._interval(quantity, "ES", method, confidence, seed)

    def return_level_interval(
        self,
        years: ArrayLike,
        *,
        method: str = "robust",
        confidence: float = 0.95,
        seed: int = 0,
        per_year: float | None = None,
    ) -> Interval:
        """Return (low, high) for the size exceeded once in `years`."""
        quantity = self._estimate.measure(tail_quantile, self._yearly_share(years, per_year))
        return self._interval(quantity, "return level", method, confidence, seed)

    def return_period_interval(
        self,
        size: ArrayLike,
        *,
        method: str = "robust",
        confidence: float = 0.95,
        seed: int = 0,
        per_year: float | None = None,
    ) -> Interval:
        """Return (low, high) in years: the periods whose level's interval holds `size`."""
        year, estimate = self._year(per_year), self._estimate
        choice("method", method, INTERVALS)
        if (share := np.asarray(self.tail_probability(size))).all():
            warn_if_too_short(estimate, estimate.measure(tail_quantile, share), method)

        def band(years: Floats) -> Bounds:
            quantity = estimate.measure(tail_quantile, 1 / (years * year))
            return INTERVALS[method].bounds(estimate, quantity, confidence, whole("seed", seed, 0))

        # The threshold's own period is uncertain too, so the band starts below it.
        return periods_at(size, band, 1 / (min(1, 5 * self.exceedance_rate) * year))

    def chance_within(
        self, size: ArrayLike, years: ArrayLike, *, per_year: float | None = None
    ) -> Numbers:
        """Return the chance of at least one observation above `size` in so many years.

        Clusters make it smaller than independent days would, so fit them with `decluster`.
        """
        if self._estimate.run is None and (clusters := clustering_of(self._estimate)):
            advice = "so this chance is too high. Count storms, with fit_gpd(..., decluster=5)."
            warn(ReliabilityWarning(f"{clusters}, {advice}"))
        return super().chance_within(size, years, per_year=per_year)

    def _repr_html_(self) -> str:
        unit, run = self._estimate.sample.series.measure.unit, self._estimate.run
        ends = Outcome.of(self.shape_interval).value or (np.nan, np.nan)
        rows = {
            "Threshold": with_unit(self.threshold, unit),
            "Exceedances" if run is None else "Storms": f"{self.n_exceedances:,} in {self.n:,}",
            "Scale σ": with_unit(self.scale, unit),
            "Shape ξ": self.shape,
            "Its 95% interval": span(*map(number, ends)),
        }
        return table_html(f"{type(self).__name__}, {self.tail} tail", rows)

    @property
    def _clock(self) -> Clock:
        return self._estimate.sample.series.clock.overridden(self._given_year)

    def _year(self, per_year: float | None) -> float:
        return self._clock.overridden(per_year).year()

    def _share(self, level: ArrayLike) -> Floats:
        if self._estimate.run is not None:
            warn(
                ReliabilityWarning(
                    "This fit counts only the peak of each cluster, so its VaR and ES leave out "
                    "the other bad days and are too low. Fit without decluster for those."
                )
            )
        return super()._share(level)

    def _yearly_share(self, years: ArrayLike, per_year: float | None) -> Floats:
        year = self._year(per_year)
        share = super()._yearly_share(years, year)
        warn_if_far_beyond(years, self.n / year)
        return share

    def _interval(
        self, quantity: Quantity, name: str, method: str, confidence: float, seed: int
    ) -> Interval:
        choice("method", method, INTERVALS)
        ends = INTERVALS[method].bounds(
            self._estimate, quantity, confidence, whole("seed", seed, 0)
        )
        warn_if_too_short(self._estimate, quantity, method)
        return interval(*ends, name)


def fields_from(estimate: TailEstimate, per_year: float | None) -> dict[str, Any]:
    """Return the arguments that make a TailFit of an estimate."""
    return {
        "shape": estimate.shape,
        "scale": estimate.scale,
        "threshold": estimate.threshold,
        "exceedance_rate": estimate.rate,
        "tail": estimate.sample.tail,
        "n_exceedances": len(estimate.rows),
        "_estimate": estimate,
        "_given_year": per_year,
    }


def estimate_of(fit: TailFit) -> TailEstimate:
    """Return the package's own view of a fit, which the fit's public names leave out."""
    return fit._estimate  # noqa: SLF001


def call_of_fit(fit: TailFit) -> Call:
    """Return the data and the arguments that give a fit's exceedances again."""
    estimate, year = estimate_of(fit), fit._given_year  # noqa: SLF001
    options = {"threshold": fit.threshold, "tail": fit.tail, "decluster": estimate.run}
    return Call(estimate.sample.series, options | {"per_year": year})


def warn_if_few(count: int) -> None:
    if count < FEW_EXCEEDANCES:
        warn(
            ReliabilityWarning(
                f"With only {count} exceedances the estimates and their intervals are rough. "
                "Lower the threshold or use more data."
            )
        )
