"""When a result is known to mislead. docs/calibration.md has the evidence on the intervals."""

import numpy as np
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Floats
from evtwidgets.core.clusters.extremal_index import by_intervals
from evtwidgets.core.errors import GRAVE, ReliabilityWarning, warn
from evtwidgets.core.gpd.estimate import OF_RATE, Quantity, TailEstimate
from evtwidgets.core.uncertainty.clustering import FULL_BLOCK, block_length
from evtwidgets.core.uncertainty.methods import INTERVALS

_LOPSIDED, _NOTABLY_WIDER = 1.4, 1.15
_FAR_BEYOND_THE_DATA = 4


def clustering_of(estimate: TailEstimate) -> str:
    """Say that the exceedances come in clusters, or return "" if chance can explain their gaps."""
    index = by_intervals(estimate.rows)
    # Without clusters the estimate of the index has a standard error near 1 / sqrt(k).
    if index >= min(0.8, 1 - 3.3 / np.sqrt(len(estimate.rows))):
        return ""
    tail = estimate.sample.tail
    return f"The {tail} tail's exceedances come in clusters (extremal index {index:.2f})"


def warn_if_too_short(estimate: TailEstimate, quantity: Quantity, method: str) -> None:
    if doubt := _of_clusters(estimate, method) or _of_shape(estimate, quantity, method):
        warn(ReliabilityWarning(doubt))


def _of_clusters(estimate: TailEstimate, method: str) -> str:
    if not INTERVALS[method].allows_for_clusters:
        clusters = clustering_of(estimate)
        return clusters and f"{clusters}, so the interval is too narrow. Use the robust interval."
    is_short = block_length(estimate.sample.series) < FULL_BLOCK / 2
    if is_short and estimate.spread.inflation(OF_RATE) > 2.5:
        return (
            f"{estimate.sample.n:,} observations hold too few storms to measure how they cluster, "
            "so the interval may still be too narrow. Use a longer period, or filter the "
            "volatility first."
        )
    return ""


def _of_shape(estimate: TailEstimate, quantity: Quantity, method: str) -> str:
    chosen = INTERVALS[method]
    if (chosen.follows_skew and chosen.allows_for_rate) or not estimate.estimator.has_likelihood:
        return ""
    value = quantity(*estimate.parameters)[..., 0]
    low, high = INTERVALS["profile"].bounds(estimate, quantity, 0.95, 0)
    if not chosen.follows_skew and np.any(high - value > _LOPSIDED * (value - low)):
        return (
            f"This far out, the {method.replace('-', ' ')} interval tends to stop short on the "
            "high side. Compare it with the robust interval."
        )
    least, most = INTERVALS["profile-rate"].bounds(estimate, quantity, 0.95, 0)
    if not chosen.allows_for_rate and np.any(most - least > _NOTABLY_WIDER * (high - low)):
        return (
            f"This near the threshold, the {method} interval is too narrow: it takes the share of "
            "exceedances as known. Use the robust or the profile-rate interval."
        )
    return ""


def warn_if_far_beyond(years: ArrayLike, observed: float, unit: str = "year") -> None:
    if (longest := float(np.max(years))) > _FAR_BEYOND_THE_DATA * observed:
        asked, held = (f"{float(f'{count:.3g}'):,.12g}" for count in (longest, observed))
        warn(
            ReliabilityWarning(
                f"A period of {asked} {unit}s is far beyond the {held} {unit}s of data. The result "
                "assumes that the model holds all the way out."
            )
        )


def warn_if_capped(ascending: Floats, floor: float) -> None:
    """Warn of a pile of sizes at the largest, as a price limit or a policy's cap makes."""
    top, width = ascending[-1], 0.02 * (ascending[-1] - floor)
    others = ascending[: np.searchsorted(ascending, top - width)]
    pile = len(ascending) - len(others)
    if pile < 2 or not len(others):
        return
    tied = np.count_nonzero(ascending >= top - 1e-7 * width)
    is_telling = pile >= 5 or tied >= 3 or (tied == 2 and np.diff(others).all())
    if is_telling and pile > 1.9 * np.count_nonzero(others >= others[-1] - width) + (tied < 2) * 3:
        warn(
            ReliabilityWarning(
                f"{pile:,} sizes pile up at the largest, {top:.4g}, as they do under a price limit "
                "or a cap. The true sizes were larger, so the fitted tail is too light. Use "
                "returns over several days, or uncapped values."
            ),
            GRAVE,
        )


def warn_if_irregular(shape: float, loglik: float, method: str) -> None:
    remedy = "Check the largest values, and use more of the data."
    if np.isinf(loglik):
        problem = "some observed values lie outside the fitted law"
    elif shape <= -0.5:
        problem = "the fit is irregular, and its standard errors and intervals do not hold"
    elif shape >= 1:
        problem = "the tail has no mean and no ES"
    elif shape >= 0.5 and method == "pwm":
        problem = "moments understate the tail: their shape stays below 1 even if there is no mean"
        remedy = "Fit with method='mle'."
    else:
        return
    warn(ReliabilityWarning(f"At shape {shape:.2f} {problem}. {remedy}"), GRAVE)
