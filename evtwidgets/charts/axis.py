"""Axes: their limits, round ticks, and the map from data to position."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.inputs.dates import is_dated

Kind = Literal["linear", "log", "date", "share"]
Ticks = tuple[tuple[float, str], ...]

_EPOCH, _DAY = np.datetime64("1970-01-01", "us"), np.timedelta64(1, "D")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    """Limits are numbers, and days since 1970 on a date axis. `low` may be above `high`.

    A "share" axis is for levels between 0 and 1, and spreads both ends out by their log odds.
    """

    label: str
    low: float
    high: float
    kind: Kind = "linear"
    fixed_ticks: Ticks | None = None
    is_time: bool = False

    def position(self, values: Any) -> Floats:
        """Map values to 0 at `low` and 1 at `high`. On a log axis zero is at minus infinity."""
        low, high = self._straighten(np.array([self.low, self.high]))
        return (self._straighten(numbers(values)) - low) / (high - low)

    def value_at(self, position: float) -> Any:
        value = self.number_at(position)
        if self.kind != "date":
            return value
        return timestamp(value).round("D" if self.high - self.low > 30 else "min")

    def number_at(self, position: Any) -> Any:
        if self.kind == "log":
            return self.low * (self.high / self.low) ** position
        low, high = self._straighten(np.array([self.low, self.high])).tolist()
        straight = low + position * (high - low)
        return 1 / (1 + np.exp(-straight)) if self.kind == "share" else straight

    def ticks(self, most: int) -> Ticks:
        if self.fixed_ticks is not None:
            return self.fixed_ticks
        return _TICKS[self.kind](min(self.low, self.high), max(self.low, self.high), most)

    def _straighten(self, values: Floats) -> Floats:
        if self.kind == "share":
            return np.log(values / (1 - values))
        if self.kind != "log":
            return values
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0))


def numbers(values: Any) -> Floats:
    """Return floats, with dates as days since 1970 and missing ones as NaN."""
    array = np.asarray(values.to_datetime64() if isinstance(values, pd.Timestamp) else values)
    return (array - _EPOCH) / _DAY if array.dtype.kind == "M" else array.astype(float)


def axis_over(
    label: str, *values: Any, kind: Kind = "linear", pad: float = 0.04, steady: bool = False
) -> Axis:
    """Make an axis that holds all the finite values.

    A `steady` axis ends on round numbers, so it stays put while its data move a little.
    """
    shown = np.concatenate([np.ravel(numbers(part)) for part in values])
    shown = shown[np.isfinite(shown) & ((shown > 0) | (kind != "log"))]
    if kind == "log":
        shown = np.log10(shown)
    low, high = (float(shown.min()), float(shown.max())) if shown.size else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        half = 1.0 if kind == "date" else abs(high) / 10 or 0.5
        low, high = low - half, high + half
    margin = pad * (high - low)
    rests_on_zero = low == 0 and kind == "linear"
    low, high = low if rests_on_zero else low - margin, high + margin
    if steady:
        step = round_step((high - low) / 8)
        low, high = step * math.floor(low / step), step * math.ceil(high / step)
    return Axis(label, 10**low, 10**high, kind) if kind == "log" else Axis(label, low, high, kind)


def holding(label: str, values: Any, typical: float, least: float | None = None) -> Axis:
    """Make a steady axis from zero that cuts off no finite value.

    If that would flatten the `typical` ones, it is a log axis instead, down to `least`.
    """
    values = np.ravel(values)
    if values[np.isfinite(values)].max() <= 5 * typical or typical <= 0:
        return axis_over(label, 0, values, steady=True)
    return axis_over(label, values, [] if least is None else least, kind="log", steady=True)


def time_values(labels: pd.Index) -> Any:
    """Return the dates, or row numbers for undated data."""
    return labels.to_numpy() if is_dated(labels) else np.arange(len(labels))


def time_axis(times: Any) -> Axis:
    dated = times.dtype.kind == "M"
    ends = times[[0, -1]]
    kind: Kind = "date" if dated else "linear"
    return replace(axis_over("Date" if dated else "Row", ends, kind=kind, pad=0.015), is_time=True)


def category_axis(label: str, names: list[str]) -> Axis:
    return Axis(label, -0.6, len(names) - 0.4, fixed_ticks=tuple(enumerate(names)))


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * m for m in (1, 2, 5, 10) if power * m >= least * (1 - 1e-9))


def _linear_ticks(low: float, high: float, most: int) -> Ticks:
    step = round_step((high - low) / most)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    if len(counts) < 3 and most < 10:  # two labels are too few to read a value by
        return _linear_ticks(low, high, most + 1)
    largest = max(-counts.start, counts.stop - 1) * step
    return tuple((i * step, _tick_text(i * step, largest >= 1e5)) for i in counts)


def _log_ticks(low: float, high: float, most: int) -> Ticks:
    if high / low < 5:
        return _linear_ticks(low, high, most - 1)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1, 2, 5), (1, 3), (1,)):
        values = [m * 10.0**d for d in decades for m in multiples if low <= m * 10.0**d <= high]
        if len(values) <= most + 1:
            break
    values = values[:: math.ceil(len(values) / (most + 1))]
    as_powers = min(values) < 1e-4 or max(values) > 1e5
    return tuple(
        (v, _power_text(v) if as_powers else _tick_text(v, max(values) >= 1e5)) for v in values
    )


def _date_ticks(low: float, high: float, most: int) -> Ticks:
    first, last, days = timestamp(low), timestamp(high), high - low
    if days > 900:
        step = int(round_step(max(days / 365.25 / most, 1)))
        years = [year for year in range(first.year, last.year + 1) if year % step == 0]
        dates, form = [pd.Timestamp(year, 1, 1) for year in years], "%Y"
    elif days > 80:
        step = next(m for m in (1, 2, 3, 6, 12) if days / 30.4 / m <= most - 1 or m == 12)
        months = pd.date_range(first.normalize(), last, freq="MS")
        dates, form = [month for month in months if (month.month - 1) % step == 0], "%b %Y"
    elif days < 2:
        hours = next(h for h in (1, 2, 3, 6, 12, 24) if 24 * days / h <= most - 2 or h == 24)
        dates = list(pd.date_range(first.ceil(f"{hours}h"), last, freq=f"{hours}h"))
        form = "%d %b %H:%M"
    else:
        every = f"{math.ceil(days / (most - 2))}D"
        dates, form = list(pd.date_range(first.ceil("D"), last, freq=every)), "%d %b %Y"
    room = high - days * len(first.strftime(form)) / 250  # a label is centred on its tick
    ticks = ((float(numbers(date)), date.strftime(form)) for date in dates if date >= first)
    return tuple(tick for tick in ticks if tick[0] <= room)


def _share_ticks(low: float, high: float, most: int) -> Ticks:
    both_ends = [0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999]
    shares = both_ends if low < 0.4 else [0.5, 0.8, 0.95, 0.99, 0.999, 0.9999]
    return tuple((x, f"{100 * x:g}%") for x in shares if low <= x <= high)


_TICKS = {"linear": _linear_ticks, "log": _log_ticks, "date": _date_ticks, "share": _share_ticks}


def timestamp(days: float) -> pd.Timestamp:
    return pd.Timestamp(_EPOCH + np.timedelta64(round(days * 86400), "s"))


def _tick_text(value: float, is_abbreviated: bool) -> str:
    if value and not 1e-4 <= abs(value) < (1e3 if is_abbreviated else 1e5):
        for size, letter in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
            if size <= abs(value) < 1e12:
                return f"{value / size:g}{letter}".replace("-", "−")
        return f"{value:.3g}".replace("e-0", "e-").replace("-", "−")
    return f"{value:,g}".replace("-", "−")


def _power_text(value: float) -> str:
    multiple, exponent = f"{value:.0e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPT)
    return power if multiple == "1" else f"{multiple}×{power}"
