"""Whatever the user gives as data becomes checked numbers with an index."""

import re
from contextlib import suppress
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import PER_YEAR, Floats
from evtwidgets.core.errors import DataError, DataWarning, warn

#: A Series, a one-column frame, an array or a list, dated or not.
Data: TypeAlias = Any


class Observations(NamedTuple):
    """Finite values, oldest first. Lighter than a Series, which costs more than a GPD fit."""

    values: Floats
    labels: pd.Index
    name: Any


def observations(data: Data) -> Observations:
    """Check the data and copy them, reporting each clean-up as a DataWarning."""
    series = _one_column(data)
    values = _numbers(series)
    labels = local_dates(series.index)
    if not np.isfinite(values).all():
        values, labels = _drop_missing(values, labels)
    if len(values) == 0:
        raise DataError("The data hold no values. Check the column and the period.")
    if is_dated(labels) and not labels.is_monotonic_increasing:
        if labels.hasnans:
            raise DataError("Some values have no date (NaT). Drop those rows, or all the dates.")
        warn(DataWarning("The dates were not in order; the values are used oldest first."))
        order = labels.argsort(kind="stable")
        values, labels = values[order], labels[order]
    values.flags.writeable = False
    return Observations(values, labels, series.name)


def as_series(data: Data) -> pd.Series:
    """Return the checked data as a new Series that keeps the original's notes."""
    values, labels, name = observations(data)
    series = pd.Series(values.copy(), index=labels, name=name)
    series.attrs = dict(getattr(data, "attrs", {}))
    return series


def returns_like(data: Data) -> Observations:
    """Check data that should be returns or sizes: they vary, and are not prices."""
    checked = observations(data)
    values = checked.values
    if values.min() == values.max():
        raise DataError(
            f"Every value is {values[0]:g}: a constant series has no tail. "
            "Check the column and the period."
        )
    if looks_like_prices(values):
        warn(
            DataWarning(
                "These values look like prices, each close to the one before. "
                "Turn them into returns first, with evt.log_returns(prices)."
            )
        )
    return checked


def looks_like_prices(values: Floats) -> bool:
    if len(values) < 20 or np.count_nonzero(values < 0) > 0.01 * len(values):
        return False
    steps = np.diff(values)
    is_sorted_list = (steps >= 0).all() or (steps <= 0).all()
    # Independent values have steps with twice their own variance; a random walk's are tiny.
    return bool(not is_sorted_list and steps.var() < 0.2 * values.var())


