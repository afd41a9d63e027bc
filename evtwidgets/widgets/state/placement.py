"""Where the user put the threshold, and where that is on the data now on show."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.gpd.tail_fit import FEW_EXCEEDANCES
from evtwidgets.core.inputs.sample import TailSample

WAYS = ("threshold", "k", "percentile")


@dataclass(frozen=True)
class Threshold:
    """One threshold in its three forms. `way` is the form that the other two follow from."""

    threshold: float
    k: int
    percentile: float
    way: str

    @property
    def arguments(self) -> dict[str, Any]:
        """The threshold as an argument of `fit_gpd`."""
        return {"threshold": self.threshold} if self.way == "threshold" else {"k": self.k}


@dataclass(frozen=True, eq=False)
class Placement:
    """`sizes` are those it was chosen on, and None while they are still to come."""

    way: str
    value: float
    sizes: Floats | None = None
    percentile: float = 0.0

    def chosen_on(self, sample: TailSample) -> "Placement":
        percentile = _threshold(self.way, self.value, sample).percentile
        return replace(self, sizes=sample.sizes, percentile=percentile)


def locate(placement: Placement | None, sample: TailSample) -> Threshold:
    """Other sizes get the same percentile, or the default where that is of no use on them."""
    default = sample.default_k()
    if placement is None:
        return _threshold("k", default, sample)
    if placement.sizes is None or np.array_equal(placement.sizes, sample.sizes):
        return _threshold(placement.way, placement.value, sample)
    k = round(sample.n * (1 - placement.percentile / 100))
    is_usable = min(FEW_EXCEEDANCES, default) <= k < sample.n_positive
    return _threshold("k", k if is_usable else default, sample)


def _threshold(way: str, value: float, sample: TailSample) -> Threshold:
    if way == "threshold":
        threshold, k = value, sample.count_above(value)
    else:
        k = int(value) if way == "k" else round(sample.n * (1 - value / 100))
        threshold = max(0.0, float(sample.descending[min(k, sample.n - 1)]))
    percentile = value if way == "percentile" else max(0.0, 100 * (1 - k / sample.n))
    return Threshold(threshold, k, percentile, way)
