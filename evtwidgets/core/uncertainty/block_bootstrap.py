"""Refitting a tail to resamples that keep neighbouring days together."""

from collections.abc import Callable

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import FitError, ReliabilityWarning, warn
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES

RESAMPLES = 399
_LONGEST_BLOCK, _FEWEST_BLOCKS = 250, 10


def refits(
    sizes: Floats, threshold: float, refit: Callable[[Floats], tuple[float, float]], seed: int
) -> Floats:
    """Return shapes, scales and exceedance rates of resamples, at a fixed threshold.

    This is Politis and Romano's circular block bootstrap. A block is a trading year, long enough
    to hold a crisis, or a tenth of the data if that is less.
    """
    n, days = len(sizes), np.flatnonzero(sizes > threshold)
    length = max(1, min(_LONGEST_BLOCK, n // _FEWEST_BLOCKS))
    starts = np.random.default_rng(seed).integers(n, size=(RESAMPLES, round(n / length)))
    excesses, twice = np.tile(sizes[days] - threshold, 2), np.concatenate([days, days + n])
    fits = []
    for first, stop in zip(*np.searchsorted(twice, [starts, starts + length]), strict=True):
        counts = stop - first
        rows = np.arange(counts.sum()) + np.repeat(stop - np.cumsum(counts), counts)
        if len(rows) >= MIN_EXCEEDANCES:
            fits.append((*refit(excesses[rows]), len(rows) / (length * len(first))))
    found = np.array([fit for fit in fits if np.isfinite(fit[0])])
    return _checked(found).T


def _checked(fits: Floats) -> Floats:
    failed = f"{RESAMPLES - len(fits)} of {RESAMPLES} resamples could not be fitted"
    if len(fits) < RESAMPLES / 2:
        raise FitError(f"{failed}. Lower the threshold, or use the profile interval.")
    if len(fits) < RESAMPLES:
        warn(ReliabilityWarning(f"{failed}, and are left out. A lower threshold would avoid that."))
    return fits
