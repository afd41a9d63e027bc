"""Which rows of several series belong together.

They are paired by instant within a day, by the local calendar day or month for daily and monthly
data, and by label without dates.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import MILD, DataError, DataWarning, collect_warnings, warn
from evtwidgets.core.inputs.column import Data, one_column
from evtwidgets.core.inputs.dates import is_dated, is_intraday, label_text
from evtwidgets.core.inputs.series import CheckedSeries, observations

_CALENDAR = {"month": "M", "quarter": "Q", "year": "Y"}


def keys_of(series: Sequence[CheckedSeries]) -> list[pd.Index]:
    """Return a key for each row of each series. Rows with equal keys belong together."""
    labels = [one.labels for one in series]
    dates = [index for index in labels if is_dated(index)]
    if len(dates) < len(series):
        if dates:
            raise DataError("Some of these series have dates, and some have none. Date them all.")
        return labels
    instants: list[Any] = [one.utc for one in series]
    have_zones = all(utc is not None for utc in instants)
    if any(map(is_intraday, dates)):
        if any(days.is_normalized for days in dates):
            raise DataError(
                "Some of these series have one value a day, and some have several. Resample them "
                "to one frequency."
            )
        return instants if have_zones else _local_times(series)
    steps = {one.clock.step for one in series}
    unit = _CALENDAR.get(steps.pop(), "D") if len(steps) == 1 else "D"
    periods: list[pd.Index] = [days.to_period(unit) for days in dates]
    if not all(keys.is_unique for keys in periods):
        periods = [days.to_period("D") for days in dates]
    # Midnight in Tokyo is the day before in UTC, so the same instants may fall on other days.
    if have_zones and len(_shared(instants)) >= max(0.9 * len(_shared(periods)), 1):
        return instants
    return periods


def side_by_side(series: Mapping[Any, CheckedSeries], what: str) -> pd.DataFrame:
    """Return a column for each series and a row for each day that any has, NaN where it has none.

    `what` names a value, such as "price".
    """
    keys = _unique_keys(series, what)
    every = reduce(pd.Index.union, keys.values())
    first = next(iter(series.values())).labels
    if is_dated(first) or first.dtype.kind in "iuf":
        every = every.sort_values()
    elif len(every) > max(map(len, keys.values())):
        raise DataError("These series have no dates, and different labels. Date them all.")
    else:
        every = max(keys.values(), key=len)
    values = np.full((len(every), len(series)), np.nan)
    labels = np.empty(len(every), first.to_numpy().dtype)
    for column, name in reversed(list(enumerate(series))):
        rows = every.get_indexer(keys[name])
        values[rows, column], labels[rows] = series[name].values, series[name].labels
    return pd.DataFrame(values, pd.Index(labels), pd.Index(list(series), tupleize_cols=False))


def together(series: Mapping[Any, CheckedSeries], what: str) -> dict[Any, CheckedSeries]:
    """Keep the rows at which every series has a value. `what` names one, such as "price"."""
    keys = _unique_keys(series, what)
    shared = _shared(list(keys.values()))
    if len(shared) < 2:
        raise DataError("The series share fewer than two days. Check their dates and times.")
    if len(every := reduce(pd.Index.union, keys.values())) > len(shared):
        lacking = {name: len(every) - len(own) for name, own in keys.items()}
        first = min(x for name in keys for x in series[name].labels[~keys[name].isin(shared)][:1])
        warn(dropped_days(len(every) - len(shared), len(every), first, lacking, what), MILD)
    return {name: one.take(keys[name].get_indexer(shared)) for name, one in series.items()}


def dropped_days(
    count: int, total: int, first: Any, lacking: Mapping[Any, int], what: str
) -> DataWarning:
    counts = [f"{name} lacks {days:,}" for name, days in lacking.items() if days]
    named = ", ".join(counts[:5]) + (", …" if len(counts) > 5 else "")
    spans = " A return spans any dropped days before it." if what == "price" else ""
    return DataWarning(
        f"{count:,} of {total:,} days were dropped for want of a {what}, the first on "
        f"{label_text(first)} ({named}).{spans}"
    )


def matched(forecasts: Data, returns: CheckedSeries, returns_given: int) -> Floats:
    """Return a forecast for each return, NaN where there is none.

    Bare values go by position, and one number serves for every day. `returns_given` counts the
    returns before missing ones were left out.
    """
    if isinstance(forecasts, int | float | np.number):
        forecasts = np.full(returns_given, forecasts)
    with collect_warnings():  # missing forecasts are reported once, by the caller
        series, count = observations(forecasts), len(one_column(forecasts))
    has_labels = isinstance(forecasts, pd.Series | pd.DataFrame)
    if is_dated(series.labels) and is_dated(returns.labels):
        if series.instants is not None and not series.instants.is_unique:
            raise DataError("The forecasts have duplicate dates. Keep one for each day.")
        ours, theirs = keys_of([series, returns])
        places = ours.get_indexer(theirs)
    elif has_labels and (named := _by_label(series, returns)) is not None:
        places = named
    elif count == returns_given:
        places = pd.Index(series.rows).get_indexer(pd.Index(returns.rows))
    elif count == len(returns.rows):
        places = pd.Index(series.rows).get_indexer(pd.Index(returns.rows.argsort().argsort()))
    else:
        raise DataError(
            f"There are {count:,} forecasts for {len(returns.rows):,} usable returns. "
            "Give one for each, or give both with dates."
        )
    if (places < 0).all():
        raise DataError("No forecast has the date of a return. Date each by the day it is for.")
    return np.where(places < 0, np.nan, series.values[places])


def _unique_keys(series: Mapping[Any, CheckedSeries], what: str) -> dict[Any, pd.Index]:
    keys = dict(zip(series, keys_of(list(series.values())), strict=True))
    for name in (name for name in keys if not keys[name].is_unique):
        raise DataError(f"{name} has several {what}s at one time. Keep one of each.")
    return keys


def _shared(keys: Sequence[pd.Index]) -> pd.Index:
    """Return the keys that all have, in the order of the first."""
    return reduce(lambda found, other: found[found.isin(other)], keys)


def _by_label(forecasts: CheckedSeries, returns: CheckedSeries) -> np.ndarray | None:
    """Labels that mostly differ, such as a fresh 0, 1, 2 beside a slice, name nothing."""
    if is_dated(forecasts.labels) or is_dated(returns.labels) or not forecasts.labels.is_unique:
        return None
    places = forecasts.labels.get_indexer(returns.labels)
    shorter = min(len(forecasts.labels), len(returns.labels))
    return places if np.count_nonzero(places >= 0) > shorter / 2 else None


def _local_times(series: Sequence[CheckedSeries]) -> list[pd.Index]:
    if any(one.utc is not None for one in series):
        warn(
            DataWarning(
                "Only some of these series have a time zone, so they are matched by local time. "
                "Give each its zone, with tz_localize, if that is wrong."
            )
        )
    # The hour that repeats when the clocks go back is told apart by its order.
    repeats = [
        one.labels.duplicated() & ~pd.Series(one.instants).duplicated().to_numpy() for one in series
    ]
    return [
        pd.MultiIndex.from_arrays([one.labels, is_second])
        for one, is_second in zip(series, repeats, strict=True)
    ]
