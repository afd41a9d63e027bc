"""A tail's estimate with the evidence behind it: what intervals and plots work from."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import EvtWarning, collect_warnings, warn
from evtwidgets.core.gpd.estimators import Estimator
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.uncertainty.contour import range_on_loop

T = TypeVar("T")
#: A function of shape, scale and exceedance rate that broadcasts over a last axis.
Quantity: TypeAlias = Callable[..., Floats]


@dataclass(frozen=True, eq=False)
class TailEstimate:
    """`rows` are the positions in the sample of the sizes that were fitted, oldest first."""

    sample: TailSample
    threshold: float
    rows: np.ndarray
    estimator: Estimator
    shape: float
    scale: float
    _kept: dict[Hashable, tuple[Any, list[EvtWarning]]] = field(default_factory=dict, init=False)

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

    def measure(self, formula: Callable[..., Floats], share: Floats) -> Quantity:
        """Return `tail_quantile` or `tail_mean` at these shares, as a Quantity."""
        return lambda *parameters: formula(share[..., None], self.threshold, *parameters)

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
            with collect_warnings() as caught:
                self._kept[key] = work(), caught
        result, caught = self._kept[key]
        for warning in caught:
            warn(warning)
        return result


def shape_of(shape: Floats, *_: Floats) -> Floats:
    """The shape itself, as a Quantity."""
    return np.atleast_1d(shape)
