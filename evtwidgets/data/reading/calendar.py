"""Reading a whole column of written dates, whose order of day and month is decided once."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.dates import ORDERS, Written, split_date, split_time, time_in, trimmed
from evtwidgets.data.reading.texts import Shape, Texts

_NO_DAY = np.iinfo(np.int32).min
#: The day since 1970 on which each month of the years 1 to 9999 starts.
_MONTH_STARTS = np.arange("0001-01", "10000-02", dtype="M8[M]").astype("M8[D]").astype(np.int32)


@dataclass(frozen=True)
class _Group:
    """Cells that are written alike. `parts` has their three numbers, in the order written."""

    rows: np.ndarray
    parts: list[np.ndarray]
    written: Written
    seconds: np.ndarray | int

    def days(self, order: str) -> np.ndarray:
        """Return the days since 1970, and `_NO_DAY` where that order gives no real date."""
        if len(self.written.orders) == 1:
            order = self.written.orders[0]
        elif order not in self.written.orders:
            return np.full(len(self.rows), _NO_DAY)
        year, month, day = (self.parts[order.index(letter)] for letter in "ymd")
        if self.written.is_short:  # the latest such year that is not in the future
            latest = datetime.date.today().year + 1
            year = latest - (latest - year) % 100
        at = (12 * (year - 1) + month - 1).clip(0, len(_MONTH_STARTS) - 2)
        days = _MONTH_STARTS[at] + day - 1
        is_real = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1)
        return np.where(is_real & (days < _MONTH_STARTS[at + 1]), days, _NO_DAY)


def read_dates(
    texts: Texts, lines: np.ndarray, wanted: np.ndarray, order: str | None
) -> tuple[pd.DatetimeIndex, np.ndarray, str | None]:
    """Return the dates of the `wanted` rows, which rows have one, and the order if it was open."""
    groups = [group for shape in texts.shapes() for group in _groups(shape)]
    dated, seconds = np.zeros(len(texts), bool), np.zeros(len(texts), np.int32)
    for group in groups:
        dated[group.rows], seconds[group.rows] = True, group.seconds
    for rows, counted in texts.numbers:
        dated[rows], seconds[rows] = True, counted.astype(np.int64) % 86400
    dated &= wanted
    if not dated.any():
        raise DataError("That column has no value with a date. Choose another with column=.")
    is_open = any(len(group.written.orders) > 1 for group in groups)
    readings = {}
    for name in [order] if order else ORDERS if is_open else ORDERS[:1]:
        days = np.empty(len(texts), np.int32)
        for group in groups:
            days[group.rows] = group.days(name)
        for rows, counted in texts.numbers:
            days[rows] = counted.astype(np.int64) // 86400
        readings[name] = days[dated]
    name = _settled(readings, texts, lines, np.flatnonzero(dated), is_open)
    days = readings[name]
    is_intraday = len(_distinct(days)) < 0.75 * len(days)
    instants = (days.astype(np.int64) * 86400 + seconds[dated] * is_intraday) * 10**6
    return pd.DatetimeIndex(instants.view("M8[us]"), name="date"), dated, name if is_open else None


def _groups(shape: Shape) -> Iterator[_Group]:
    text = trimmed(shape.text())
    time = time_in(text)
    seconds: Any = 0
    if time:
        hour, minute, second = (shape.number(*time.span(i)) if time[i] else 0 for i in (1, 2, 3))
        hour = hour % 12 + 12 * (time[4] in "Pp") if time[4] else hour
        seconds = 3600 * hour + 60 * minute + second
        text = text[: time.start()] + "\0" * len(time[0]) + text[time.end() :]
    spans = [run.span() for run in re.finditer("[0-9]+", text)]
    written = split_date(split_time(shape.text())[0])
    if written and (parts := _parts(shape, spans, written)):
        yield _Group(shape.rows, parts, written, seconds)
    elif spans or not text.isascii():  # the digits themselves decide, as in 31012020 or 2020-01
        yield from _one_by_one(shape, np.broadcast_to(seconds, len(shape.rows)))


def _parts(shape: Shape, spans: list[tuple[int, int]], written: Written) -> list[np.ndarray] | None:
    """Return every cell's three numbers, where the shape alone says which they are."""
    lengths = [stop - start for start, stop in spans]
    if lengths == [8] and written.orders == ("ymd",):
        start = spans[0][0]
        parts = [shape.number(start + a, start + b) for a, b in ((0, 4), (4, 6), (6, 8))]
        is_plain = (parts[0] > 1600) & (parts[0] < 2200) & (parts[1] <= 12)
        return parts if is_plain.all() else None
    if max(lengths, default=5) > 4:
        return None
    parts = [shape.number(*span) for span in spans]
    if len(spans) == 2 and re.search(r"[A-Za-zА-я]{3}", split_time(shape.text())[0]):
        parts.insert(1, np.full(len(shape.rows), written.parts[1]))
    return parts if tuple(part[0] for part in parts) == written.parts else None


def _one_by_one(shape: Shape, seconds: np.ndarray) -> Iterator[_Group]:
    codes, days = pd.factorize(
        np.array([split_time(shape.text(i))[0] for i in range(len(shape.rows))], dtype=object)
    )
    found = [split_date(day) for day in days]
    numbers = np.array([date.parts if date else (0, 0, 0) for date in found], np.int32)[codes]
    for kind, example in {date[1:]: date for date in found if date}.items():
        chosen = np.array([date is not None and date[1:] == kind for date in found])[codes]
        yield _Group(shape.rows[chosen], list(numbers[chosen].T), example, seconds[chosen])


def _settled(
    readings: dict[str, np.ndarray],
    texts: Texts,
    lines: np.ndarray,
    rows: np.ndarray,
    is_open: bool,
) -> str:
    faults = {name: np.flatnonzero(days == _NO_DAY) for name, days in readings.items()}
    valid = {name: days for name, days in readings.items() if not faults[name].size}
    if not valid:
        name = min(faults, key=lambda name: faults[name].size)
        at = rows[faults[name][0]]
        fault = f"Line {lines[at]} has {split_time(texts[at])[0]!r}, which is not a real date"
        if is_open:
            raise DataError(f"{fault} in the order {name!r}. Correct it, or set date_order=.")
        raise DataError(f"{fault}. Correct it.")
    plausible = _plausible(valid) if len(valid) > 1 else valid
    name, days = next(iter(plausible.items()))
    if any(not np.array_equal(days, other) for other in plausible.values()):
        at = rows[np.argmax(days != list(plausible.values())[-1])]
        question = (
            f"The day and the month cannot be told apart, as in {split_time(texts[at])[0]!r}."
        )
        raise AmbiguousFileError(question, "date_order", list(plausible))
    return name


def _plausible(readings: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Keep the readings whose dates run one way, and not a year at a time."""
    steps = {name: np.diff(_distinct(days)) for name, days in readings.items()}
    if len(next(iter(steps.values()))) < 2:
        return readings
    steady = [name for name, step in steps.items() if (step >= 0).all() or (step <= 0).all()]
    names = steady or list(readings)
    close = [name for name in names if np.median(np.abs(steps[name])) < 300]
    return {name: readings[name] for name in close or names}


def _distinct(days: np.ndarray) -> np.ndarray:
    """Return each day once, in the file's order."""
    return pd.unique(days[np.append(True, days[1:] != days[:-1])])
