"""Reasons not to trust a forecast."""

from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Tail
from evtwidgets.core.backtesting.filtered import Filtered
from evtwidgets.core.backtesting.forecast import Forecast
from evtwidgets.core.errors import GRAVE, DataWarning, ReliabilityWarning, warn
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.periods import is_long_after
from evtwidgets.core.inputs.quality import find_flags
from evtwidgets.core.inputs.series import CheckedSeries
from evtwidgets.core.inputs.units import RETURN_UNITS
from evtwidgets.core.volatility.estimate import check_returns

_LONG_HORIZON = _LATELY = 20
#: A day's volatility, as a share of the price, is within these in any market that floats.
_CALMEST, _WILDEST = 0.0005, 0.25


def check_request(series: CheckedSeries, as_of: Any, unit: str | None) -> None:
    if is_long_after(series.labels, as_of):
        last = label_text(series.labels[-1])
        warn(
            DataWarning(
                f"The last return up to {as_of} is of {last}, so the forecast is as of then. "
                "Add the later prices."
            )
        )
    if unit is None or series.measure.returns_in:
        return
    whole = RETURN_UNITS[unit].whole
    size = float(np.std(series.values)) / whole
    if size > _WILDEST if whole == 1 else size < _CALMEST and series.clock.per_year <= 400:
        other = "in percent" if whole == 1 else "decimals"
        text = f"With unit={unit!r}, a usual move is {100 * size:.3g}% of the price."
        warn(DataWarning(f"{text} If the returns are {other}, every sum of money is wrong."), GRAVE)


def check_prices_behind(series: CheckedSeries, count: int, unit: str | None) -> None:
    """Flag the prices behind the last `count` returns as `check_prices` would."""
    values, labels = series.values[-count:], series.labels[-count:]
    if series.natural_tail == "upper":
        return
    # Without a unit, the moves are taken as those of a price that moves 1% a day, or less.
    whole = RETURN_UNITS[unit].whole if unit else max(100 * np.median(np.abs(values)), 1)
    moves = values / whole
    if unit and not RETURN_UNITS[unit].is_log:
        moves = np.log1p(np.maximum(moves, -0.999))
    prices = np.exp(np.append(0, np.cumsum(moves)).clip(-700, 700))
    flags = find_flags(prices, pd.RangeIndex(len(prices)))
    if odd := [flag for flag in flags if flag.kind != "stale"]:
        named = ", ".join(f"a {x.kind} on {label_text(labels[x.first - 1])}" for x in odd[-3:])
        advice = "If that is no real move, the forecast is wrong: see evt.check_prices."
        warn(DataWarning(f"The prices behind this forecast have {named}. {advice}"), GRAVE)
    for flag in flags:
        if flag.kind == "stale" and flag.last > len(values) - _LATELY:
            first, last = (label_text(labels[row - 1]) for row in (flag.first, flag.last))
            text = f"The price did not move from {first} to {last}, which lowers the forecast."
            warn(DataWarning(f"{text} If it is stale, leave those days out."), GRAVE)


def check_forecast(forecast: Forecast, series: CheckedSeries, tail: Tail) -> None:
    job, fitted = forecast.job, forecast.parameters.iloc[0]
    window, doubts = job.window(0), []
    if fitted.get(f"{tail}_shape", 0) >= 0.5:
        warn(
            ReliabilityWarning(
                f"The tail's shape is {fitted[f'{tail}_shape']:.2f}, which leaves it no finite "
                "variance and makes the ES unstable. Look for wrong prices or a broken peg."
            ),
            GRAVE,
        )
    if not isinstance(forecast, Filtered):
        if job.horizon > 1:
            doubts.append(
                f"{job.model.name!r} has no filter to run forward, so its one-day figures are "
                "scaled by the square root of the horizon. The default model simulates it."
            )
    else:
        check_returns(window)
        if series.natural_tail == "upper":
            doubts.append(
                "These values are not signed returns, so a volatility filter does not suit them. "
                "For sizes such as claims, use evt.fit_gpd."
            )
        kept = fitted["alpha"] + fitted.get("gamma", 0) / 2 + fitted["beta"]
        if kept > 1 - 1e-6 and job.horizon > _LONG_HORIZON:
            doubts.append(
                "Volatility shocks never die out in this fit, so today's calm or storm is carried "
                "through the whole horizon. Trust shorter horizons only."
            )
        if fitted["sigma"] < 0.1 * np.std(window):
            doubts.append(
                "The next volatility is under a tenth of the window's. A pegged or stale price "
                "looks like this just before it jumps: set the long-run figures beside it."
            )
    for doubt in doubts:
        warn(ReliabilityWarning(doubt))
