"""How much clusters widen an interval.

To first order an estimate's error is a sum of one influence value for each observation. If storms
hold many of them, their sums over long blocks vary more than independent values would, and the
normal multiplier 1.96 gives way to t sqrt(V_blocks / V_independent). The blocks overlap and wrap
round, which is Bartlett's window (Newey and West, A Simple, Positive Semi-Definite,
Heteroskedasticity and Autocorrelation Consistent Covariance Matrix).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from evtwidgets.core.arguments import Floats, tail_share
from evtwidgets.core.inputs.series import CheckedSeries
from evtwidgets.core.uncertainty.intervals import Bounds, normal_multiplier

FULL_BLOCK, FEWEST_BLOCKS = 250, 10
_RUNG = 1.25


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


def bounds_at_each(
    bounds: Callable[[float], Bounds], value: Floats, multipliers: Floats, confidence: float
) -> Bounds:
    """Return profile bounds whose multiplier differs from one element to the next.

    Each multiplier needs a likelihood region of its own, too slow for a band that follows a drag.
    So regions are traced on a ladder, and the log of each end's reach per unit is interpolated.
    """
    plain = normal_multiplier(confidence)
    rung = np.log(multipliers / plain) / np.log(_RUNG)
    below, above = np.floor(rung).astype(int), np.ceil(rung).astype(int)
    reach = np.empty((2, 2, *np.shape(value)))
    for rung in np.union1d(below, above).tolist():
        found = np.abs(np.array(bounds(plain * _RUNG**rung)) - value)
        np.copyto(reach[0], found, where=below == rung)
        np.copyto(reach[1], found, where=above == rung)
    past = multipliers / (plain * _RUNG**below)
    weight = np.clip((past - 1) / (_RUNG - 1), 0, 1) * (above > below)
    between = past * reach[0] ** (1 - weight) * (reach[1] / _RUNG) ** weight
    opens_between = np.isinf(reach[1, 1]) & np.isfinite(reach[0, 1])
    for exact in np.unique(multipliers[opens_between]).tolist():
        np.copyto(between, np.abs(np.array(bounds(exact)) - value), where=multipliers == exact)
    return value - between[0], value + between[1]
