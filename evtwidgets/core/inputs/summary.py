"""Summary statistics, and the comparison with the normal curve."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from scipy.special import betaincinv, ndtri

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError, ReliabilityWarning, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import returns_like
from evtwidgets.core.tables import ShowsFields

_SHORT = 250


@dataclass(frozen=True)
class Summary(ShowsFields):
    """Moments of a series. `kurtosis` is 3 for a normal law; `pvalue` is Jarque-Bera's."""

    n: int
    mean: float
    std: float
    skewness: float
    kurtosis: float
    minimum: float
    maximum: float
    autocorrelation: float
    jarque_bera: float
    pvalue: float

    def to_series(self) -> pd.Series:
        """Return the statistics as a labelled column."""
        return pd.Series(asdict(self))


def summarize(data: Data) -> Summary:
    """Compute summary statistics and the Jarque-Bera test of normality.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns with their own sign: a long tail of losses gives negative skewness.

    Returns
    -------
    Summary
        `std` divides by n - 1, the higher moments by n. `autocorrelation` is at lag 1.

    Notes
    -----
    JB = n (S^2 / 6 + (K - 3)^2 / 24), chi-square with two degrees of freedom under normality.

    References
    ----------
    Jarque and Bera, A Test for Normality of Observations and Regression Residuals.
    """
    from scipy import stats  # slow to import, and the tail fits do not need it

    values = returns_like(data).values
    if len(values) < 4:
        raise DataError(f"Statistics need 4 values, and there are {len(values)}. Use more data.")
    if len(values) < _SHORT:
        warn(ReliabilityWarning(f"{len(values)} values say little about the tails. Use more data."))
    centred = values - values.mean()
    test = stats.jarque_bera(values)
    return Summary(
        n=len(values),
        mean=float(values.mean()),
        std=float(values.std(ddof=1)),
        skewness=float(stats.skew(values)),
        kurtosis=float(stats.kurtosis(values, fisher=False)),
        minimum=float(values.min()),
        maximum=float(values.max()),
        autocorrelation=float(centred[1:] @ centred[:-1] / (centred @ centred)),
        jarque_bera=float(test.statistic),
        pvalue=float(test.pvalue),
    )


def plotting_positions(n: int) -> Floats:
    """Return i / (n + 1), the expected probability below each of n ordered values."""
    return np.arange(1, n + 1) / (n + 1)


def order_envelope(n: int) -> tuple[Floats, Floats, Floats]:
    """Return some plotting positions, and the range of each in 95% of samples from a true law.

    The i-th smallest of n uniform values is Beta(i, n + 1 - i). So this is the envelope that
    endless simulation from the fitted law would give, without its noise or its wait.
    """
    from_an_end = np.geomspace(1, (n + 1) / 2, 14).round()
    ranks = np.unique(np.concatenate([from_an_end, n + 1 - from_an_end]))
    low, high = (betaincinv(ranks, n + 1 - ranks, share).astype(float) for share in (0.025, 0.975))
    return ranks / (n + 1), low, high


def normal_quantile(summary: Summary, probability: Floats) -> Floats:
    """Return the quantiles of a normal law with the same mean and spread."""
    return summary.mean + summary.std * ndtri(probability)


def normal_density(mean: float, std: float, x: Floats) -> Floats:
    return np.exp(-0.5 * ((x - mean) / std) ** 2) / (std * np.sqrt(2 * np.pi))
