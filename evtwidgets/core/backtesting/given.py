"""Testing VaR forecasts that were made elsewhere."""

from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import (
    TAILS,
    Floats,
    Tail,
    choice,
    no_progress,
    one_share,
    tail_sign,
    whole,
)
from evtwidgets.core.backtesting.backtest import AnyModel, job_for, run_jobs, settle
from evtwidgets.core.backtesting.evaluation import warn_if_in_another_unit
from evtwidgets.core.backtesting.forecast import Forecast, Listed, Risk, column_name
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.backtesting.result import BacktestResult, Run, run_of
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import DataError, DataWarning, EvtError, warn
from evtwidgets.core.inputs.column import Data, one_column
from evtwidgets.core.inputs.foreign import as_pandas
from evtwidgets.core.inputs.pairing import matched
from evtwidgets.core.inputs.sample import tail_of
from evtwidgets.core.inputs.series import CheckedSeries, returns_like

_ONLY = "own VaR"


def backtest_var(
    data: Data,
    var: Data,
    level: float = 0.99,
    *,
    tail: Tail | None = None,
    es: Data | None = None,
    name: str = _ONLY,
    models: Iterable[AnyModel] = (),
    window: int = 1000,
    horizon: int = 1,
    seed: int = 0,
) -> BacktestResult:
    """Test your own series of VaR forecasts, alone or beside our models.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        The daily returns.
    var, es : Series, array or list; one number; or a frame or dict of several
        Positive sizes, each dated by the day it is *for*. Forecasts are matched to returns by
        instant, calendar day or month, or else by index label; an array goes by position.
        `es` is optional, and with several series has the names of some or all of them.
    level : float
    tail : {"lower", "upper"}, optional
    name : str
        For a single series.
    models, window
        Models to test on the same days, as for `backtest`.
    horizon : int
        The days that each forecast covers, from the one that dates it.
    seed : int
        For the ES tests, and any simulation.

    Returns
    -------
    BacktestResult
        Over the days that have a return and a VaR from every series and model.
    """
    one_share(level)
    choice("tail", tail, (*TAILS, None))
    series, horizon = returns_like(data), whole("horizon", horizon)
    if horizon > 1 and np.corrcoef(series.values[1:], series.values[:-1])[0, 1] > 0.45:
        warn(
            DataWarning(
                "Each return is much like the one before, as sums over several days are. Give the "
                "daily returns: the horizon sums them."
            )
        )
    tail, levels = tail or tail_of(series), (float(level),)
    given = _given(var, es, name, series, len(one_column(data)))
    ours = settle(models, window=window, expanding=False, refit_every=1) if models else []
    specs = settle([*(BacktestModel(made_elsewhere, name=key) for key in given), *ours])
    made = np.all([~np.isnan(risk[0]) for risk in given.values()], axis=0)
    made[: max((model.window or 0 for model in ours), default=0)] = False
    made[max(len(made) + 1 - horizon, 0) :] = False
    if not made.any():
        raise DataError(
            "No day has a VaR from every series and model, and a whole period after it. Check the "
            "dates, and that the returns start a window before the forecasts of our models."
        )
    if lacking := len(made) + 1 - horizon - made.sum():
        warn(DataWarning(f"{lacking:,} of {len(made):,} returns have no VaR and are left out."))
    days = np.flatnonzero(made)
    if ours or horizon > 1:  # windows and periods need the days in between too
        rows, first = np.arange(days[-1] + horizon), int(days[0])
    else:
        rows, first = days, 0
    series = series.take(rows)
    jobs = [job_for(spec, series, first, levels, seed=seed, horizon=horizon) for spec in specs]
    listed = [
        _listed(job, [values[rows][first:] for values in risk], tail)
        for job, risk in zip(jobs, given.values(), strict=False)
    ]
    returns = series.to_series()
    fitted = run_of(run_jobs(returns, jobs[len(given) :], no_progress)).forecasts if ours else {}
    forecasts = dict(zip(given, listed, strict=True)) | fitted
    return BacktestResult(Run(returns, forecasts, made[rows][first:]), (tail,))


def _given(var: Data, es: Data, name: str, returns: CheckedSeries, count: int) -> dict[str, Risk]:
    """Return each series's VaR and ES for every return, NaN where it has none."""
    several = as_pandas(var)
    if isinstance(several, Mapping) or (isinstance(several, pd.DataFrame) and several.shape[1] > 1):
        var, es = several, as_pandas(es)
        lines = {str(key): line for key, line in var.items()}
        if es is not None and not isinstance(es, Mapping | pd.DataFrame):
            raise EvtError("With several VaR series, give es as a dict or frame with their names.")
        shortfalls = {} if es is None else {str(key): line for key, line in es.items()}
        if not lines or len(lines) < len(list(var.keys())):
            raise EvtError("Give at least one VaR series, and give each a different name.")
        for key in shortfalls:
            choice("A name in es", key, lines)
    else:
        lines, shortfalls = {name: var}, {} if es is None else {name: es}
    missing = np.full(len(returns.values), np.nan)
    return {
        key: (
            _aligned(line, returns, count),
            _aligned(shortfalls[key], returns, count) if key in shortfalls else missing,
        )
        for key, line in lines.items()
    }


def _listed(job: Job, risk: list[Floats], tail: Tail) -> Forecast:
    table, level = {}, job.levels[0]
    for measure, values in zip(("VaR", "ES"), risk, strict=True):
        what = f"The {measure}" + (f" of {job.model.name!r}" if job.model.name != _ONLY else "")
        warn_if_in_another_unit(what, values, tail_sign(tail) * job.outcomes, level)
        table[column_name(measure.lower(), level, tail)] = np.append(values, np.nan)
    return Listed(job, pd.DataFrame(table))


def made_elsewhere(*_: Any) -> NoReturn:
    raise NotImplementedError("These forecasts were given, and cannot be made again.")


def _aligned(forecasts: Data, returns: CheckedSeries, returns_given: int) -> Floats:
    values = matched(forecasts, returns, returns_given)
    if np.count_nonzero(values < 0) > np.count_nonzero(values > 0):
        raise DataError(
            "The forecasts are mostly negative. VaR and ES are positive: flip the sign."
        )
    return values
