"""Pairing forecasts with the returns that they are for."""

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError, DataWarning, collect_warnings, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.series import CheckedSeries, observations


def matched(forecasts: Data, returns: CheckedSeries, returns_given: int) -> Floats:
    """Return a forecast for each return, NaN where there is none.

    Dates match by their instants, other labels by equality, and bare values by position.
    `returns_given` counts the returns before missing ones were left out.
    """
    with collect_warnings():  # missing forecasts are reported once, by the caller
        series = observations(forecasts)
    has_labels = isinstance(forecasts, pd.Series | pd.DataFrame)
    if is_dated(series.labels) and is_dated(returns.labels):
        places = _by_date(series, returns)
    elif has_labels and (named := _by_label(series, returns)) is not None:
        places = named
    elif len(forecasts) == returns_given:
        places = pd.Index(series.rows).get_indexer(pd.Index(returns.rows))
    elif len(forecasts) == len(returns.rows):
        places = pd.Index(series.rows).get_indexer(pd.Index(returns.rows.argsort().argsort()))
    else:
        raise DataError(
            f"There are {len(forecasts):,} forecasts for {len(returns.rows):,} usable returns. "
            "Give one for each, or give both with dates."
        )
    if (places < 0).all():
        raise DataError("No forecast has the date of a return. Date each by the day it is for.")
    return np.where(places < 0, np.nan, series.values[places])


def _by_label(forecasts: CheckedSeries, returns: CheckedSeries) -> np.ndarray | None:
    """Labels that mostly differ, such as a fresh 0, 1, 2 beside a slice, name nothing."""
    if is_dated(forecasts.labels) or is_dated(returns.labels) or not forecasts.labels.is_unique:
        return None
    places = forecasts.labels.get_indexer(returns.labels)
    shorter = min(len(forecasts.labels), len(returns.labels))
    return places if np.count_nonzero(places >= 0) > shorter / 2 else None


def _by_date(forecasts: CheckedSeries, returns: CheckedSeries) -> np.ndarray:
    if forecasts.instants is not None and not forecasts.instants.is_unique:
        raise DataError("The forecasts have duplicate dates. Keep one for each day.")
    ways = []
    if forecasts.utc is not None and returns.utc is not None:
        ways.append(forecasts.utc.get_indexer(returns.utc))
    days = [pd.DatetimeIndex(series.labels).normalize() for series in (forecasts, returns)]
    if days[0].is_unique and days[1].is_unique:  # one vendor stamps the close, another midnight
        ways.append(days[0].get_indexer(days[1]))
    elif not ways:
        ways.append(_by_local_time(forecasts, returns))
    found = [np.count_nonzero(places >= 0) for places in ways]
    return ways[0] if found[0] >= 0.9 * found[-1] else ways[-1]


def _by_local_time(forecasts: CheckedSeries, returns: CheckedSeries) -> np.ndarray:
    if forecasts.has_zone or returns.has_zone:
        warn(
            DataWarning(
                "Only one of the returns and the forecasts has a time zone, so they are matched by "
                "local time. Give both their zone, with tz_localize, if that is wrong."
            )
        )
    if forecasts.labels.is_unique:
        return forecasts.labels.get_indexer(returns.labels)
    ours, theirs = (  # the hour that repeats when the clocks go back is told apart by its order
        pd.MultiIndex.from_arrays([series.labels, series.labels.duplicated()])
        for series in (forecasts, returns)
    )
    return ours.get_indexer(theirs)
