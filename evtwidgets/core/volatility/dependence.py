"""Tests of whether a series is independent and normal, through statsmodels."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from evtwidgets.core.arguments import Floats, whole
from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import returns_like

_FEWEST = 50


def dependence_tests(data: Data, *, fitted_terms: int = 0) -> pd.DataFrame:
    """Test for autocorrelation, for volatility clustering and for normality.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns or residuals.
    fitted_terms : int
        The ARMA terms behind residuals. Ljung-Box of the values loses as many degrees of freedom,
        and lags that leave none are omitted. That of the squares loses none.

    Returns
    -------
    DataFrame
        `statistic` and `pvalue` of Ljung-Box on the values and on their squares at lags 5, 10 and
        20, of Engle's ARCH-LM at lags 1, 2, 5 and 10, and of Jarque-Bera.

    References
    ----------
    Aboura, When the U.S. Stock Market Becomes Extreme?, Table 1.
    McLeod and Li, Diagnostic Checking ARMA Time Series Models Using Squared-Residual
    Autocorrelations.
    """
    from statsmodels.stats.diagnostic import het_arch  # slow to import
    from statsmodels.stats.stattools import jarque_bera
    from statsmodels.tsa.stattools import acf, q_stat

    values = _standardized(data, _FEWEST)
    terms, rows = whole("fitted_terms", fitted_terms, 0), {}
    for name, series, lost in (
        ("Ljung-Box", values, terms),
        ("Ljung-Box of squares", values**2, 0),
    ):
        # acorr_ljungbox takes n² steps in threads, which can stall for minutes on a busy machine.
        statistics = q_stat(acf(series, nlags=20)[1:], len(series))[0]
        for lag in (lag for lag in (5, 10, 20) if lag > lost):
            rows[f"{name} ({lag})"] = statistics[lag - 1], chdtrc(lag - lost, statistics[lag - 1])
    for lag in (1, 2, 5, 10):
        rows[f"ARCH-LM ({lag})"] = tuple(het_arch(values, nlags=lag, result_object=False))[:2]
    rows["Jarque-Bera"] = tuple(jarque_bera(values))[:2]
    return pd.DataFrame.from_dict(rows, orient="index", columns=["statistic", "pvalue"])


def autocorrelations(data: Data, lags: int = 30) -> pd.DataFrame:
    """Compute the autocorrelations of the `values` and of their `squares`.

    Parameters
    ----------
    data : Series, one-column frame, array or list
    lags : int

    Returns
    -------
    DataFrame
        A row per lag from 1. For independent data 95% lie within `band`, 1.96 / sqrt(n), of 0.
    """
    from statsmodels.tsa.stattools import acf

    values = _standardized(data, whole("lags", lags) + 2)
    found = {"values": acf(values, nlags=lags)[1:], "squares": acf(values**2, nlags=lags)[1:]}
    index = pd.RangeIndex(1, lags + 1, name="lag")
    return pd.DataFrame({**found, "band": 1.96 / np.sqrt(len(values))}, index)


def _standardized(data: Data, fewest: int) -> Floats:
    values = returns_like(data).values
    if len(values) < fewest:
        raise DataError(f"This needs {fewest} values, and there are {len(values)}. Use more data.")
    if np.ptp(np.abs(values)) == 0:
        raise DataError("All values have the same size, so their squares cannot be tested.")
    return values / values.std()
