"""A tail's estimate with the evidence behind it: what intervals and plots work from."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.clusters.extremal_index import peak_rows
from evtwidgets.core.gpd.estimators import Estimator
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES, TailSample
from evtwidgets.core.outcome import Outcome
from evtwidgets.core.uncertainty.clustering import Spread, block_length
from evtwidgets.core.uncertainty.contour import range_on_loop

T = TypeVar("T")
#: A function of shape, scale, exceedance rate and, optionally, another threshold. It broadcasts
#: over a last axis.
Quantity: TypeAlias = Callable[..., Floats]
#: The gradient of the exceedance rate itself, by shape, scale and rate.
OF_RATE = np.array([0.0, 0, 1])


@dataclass(frozen=True, eq=False)
class TailEstimate:
    """`rows` are the positions in the sample of the sizes that were fitted, oldest first.

    With a `run`, those are the peaks of clusters that so many calm observations end.
    """

    sample: TailSample
    threshold: float
    rows: np.ndarray
    estimator: Estimator
    shape: float
    scale: float
    run: int | None = None
    _kept: dict[Hashable, Outcome[Any]] = field(default_factory=dict, init=False)

    @cached_property
    def excesses(self) -> Floats:
        return self.sample.sizes[self.rows] - self.threshold

    @property
    def rate(self) -> float:
        return len(self.rows) / self.sample.n

    @property
    def parameters(self) -> tuple[float, float, float]:
        return self.shape, self.scale, self.rate

    @cached_property
    def covariance(self) -> Floats:
        """Of the three parameters, for independent data."""
        covariance = np.zeros((3, 3))
        covariance[:2, :2] = self.estimator.covariance(self.excesses, self.shape, self.scale)
        covariance[2, 2] = self.rate * (1 - self.rate) / self.sample.n
        return covariance

    @cached_property
    def spread(self) -> Spread:
        """Of the three parameters, as the data's own blocks show it."""
        n, of_tail = self.sample.n, self.estimator.influence(self.excesses, self.shape, self.scale)
        influence = np.vstack([of_tail, np.full(len(self.rows), 1 / n)])
        return Spread.of(influence, self.rows, n, block_length(self.sample.series))

    def measure(self, formula: Callable[..., Floats], share: Floats) -> Quantity:
        """Return `tail_quantile` or `tail_mean` at these shares, as a Quantity."""

        def quantity(shape: Any, scale: Any, rate: Any, threshold: Any = self.threshold) -> Floats:
            return formula(share[..., None], threshold, shape, scale, rate)

        return quantity

    def refit(self, sizes: Floats) -> tuple[float, float, float, float]:
        """Return a Quantity's arguments for other sizes, with as many exceedances as here."""
        beyond = len(sizes) - self.sample.count_above(self.threshold)
        threshold = float(np.partition(sizes, beyond - 1)[beyond - 1]) if beyond else self.threshold
        rows = peak_rows(sizes, threshold, self.run, self.sample.series)
        if len(rows) < MIN_EXCEEDANCES or threshold <= 0 < self.threshold:
            return math.nan, math.nan, math.nan, math.nan
        shape, scale = self.estimator.above(threshold).solve(sizes[rows] - threshold)
        return shape, scale, len(rows) / len(sizes), threshold

    def profile_bounds(self, quantity: Quantity, drop: float) -> tuple[Floats, Floats]:
        """Return the quantity's range where the log-likelihood is within `drop` of its peak."""
        loop = self.keep(
            ("boundary", drop),
            lambda: self.estimator.boundary(self.excesses, self.shape, self.scale, drop),
        )
        return range_on_loop(quantity(*loop, self.rate))

    def keep(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do work that serves many intervals only once, and repeat its warnings each time."""
        if key not in self._kept:
            self._kept[key] = Outcome.of(work)
        return self._kept[key].replay()


def shape_of(shape: Floats, *_: Floats) -> Floats:
    """The shape itself, as a Quantity."""
    return np.atleast_1d(shape)
