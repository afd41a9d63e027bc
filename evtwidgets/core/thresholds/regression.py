"""A variant of Beirlant's rule: least squared error in the exponential regression model.

Beirlant, Goegebeur, Segers and Teugels, Statistics of Extremes, section 4.7 (ii): the scaled log
spacings Z_j, j = 1..k, are exponential with mean gamma + b (j / (k + 1))^beta, and Hill's estimator
has squared error gamma^2 / k + (b / (1 + beta))^2.

The estimate of b is noisy, and each of its zero crossings is a false minimum. With beta >= 0.5 the
true squared bias grows at least as fast as k, so the estimates are replaced by the nearest sequence
that does: an isotonic regression of squared bias / k, weighted by its precision.

Squaring a noisy bias overstates it, so the rule stops about halfway along a plateau. Subtracting
the variance does reach the end, but overshoots it often enough to raise the error on most laws.
"""

import numpy as np
from scipy.optimize import isotonic_regression

from evtwidgets.core.arguments import Floats, Progress
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.proposal import (
    FEWEST_K,
    Proposal,
    curve_of,
    edge_doubt,
    geometric_ks,
)

_BETAS = np.geomspace(0.5, 4, 7)


def propose(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    ks = geometric_ks(FEWEST_K, sample.n_positive // 2, 80)
    spacings = np.arange(1, ks[-1] + 1) * -np.diff(np.log(sample.descending[: ks[-1] + 1]))
    fits = []
    for k in ks:
        progress(k / ks[-1])
        fits.append(_fit(spacings[:k]))
    gamma, bias = np.array(fits).T
    error = np.median(gamma) ** 2 / ks + ks * isotonic_regression(bias**2 / ks, weights=ks**4.0).x
    return Proposal(int(ks[error.argmin()]), curve_of(ks, amse=error), edge_doubt(error))


def _fit(spacings: Floats) -> tuple[float, float]:
    """Return gamma and Hill's bias by maximum likelihood, as reweighted least squares."""
    level = spacings.mean()
    if level == 0:
        return 0.0, 1.0  # tied values: any other k is better
    x = (np.arange(1, len(spacings) + 1) / (len(spacings) + 1)) ** _BETAS[:, None]
    mean = np.full_like(x, level)
    for _ in range(8):
        weight = mean**-2
        weight /= weight.sum(axis=1, keepdims=True)
        centre = (weight * x).sum(axis=1)
        spread = x - centre[:, None]
        b = (weight * spread) @ spacings / (weight * spread**2).sum(axis=1)
        gamma = weight @ spacings - b * centre
        mean = np.maximum(gamma[:, None] + b[:, None] * x, level / 20)
    best = (np.log(mean) + spacings / mean).sum(axis=1).argmin()
    return gamma[best], b[best] / (1 + _BETAS[best])
