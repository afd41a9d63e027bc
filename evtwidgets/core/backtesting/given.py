"""Testing VaR forecasts that were made elsewhere."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Floats, Tail, choice, one_share
from evtwidgets.core.backtesting.forecast import Listed, column_name
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.backtesting.result import BacktestResult, Run
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import DataError, DataWarning, collect_warnings, warn
from evtwidgets.core.inputs.sample import default_tail
from evtwidgets.core.inputs.series import Data, as_series, is_dated, local_dates, returns_like


def backtest_var(
    data: Data,
    var: Data,
    level: float = 0.99,
    *,
    tail: Tail | None = None,
    es: Data | None = None,
    name: str = "own VaR",
    seed: int = 0,
) -> BacktestResult:
    """Test your own series of VaR forecasts.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        The returns.
    var, es : Series, array or list
        Positive sizes, each dated by the day it is *for*. Dated forecasts are matched to dated
        returns by date, and others by position. `es` is optional.
    level : float
    tail : {"lower", "upper"}, optional
    name : str
    seed : int
        For the ES test.

    Returns
    -------
    BacktestResult
        Over the days that have both a return and a VaR.
    """
    one_share(level)
    choice("tail", tail, (*TAILS, None))
    returns = as_series(data)
    tail = tail or default_tail(returns_like(returns).values)
    forecasts = _aligned(var, returns, data)
    shortfalls = np.full(len(returns), np.nan) if es is None else _aligned(es, returns, data)
    made = ~np.isnan(forecasts)
    if not made.all():
        warn(
            DataWarning(f"{(~made).sum():,} of {len(made):,} returns have no VaR and are left out.")
        )
    measures = {"var": forecasts, "es": shortfalls}
    table = {
        column_name(key, level, tail): np.append(x[made], np.nan) for key, x in measures.items()
    }
    returns = returns[made]
    model = BacktestModel(made_elsewhere, name=name)
    job = Job(model, returns.to_numpy(), returns.index, 0, (float(level),), seed)
    return BacktestResult(Run(returns, {name: Listed(job, pd.DataFrame(table))}), (tail,))


def made_elsewhere(*_: Any) -> NoReturn:
    raise NotImplementedError("These forecasts were given, and cannot be made again.")


def _aligned(forecasts: Data, returns: pd.Series, original: Data) -> Floats:
    with collect_warnings():  # missing forecasts are reported once, by the caller
        series = as_series(forecasts)
    if is_dated(series.index) and is_dated(returns.index):
        if not series.index.is_unique:
            raise DataError("The forecasts have duplicate dates. Keep one for each day.")
        values = series.reindex(returns.index).to_numpy()
    elif len(forecasts) == len(returns) == len(original):
        values = np.asarray(forecasts, dtype=float).ravel()
        if is_dated(returns.index):  # the returns may have been put in order
            with collect_warnings():
                values = values[local_dates(original.index).argsort(kind="stable")]
    else:
        raise DataError(
            f"There are {len(forecasts):,} forecasts for {len(returns):,} usable returns. Give "
            "one for each, or give both with dates."
        )
    if np.isnan(values).all():
        raise DataError("No forecast has the date of a return. Date each by the day it is for.")
    if np.nanmedian(values) <= 0:
        raise DataError(
            "The forecasts are mostly negative. VaR and ES are positive: flip the sign."
        )
    return values
