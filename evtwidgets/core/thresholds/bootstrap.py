"""Bootstrap estimates of the k at which Hill's estimator has the least squared error.

A resample of full size cannot show the bias, so both rules draw smaller ones from the n positive
sizes and scale their best k up. Three independent streams are pooled; how far their own answers
lie apart shows how much the seed matters.
"""

import math
from collections.abc import Callable

import numpy as np

from evtwidgets.core.arguments import Floats, Progress, part_of
from evtwidgets.core.gpd.hill import hill_path
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.proposal import Proposal, curve_of, edge_doubt

_STREAMS, _BATCHES, _BATCH = 3, 8, 25
_FEWEST_IN_RESAMPLE = 3
Loss = Callable[[Floats], Floats]


def hall(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    """Hall, Using the Bootstrap to Estimate Mean Squared Error and Select Smoothing Parameter.

    The target is Hill's estimate at k = 2 sqrt(n); resamples hold n^0.955 values; the best k
    grows as n^(2/3).
    """
    sizes = sample.descending[: sample.n_positive]
    size = int(len(sizes) ** 0.955)
    target = hill_path(sizes[: int(2 * math.sqrt(len(sizes))) + 1])[-1]
    rng = np.random.default_rng(seed)
    errors = _mean_loss(sizes, size, lambda top: (hill_path(top) - target) ** 2, rng, progress)
    stretch = (len(sizes) / size) ** (2 / 3)
    return _pool(lambda error: stretch * _best_k(error), errors)


def double(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    """The double bootstrap of Daniélsson, de Haan, Peng and de Vries.

    Using a Bootstrap Method to Choose the Sample Fraction in Tail Index Estimation.
    The loss is (M2 - 2 M1^2)^2, from the first two moments of the log excesses, which needs no
    target. Resamples hold n1 = n^0.85 and n1^2 / n values.
    """
    sizes = sample.descending[: sample.n_positive]
    large = int(len(sizes) ** 0.85)
    rng = np.random.default_rng(seed)
    errors = [
        _mean_loss(sizes, size, _moment_loss, rng, part_of(progress, i, 2))
        for i, size in enumerate((large, large**2 // len(sizes)))
    ]

    def full_k(of_large: Floats, of_small: Floats) -> float:
        k1, k2 = _best_k(of_large), _best_k(of_small)
        share = math.log(k1) / math.log(large)
        return k1**2 / k2 * (share / (2 - share)) ** (2 * (1 - share))

    return _pool(full_k, *errors)


def _moment_loss(descending: Floats) -> Floats:
    logs = np.log(descending / descending[:, :1])
    ks = np.arange(1, logs.shape[1])
    mean, square = (np.cumsum(logs[:, :-1] ** power, axis=1) / ks for power in (1, 2))
    first = mean - logs[:, 1:]
    return (square - mean**2 - first**2) ** 2  # M2 is the variance plus M1^2


def _mean_loss(
    descending: Floats, size: int, loss: Loss, rng: np.random.Generator, progress: Progress
) -> Floats:
    """Return the mean loss for k up to half the resample, a row per stream."""
    totals = np.zeros((_STREAMS, size // 2))
    for batch in range(_STREAMS * _BATCHES):
        progress(batch / (_STREAMS * _BATCHES))
        ranks = np.sort(rng.integers(len(descending), size=(_BATCH, size), dtype=np.int32))
        totals[batch % _STREAMS] += loss(descending[ranks[:, : size // 2 + 1]]).mean(axis=0)
    return totals[:, _FEWEST_IN_RESAMPLE - 1 :] / _BATCHES


def _best_k(error: Floats) -> int:
    return _FEWEST_IN_RESAMPLE + int(error.argmin())


def _pool(full_k: Callable[..., float], *errors: Floats) -> Proposal:
    pooled = [error.mean(axis=0) for error in errors]
    k, apart = full_k(*pooled), [full_k(*stream) for stream in zip(*errors, strict=True)]
    doubts = {doubt for error in pooled for doubt in edge_doubt(error)}
    if max(apart) > 2 * min(apart):
        doubts.add(f"other seeds disagree, giving k from {min(apart):,.0f} to {max(apart):,.0f}")
    # The curve is drawn on the full sample's scale, so that its minimum is the k chosen.
    ks = (_FEWEST_IN_RESAMPLE + np.arange(len(pooled[0]))) * k / _best_k(pooled[0])
    return Proposal(round(k), curve_of(ks, mse=pooled[0]), tuple(sorted(doubts)))
