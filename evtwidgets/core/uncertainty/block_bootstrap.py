"""Refitting a tail to resamples that keep neighbouring days together."""

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import FitError, ReliabilityWarning, warn
from evtwidgets.core.gpd.estimate import TailEstimate
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES
from evtwidgets.core.uncertainty.clustering import block_length

RESAMPLES = 399


def refits(estimate: TailEstimate, seed: int) -> Floats:
    """Return shapes, scales and exceedance rates of resamples, at a fixed threshold.

    This is Politis and Romano's circular block bootstrap. A block is a trading year, long enough
    to hold a crisis, or a tenth of the data if that is less.
    """
    n, days, length = estimate.sample.n, estimate.rows, block_length(estimate.sample.series)
    starts = np.random.default_rng(seed).integers(n, size=(RESAMPLES, round(n / length)))
    excesses, twice = np.tile(estimate.excesses, 2), np.concatenate([days, days + n])
    fits: list[tuple[float, ...]] = []
    for first, stop in zip(*np.searchsorted(twice, [starts, starts + length]), strict=True):
        counts = stop - first
        rows = np.arange(counts.sum()) + np.repeat(stop - np.cumsum(counts), counts)
        if len(rows) >= MIN_EXCEEDANCES:
            fits.append(
                (*estimate.estimator.solve(excesses[rows]), len(rows) / (length * len(first)))
            )
    return usable(fits)


def usable(refitted: list[tuple[float, ...]]) -> Floats:
    """Return a column for each resample that has a fit, and say how many have none."""
    fits = np.array([fit for fit in refitted if np.isfinite(fit[0])])
    failed = f"{RESAMPLES - len(fits)} of {RESAMPLES} resamples could not be fitted"
    if len(fits) < RESAMPLES / 2:
        raise FitError(f"{failed}. Lower the threshold, or use the robust interval.")
    if len(fits) < RESAMPLES:
        warn(ReliabilityWarning(f"{failed}, and are left out. A lower threshold would avoid that."))
    return fits.T
