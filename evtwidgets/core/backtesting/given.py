"""Testing VaR forecasts that were made elsewhere."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Floats, Tail, choice, one_share, tail_sign
from evtwidgets.core.backtesting.evaluation import warn_if_in_another_unit
from evtwidgets.core.backtesting.forecast import Listed, column_name
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.backtesting.result import BacktestResult, Run
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import DataError, DataWarning, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.matching import matched
from evtwidgets.core.inputs.sample import tail_of
from evtwidgets.core.inputs.series import CheckedSeries, returns_like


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
        Positive sizes, each dated by the day it is *for*. Forecasts are matched to returns by
        instant in any time zone, else by day or by index label; an array goes by position.
        `es` is optional.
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
    series = returns_like(data)
    returns, tail = series.to_series(), tail or tail_of(series)
    forecasts = _aligned(var, series, len(data))
    shortfalls = np.full(len(returns), np.nan) if es is None else _aligned(es, series, len(data))
    for measure, values in (("VaR", forecasts), ("ES", shortfalls)):
        warn_if_in_another_unit(f"The {measure}", values, tail_sign(tail) * series.values, level)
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


def _aligned(forecasts: Data, returns: CheckedSeries, returns_given: int) -> Floats:
    values = matched(forecasts, returns, returns_given)
    if np.nanmedian(values) <= 0:
        raise DataError(
            "The forecasts are mostly negative. VaR and ES are positive: flip the sign."
        )
    return values
