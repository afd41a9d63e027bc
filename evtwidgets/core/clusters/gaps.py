"""Whether extremes come in clusters: the test of geometric gaps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from evtwidgets.core.arguments import PAPER_LEVELS, TAILS, Floats, Tail, one_share, whole
from evtwidgets.core.errors import FitError, ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.inputs.sample import tail_sample
from evtwidgets.core.inputs.series import as_series, observations
from evtwidgets.core.tables import ShowsFields

_MOST_BINS, _LEAST_EXPECTED, _FEWEST_BINS = 10, 5, 5
_FEWEST_EXTREMES = 5
_PERMUTATIONS = 1999


@dataclass(frozen=True, eq=False)
class ClusterResult(ShowsFields):
    """The result of `cluster_test`.

    `method` is "chi-square" or "permutation". `bins` has each bin's `shortest` gap and its
    `observed` and `expected` counts. `extremes` marks the extreme days. `tail` is None for data
    that were violations already.
    """

    statistic: float
    pvalue: float
    method: str
    tail: Tail | None
    n_extremes: int
    bins: pd.DataFrame = field(repr=False)
    extremes: pd.Series = field(repr=False)

    @property
    def stars(self) -> str:
        """The paper's mark: three stars at 1%, two at 2.5%, one at 5%; none if evenly spaced."""
        marks = sum(self.pvalue <= limit for limit in (0.05, 0.025, 0.01))
        return "" if are_regular(self.extremes) else "*" * marks


