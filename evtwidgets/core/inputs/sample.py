"""One tail of a series, turned so that large means extreme, and thresholds in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Floats, Tail, choice, finite, tail_sign, whole
from evtwidgets.core.errors import DataWarning, EvtError, FitError, warn
from evtwidgets.core.inputs.series import Data, returns_like

MIN_EXCEEDANCES = 5


@dataclass(frozen=True, eq=False)
class TailSample:
    """Sizes in time order: the data for the upper tail, their negatives for the lower."""

    sizes: Floats
    labels: pd.Index
    tail: Tail

    @property
    def n(self) -> int:
        return len(self.sizes)

    @cached_property
    def ranking(self) -> np.ndarray:
        """Positions from the largest size to the smallest."""
        return np.argsort(-self.sizes, kind="stable")

    @cached_property
    def descending(self) -> Floats:
        return self.sizes[self.ranking]

    @cached_property
    def n_positive(self) -> int:
        return self.count_above(0.0)

    def count_above(self, threshold: float) -> int:
        return int(np.count_nonzero(self.sizes > threshold))

    def threshold_for(self, k: int) -> float:
        """Return the (k+1)-th largest size."""
        k = whole("k", k)
        if k < self.n:
            threshold = float(np.partition(self.sizes, self.n - k - 1)[self.n - k - 1])
            if threshold >= 0:
                return abs(threshold)  # not -0.0
        raise FitError(
            f"k = {k:,} is more than the {self.tail} tail can give: it holds "
            f"{self.n_positive:,} of the {self.n:,} values, and one more than k is needed. "
            "Use a smaller k, or the other tail."
        )

    def default_k(self) -> int:
        """Return 5% of the sample, raised towards 50 values while that stays in the tail."""
        wanted = max(round(0.05 * self.n), min(50, self.n // 4), MIN_EXCEEDANCES)
        return max(1, min(wanted, self.n_positive - 1))

    def resolve_threshold(self, threshold: float | None, k: int | None) -> float:
        """Turn either way of giving a threshold into a size with enough values above it."""
        if threshold is not None and k is not None:
            raise EvtError("Give either threshold or k, not both.")
        if threshold is None:
            threshold = self.threshold_for(self.default_k() if k is None else k)
        threshold = float(finite("threshold", threshold))
        if threshold < 0:
            raise EvtError(
                f"A threshold is a positive size in its tail: write {-threshold:g}, not "
                f"{threshold:g}, and choose losses with tail='lower'."
            )
        count = self.count_above(threshold)
        if count < MIN_EXCEEDANCES:
            raise FitError(self._too_few(threshold, count))
        if k is not None and count < k:
            warn(DataWarning(f"Values tie at the threshold: {count:,} lie above it, not {k:,}."))
        return threshold

    def _too_few(self, threshold: float, count: int) -> str:
        if self.n_positive <= MIN_EXCEEDANCES:
            return (
                f"The {self.tail} tail holds only {self.n_positive} of the {self.n:,} values, too "
                "few for a fit. Use more data, or the other tail."
            )
        return (
            f"The threshold {threshold:g} leaves {count} of the values above it (the largest is "
            f"{self.sizes.max():.4g}), and a fit needs at least {MIN_EXCEEDANCES}. "
            "Lower the threshold."
        )


def default_tail(values: Floats) -> Tail:
    return "lower" if (values < 0).any() else "upper"


def tail_sample(data: Data, tail: Tail | None = None) -> TailSample:
    """Check the data and take one tail. A TailSample passes through, which saves the checks."""
    if isinstance(data, TailSample):
        return data
    choice("tail", tail, (*TAILS, None))
    values, labels, _ = returns_like(data)
    tail = tail or default_tail(values)
    sizes = tail_sign(tail) * values
    sizes.flags.writeable = False
    return TailSample(sizes, labels, tail)
