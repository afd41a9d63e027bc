"""One tail of a series, turned so that large means extreme, and thresholds in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import TAILS, Floats, Tail, choice, finite, tail_sign, whole
from evtwidgets.core.errors import MILD, DataWarning, EvtError, FitError, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import CheckedSeries, returns_like

MIN_EXCEEDANCES = 5


@dataclass(frozen=True, eq=False)
class TailSample:
    """Sizes in time order: the data for the upper tail, their negatives for the lower."""

    series: CheckedSeries
    tail: Tail

    @cached_property
    def sizes(self) -> Floats:
        sizes = tail_sign(self.tail) * self.series.values
        sizes.flags.writeable = False
        return sizes

    @property
    def labels(self) -> pd.Index:
        return self.series.labels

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
        """Return at least 5% of the sample, raised towards 50 values while that stays in the tail.

        It is rounded up, and takes in any values that tie with the last, so that the 95% VaR lies
        within the model.
        """
        wanted = max(math.ceil(self.n / 20), min(50, self.n // 4), MIN_EXCEEDANCES)
        if wanted >= self.n_positive:
            return max(1, self.n_positive - 1)
        last = np.partition(self.sizes, self.n - wanted)[self.n - wanted]
        with_ties = int(np.count_nonzero(self.sizes >= last))
        return with_ties if with_ties < self.n_positive else wanted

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
            warn(
                DataWarning(f"Values tie at the threshold: {count:,} lie above it, not {k:,}."),
                MILD,
            )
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


def tail_sample(data: Data, tail: Tail | None = None) -> TailSample:
    """Check the data and take one tail. A TailSample passes through, which saves the checks."""
    if isinstance(data, TailSample):
        return data
    choice("tail", tail, (*TAILS, None))
    series = returns_like(data)
    return TailSample(series, tail or tail_of(series))


def tail_of(series: CheckedSeries) -> Tail:
    """Return the tail for a call that names none, saying so where stray signs were overruled."""
    if series.natural_tail == "upper" and (strays := np.count_nonzero(series.values < 0)):
        warn(
            DataWarning(
                f"All but {strays:,} of the values are at or above zero, so they are taken as "
                "sizes, in the upper tail. Check the negative ones, or name the tail."
            )
        )
    return series.natural_tail


def warn_if_signed(size: ArrayLike, tail: Tail, least: float = 0) -> None:
    """Warn of a size below zero and below `least`, which is most likely a return with its sign."""
    if (smallest := finite("size", size).min()) < min(least, 0):
        noun = "loss" if tail == "lower" else "size"
        warn(
            DataWarning(
                f"Sizes are positive in either tail: for a {noun} of {-smallest:g}, write "
                f"{-smallest:g}, not {smallest:g}."
            )
        )