def cluster_test(
    data: Data, level: float = 0.99, *, tail: Tail | None = None, seed: int = 0
) -> ClusterResult:
    """Test whether extremes arrive independently, against their coming in clusters.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns or residuals; or True and False, such as a backtest's `violations`.
    level : float
        The extremes are the largest n (1 - level) sizes. Not used for True and False.
    tail : {"lower", "upper"}, optional
    seed : int
        For the permutation p-value.

    Returns
    -------
    ClusterResult
        A small `pvalue` speaks against independence, and so for clustering unless a warning says
        that the extremes are too regular.

    Notes
    -----
    Independent extremes have geometric gaps. The gaps go into up to ten bins of equal probability,
    as near as whole days allow, with about five or more expected in each; Pearson's statistic has
    two degrees of freedom fewer than bins. Under 25 gaps there are five bins, and the p-value
    comes from placing the extremes at random 1,999 times.

    References
    ----------
    Daniélsson and Morimoto, Forecasting Extreme Financial Risk, section II.A.3.
    """
    extremes, tail = _extremes(data, level, tail)
    days, n = np.flatnonzero(extremes), len(extremes)
    if not _FEWEST_EXTREMES <= len(days) <= n / 2:
        raise FitError(
            f"The test needs at least {_FEWEST_EXTREMES} extremes, on at most half the days, and "
            f"there are {len(days):,} in {n:,}. Change the level or use a longer period."
        )
    count = int(np.clip((len(days) - 1) // _LEAST_EXPECTED, _FEWEST_BINS, _MOST_BINS))
    shortest, shares = _geometric_bins(len(days) / n, count)
    expected, observed = (len(days) - 1) * shares, _binned(days, shortest)

    def pearson(counts: np.ndarray) -> Floats:
        return ((counts - expected) ** 2 / expected).sum(axis=-1)

    statistic = float(pearson(observed))
    if len(days) - 1 >= _FEWEST_BINS * _LEAST_EXPECTED:
        method, pvalue = "chi-square", chdtrc(len(shares) - 2, statistic)
    else:
        null = pearson(_binned(_placed_at_random(n, len(days), whole("seed", seed, 0)), shortest))
        method, pvalue = "permutation", (1 + np.sum(null >= statistic - 1e-9)) / (1 + len(null))
    if pvalue <= 0.05 and are_regular(extremes):
        warn(
            ReliabilityWarning(
                "These extremes are more regular than chance would make them, not clustered. "
                "Look for a calendar effect, such as a dividend or a roll date."
            )
        )
    elif method == "permutation" and pvalue > 0.05:
        warn(ReliabilityWarning("With so few gaps the test can miss real clusters. Use more data."))
    bins = pd.DataFrame({"shortest": shortest, "observed": observed, "expected": expected})
    return ClusterResult(statistic, float(pvalue), method, tail, len(days), bins, extremes)


def cluster_grid(
    data: Data,
    periods: Mapping[str, tuple[Any, Any]] | None = None,
    *,
    levels: Sequence[float] = PAPER_LEVELS,
    stars: bool = False,
    seed: int = 0,
) -> pd.DataFrame:
    """Run `cluster_test` for both tails, several levels and several periods.

    Parameters
    ----------
    data : Series, one-column frame, array or list
    periods : mapping, optional
        A (start, end) for each row's name. By default one row, "all".
    levels : sequence of float
    stars : bool
        Give the paper's marks instead of p-values.
    seed : int

    Returns
    -------
    DataFrame
        A column per tail and level. A cell with too few extremes is "n/a" among stars, and
        otherwise NaN with a ReliabilityWarning. Evenly spaced extremes get no star, and p = 1.

    References
    ----------
    Daniélsson and Morimoto, Forecasting Extreme Financial Risk, Tables 2 to 4.
    """
    series, cells = (
        as_series(data),
        pd.MultiIndex.from_product([TAILS, np.atleast_1d(levels)], names=["tail", "level"]),
    )
    rows = {}
    for name, ends in (periods or {"all": (None, None)}).items():
        part = between(series, *ends)
        rows[name] = [grid_cell(part, level, tail, stars, seed) for tail, level in cells]
    table = pd.DataFrame(list(rows.values()), list(rows), cells)
    if table.isna().any(axis=None):
        warn(ReliabilityWarning("Cells with too few extremes are NaN. Use longer periods."))
    return table


def grid_cell(data: Data, level: float, tail: Tail | None, stars: bool, seed: int) -> str | float:
    try:
        with collect_warnings():
            result = cluster_test(data, level, tail=tail, seed=seed)
    except FitError:
        return "n/a" if stars else np.nan
    return result.stars if stars else 1.0 if are_regular(result.extremes) else result.pvalue


def are_regular(extremes: pd.Series) -> bool:
    """Whether the gaps vary much less than geometric ones, whose spread is about their mean."""
    gaps = np.diff(np.flatnonzero(extremes))
    spread = gaps.std() / np.sqrt(gaps.mean() * max(gaps.mean() - 1, 1e-9))
    return bool(spread < np.exp(-3.5 / np.sqrt(len(gaps))))


def shuffled(extremes: pd.Series, seed: int) -> np.ndarray:
    return np.random.default_rng(seed).permutation(extremes.to_numpy())


def _extremes(data: Data, level: float, tail: Tail | None) -> tuple[pd.Series, Tail | None]:
    share = one_share(level)
    if pd.api.types.infer_dtype(np.asarray(data, dtype=object).ravel()[:50]) == "boolean":
        flags = data if isinstance(data, pd.Series | pd.DataFrame) else pd.Series(data)
        series = observations(flags.astype(float))
        return pd.Series(series.values > 0, series.labels), None
    sample = tail_sample(data, tail)
    return pd.Series(
        sample.sizes > sample.descending[round(share * sample.n)], sample.labels
    ), sample.tail


def _geometric_bins(rate: float, count: int) -> tuple[np.ndarray, Floats]:
    """Return each bin's shortest gap and its probability. A gap of 1 is the very next day."""
    passed = np.unique(np.round(np.log1p(-np.arange(count) / count) / np.log1p(-rate)))
    return passed.astype(int) + 1, -np.diff((1 - rate) ** passed, append=0)


def _binned(days: np.ndarray, shortest: np.ndarray) -> np.ndarray:
    bins = np.searchsorted(shortest, np.diff(days), side="right") - 1
    return (bins[..., None] == np.arange(len(shortest))).sum(axis=-2)


def _placed_at_random(n: int, count: int, seed: int) -> np.ndarray:
    """Draw sets of different days, by Floyd's algorithm for all the sets at once."""
    rng, days = np.random.default_rng(seed), np.empty((_PERMUTATIONS, count), dtype=int)
    for i, last in enumerate(range(n - count, n)):
        drawn = rng.integers(last + 1, size=_PERMUTATIONS)
        days[:, i] = np.where((days[:, :i] == drawn[:, None]).any(axis=1), last, drawn)
    return np.sort(days)