def local_dates(index: pd.Index) -> pd.Index:
    """Return dates as naive timestamps that keep the local day; other labels as they are."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype == object and index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex([pd.Timestamp(day).tz_localize(None) for day in index])
    if len(index) and isinstance(index[0], str):
        return _dates_from_text(index)
    if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
        return index.tz_localize(None)
    return index


def _dates_from_text(index: pd.Index) -> pd.Index:
    """Left as text, newest-first dates would go unnoticed and turn losses into gains."""
    if re.match(r"\d{4}-\d\d-\d\d", index[0]):
        with suppress(ValueError, TypeError):
            return pd.DatetimeIndex(pd.to_datetime(index.str[:19], format="ISO8601"))
    if re.search(r"\d+[-/.]\w+[-/.]\d\d|\d, \d{4}", index[0]):
        warn(
            DataWarning(
                "The index holds dates as text, so their order is not checked. Convert them with "
                "pd.to_datetime, or read the file with evt.read_prices."
            )
        )
    return index


def label_text(label: Any) -> str:
    """Name one observation: its date, or its index label."""
    return f"{label:%Y-%m-%d}" if isinstance(label, pd.Timestamp) else f"row {label}"


def is_dated(labels: pd.Index) -> TypeGuard[pd.DatetimeIndex]:
    return isinstance(labels, pd.DatetimeIndex)


def observed_per_year(labels: pd.Index) -> float | None:
    """Return how many observations a calendar year holds, if the dates can tell."""
    days = (labels[-1] - labels[0]) / pd.Timedelta(days=1) if is_dated(labels) else 0
    return 365.25 * (len(labels) - 1) / days if days else None


def warn_if_year_differs(labels: pd.Index, per_year: float) -> None:
    observed = observed_per_year(labels)
    if observed and per_year == PER_YEAR and not 0.8 < observed / PER_YEAR < 1.25:
        warn(
            DataWarning(
                f"The dates give about {observed:,.0f} observations a year, but a year is counted "
                f"as {PER_YEAR}. Set per_year."
            )
        )


def period_rows(labels: pd.Index, start: Any = None, end: Any = None) -> slice:
    """Return the rows from start to end, both included.

    A year or a month counts whole. Without dates, start and end are row numbers from 0.
    """
    if is_dated(labels):
        first = 0 if start is None else labels.searchsorted(_period(start).start_time)
        stop = len(labels) if end is None else (labels <= _period(end).end_time).sum()
        known = f"{label_text(labels[0])} to {label_text(labels[-1])}"
    else:
        first = 0 if start is None else _row(start)
        stop = len(labels) if end is None else min(_row(end) + 1, len(labels))
        known = f"rows 0 to {len(labels) - 1}"
    if first >= stop:
        raise DataError(
            f"There are no data from {start or 'the start'} to {end or 'the end'}. "
            f"Choose a period within {known}."
        )
    return slice(int(first), int(stop))


def between(series: pd.Series, start: Any = None, end: Any = None) -> pd.Series:
    return series.iloc[period_rows(series.index, start, end)]


def _row(number: Any) -> int:
    if not str(number).isdecimal():
        raise DataError(f"These data have no dates: give a row number, not {number!r}.")
    return int(number)


def _period(when: Any) -> pd.Period:
    try:
        period = pd.Period(str(when)) if isinstance(when, str | Integral) else pd.Period(when, "D")
    except (ValueError, TypeError):
        period = pd.NaT
    if period is pd.NaT:
        raise DataError(f"{when!r} is not a date. Write it as '2008-09-15', or as '2008'.")
    return period


def _one_column(data: Data) -> pd.Series:
    if isinstance(data, pd.Series):
        return data
    if isinstance(data, pd.DataFrame):
        if data.shape[1] != 1:
            raise DataError(
                f"The frame has {data.shape[1]} columns. Choose one, as in frame['Close']."
            )
        return data.iloc[:, 0]
    try:
        array = np.ma.filled(data.astype(float), np.nan) if np.ma.isMA(data) else np.asarray(data)
    except ValueError:
        raise DataError("The data are rows of unequal length. Give a single column.") from None
    if array.ndim == 0:
        raise DataError(
            f"The data must be a Series, an array or a list, not {type(data).__name__}. "
            "A bundled series is loaded with evt.load_returns('sp500')."
        )
    if array.size != len(array):
        raise DataError(f"The data have shape {array.shape}. Give a single column.")
    return pd.Series(array.reshape(-1))


def _numbers(series: pd.Series) -> Floats:
    if series.dtype == np.float64:
        return np.array(series.values)
    if series.dtype.kind in "mMbc":
        raise DataError(f"The data are of type {series.dtype}. Give a column of real numbers.")
    try:
        return series.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise DataError(f"The data are not all numbers ({error}). Convert them first.") from None


def _drop_missing(values: Floats, labels: pd.Index) -> tuple[Floats, pd.Index]:
    infinite = np.isinf(values)
    if infinite.any():
        raise DataError(
            f"The value at {label_text(labels[infinite][0])} is infinite, as a return from a "
            "zero price is. Correct or drop it."
        )
    missing = np.isnan(values)
    warn(
        DataWarning(
            f"Missing values were left out: {missing.sum():,} of {len(values):,}, "
            f"the first at {label_text(labels[missing][0])}."
        )
    )
    return values[~missing], labels[~missing]
