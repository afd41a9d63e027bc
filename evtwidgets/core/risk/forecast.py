"""Forecasting VaR and ES as of a date."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Tail, choice, finite, no_progress
from evtwidgets.core.backtesting.backtest import job_for, settle
from evtwidgets.core.backtesting.models import FEWEST_IN_WINDOW, BacktestModel, run
from evtwidgets.core.errors import DataError, EvtError, FitError
from evtwidgets.core.inputs.call import Call
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.periods import period_rows
from evtwidgets.core.inputs.sample import tail_of
from evtwidgets.core.inputs.series import CheckedSeries, returns_like
from evtwidgets.core.inputs.units import PERCENT, RETURN_UNITS
from evtwidgets.core.risk.doubts import check_forecast, check_prices_behind, check_request
from evtwidgets.core.risk.money import Position
from evtwidgets.core.risk.result import RiskForecast

DEFAULT_MODEL = "gjr-evt"
WINDOW = 1000


def forecast_risk(
    data: Data,
    *,
    horizon: int = 1,
    position: float | None = None,
    as_of: Any = None,
    model: str | BacktestModel = DEFAULT_MODEL,
    tail: Tail | None = None,
    unit: str | None = None,
    paths: int = 100_000,
    seed: int = 0,
) -> RiskForecast:
    """Forecast what can be lost in the days after a date.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns, at least 100.
    horizon : int
        How many days, or other steps of the data, the loss builds up over.
    position : float, optional
        The value held on that date, negative if short. The results are then in its currency.
    as_of : str or date, optional
        The last day to use; a row number without dates. By default the last of the data.
    model : str or BacktestModel
        Any built-in model of `backtest`. Its window is the last 1,000 returns unless it says
        otherwise, or all of them if there are no more.
    tail : {"lower", "upper"}, optional
        A position settles it: the lower when long, the upper when short.
    unit : {"percent", "decimal", "simple percent", "simple decimal"}, optional
        The first two are log returns. A position needs it, unless this package made the returns.
    paths, seed : int
        For the simulation of a horizon over one day, and the bootstrap of the intervals.

    Returns
    -------
    RiskForecast

    Notes
    -----
    One day's VaR is -mean + volatility * z, where z is the quantile of the filter's residuals. For
    more days the filter is run forward on its own residuals, with their GPD tails. A model with no
    filter scales by the square root of the horizon. A long position V loses V (1 - exp(-x)) at a
    log loss x, and a short one of size V loses V (exp(x) - 1) at a log gain x.

    References
    ----------
    McNeil and Frey, Estimation of Tail-Related Risk Measures for Heteroscedastic Financial Time
    Series: an Extreme Value Approach, sections 2 and 5.
    """
    choice("tail", tail, (*TAILS, None))
    series = returns_like(data)
    unit = _unit(series, unit)
    held = None if position is None else _position(position, unit)
    if held is not None:
        hurts: Tail = "lower" if held.amount > 0 else "upper"
        if tail not in (None, hurts):
            raise EvtError(
                f"This position loses in the {hurts} tail. Leave tail out: a short position is a "
                "negative one."
            )
        tail = hurts
    whole, known = series, period_rows(series.to_series(), None, as_of)
    series = series.take(np.arange(known.stop))
    check_request(series, as_of, unit)
    spec = settled(model, count := len(series.values))
    job = job_for(spec, series, count, (0.99,), seed=seed, horizon=horizon, paths=paths, unit=unit)
    forecast, tail = run(job, no_progress), tail or tail_of(series)
    if np.isnan(forecast.risk(0.99, tail)[0][0]):
        raise FitError(
            f"{spec.name!r} cannot be fitted to the last {len(job.window(0)):,} returns. Look for "
            "flat stretches in them, or use a longer window or another model."
        )
    check_prices_behind(series, WINDOW, unit)
    check_forecast(forecast, series, tail)
    options = {"horizon": horizon, "position": position, "as_of": as_of, "model": model}
    options |= {"tail": tail, "unit": unit, "paths": paths, "seed": seed}
    return RiskForecast(forecast, held, tail, Call(whole, options))


def settled(model: str | BacktestModel, count: int) -> BacktestModel:
    """Give a model the window that `count` returns allow."""
    if callable(getattr(model, "method", model)):
        raise EvtError("forecast_risk takes the built-in models. Call your own function yourself.")
    spec = settle([model], refit_every=1)[0]
    if spec.window is None and spec.expanding is None and count <= WINDOW:
        spec = replace(spec, window=short_window(count), expanding=True)
    spec = settle([spec], window=WINDOW, expanding=False)[0]
    if count < (spec.window or 0):
        raise DataError(
            f"The model needs {spec.window:,} returns, and there are {count:,} up to that date. "
            "Use more data, a later date or a shorter window."
        )
    return spec


def short_window(count: int) -> int:
    """Return a first window that leaves a backtest the second half of a short series."""
    return max(count // 2, FEWEST_IN_WINDOW)


def start_of_last(days: int, returns: pd.Series) -> Any:
    """Return the `start` that keeps a backtest of the default window to its last days."""
    if len(returns) <= WINDOW + days:
        return None
    return str(returns.index[-days]) if is_dated(returns.index) else len(returns) - days


def _unit(series: CheckedSeries, unit: str | None) -> str | None:
    unit = "percent" if unit == PERCENT else unit
    choice("unit", unit, (*RETURN_UNITS, None))
    known = series.measure.returns_in
    if unit and known and unit.split()[-1] != known.split()[-1]:
        raise EvtError(f"These returns were made as {known!r}, not {unit!r}. Leave unit out.")
    return known if known and unit in (None, known.split()[-1]) else unit


def _position(position: Any, unit: str | None) -> Position:
    amount = finite("position", position)
    if amount.ndim or amount == 0:
        raise EvtError("position is one sum of money other than zero, negative if short.")
    if unit is None:
        raise EvtError(
            "A sum of money needs the unit of the returns, which these data do not state. Give "
            "unit='percent' or 'decimal' for log returns, or 'simple percent' or 'simple decimal'."
        )
    return Position(float(amount), RETURN_UNITS[unit])
