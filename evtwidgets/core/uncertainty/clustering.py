"""How much clusters widen an interval.

To first order an estimate's error is a sum of one influence value for each observation. If storms
hold many of them, their sums over long blocks vary more than independent values would, and the
normal multiplier 1.96 gives way to t sqrt(V_blocks / V_independent). The blocks overlap and wrap
round, which is Bartlett's window (Newey and West, A Simple, Positive Semi-Definite,
Heteroskedasticity and Autocorrelation Consistent Covariance Matrix).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from evtwidgets.core.arguments import Floats, tail_share
from evtwidgets.core.inputs.series import CheckedSeries
from evtwidgets.core.uncertainty.intervals import Bounds, normal_multiplier

FULL_BLOCK, FEWEST_BLOCKS = 250, 10


def block_length(series: CheckedSeries) -> int:
    """Return 250 observations, or a year of intraday ones, but at most a tenth of the data."""
    per_year = series.clock.per_year
    wanted = round(per_year) if per_year > 400 else FULL_BLOCK
    return max(1, min(wanted, len(series.values) // FEWEST_BLOCKS))


@dataclass(frozen=True)
class Spread:
    """The covariance of some sums of influence values: by blocks, and as if independent."""

    by_blocks: Floats
    independent: Floats
    blocks: float

    @classmethod
    def of(cls, influence: Floats, rows: np.ndarray, n: int, length: int) -> "Spread":
        """`influence` has a column for each of the `rows`, and is zero at the other n - k."""
        mean = influence.sum(axis=1) / n
        # A block's sum changes only where one of the rows enters or leaves it.
        changes = np.concatenate([rows - length + 1, rows + 1]) % n
        order = np.argsort(changes, kind="stable")
        last_block = influence @ ((rows + 1) % n < length) - length * mean
        steps = np.hstack([influence, -influence]).take(order, axis=1)
        sums = np.cumsum(np.hstack([last_block[:, None], steps]), axis=1)
        spans = np.diff(np.concatenate([[0], changes[order], [n]]))
        by_blocks = (sums * spans) @ sums.T / length * n / (n - length)
        return cls(by_blocks, influence @ influence.T - n * np.outer(mean, mean), n / length)

    def inflation(self, gradient: Floats) -> Floats:
        """Return V_blocks / V_independent of a quantity, from its gradient on the first axis."""
        blocks, single = (
            np.einsum("i...,ij,j...->...", gradient, matrix, gradient)
            for matrix in (self.by_blocks, self.independent)
        )
        return np.divide(blocks, single, out=np.ones_like(blocks), where=single > 0)

    def multiplier(self, gradient: Floats, confidence: float) -> Floats:
        """Return what takes the place of 1.96. It is never less."""
        t = -stdtrit(self.blocks - 1, tail_share(confidence, "confidence") / 2)
        widened = t * np.sqrt(np.maximum(self.inflation(gradient), 0))
        return np.maximum(widened, normal_multiplier(confidence))


def stretched(bounds: Bounds, value: Floats, below: Floats, above: Floats, is_size: bool) -> Bounds:
    """Stretch each side of an interval by its factor. A size shrinks on a log scale, to stay one.

    Cutting the likelihood deeper would cover as often, but its upper end runs away.
    """
    low, high = bounds
    with np.errstate(all="ignore"):
        by_ratio, by_step = value * (low / value) ** below, value - below * (value - low)
        is_endless = np.isinf(value)  # as an ES is from shape 1
        low = np.where(is_endless, low, np.where(is_size & (low > 0), by_ratio, by_step))
        return low, np.where(is_endless, high, value + above * (high - value))
