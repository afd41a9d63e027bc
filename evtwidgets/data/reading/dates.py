"""Dates as people write them. The order of day and month is decided for a whole column at once.

dateutil and pandas decide cell by cell, and so turn 02/01 and 13/01 into different months.
"""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.vocabulary import date_fillers, months, plain

ORDERS = ("ymd", "dmy", "mdy")
_TIME = re.compile(
    r"(?:^|[T\s,_]+)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)?\s*(?:([AaPp])\.? ?[Mm]\.?)?"
    r"\s*(?:Z|(?:UTC|GMT)?[-+]\d{1,2}:?(?:\d{2})?|[A-Z]{2,5}|\w+/\w+)?(?=\s*$|\s\d{4}$)"
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()


class Written(NamedTuple):
    """Three numbers as written, the orders they allow, and whether the year has two digits."""

    parts: tuple[int, int, int]
    orders: tuple[str, ...]
    is_short: bool = False


def split_time(cell: str) -> tuple[str, int | None]:
    """Return the date's text and the seconds since local midnight. A time zone is dropped."""
    cell = cell.strip(" \t'\"=")
    if cell[-3:-2] == "." and " " in cell:  # Finnish and Danish times: 16.00.00
        cell = re.sub(r"(?<=\d{2} )(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3", cell)
    found = _TIME.search(cell) if ":" in cell and len(cell) < 80 else None
    if found is None:
        return cell, None
    hour, minute, second, half = found.groups()
    hours = int(hour) if half is None else int(hour) % 12 + 12 * (half in "Pp")
    return cell[: found.start()] + cell[found.end() :], 3600 * hours + 60 * int(minute) + int(
        second or 0
    )


def split_date(text: str) -> Written | None:
    """Return a date's three numbers, or None if the text is not shaped like one."""
    if len(text) > 60 or re.search(r'[;|\t$"]|\d,(?!\d{4}$)\d|^[\W\d]*,', text):
        return None
    tokens = re.findall(r"\d+|[^\W\d]+", re.sub(".曜日|[年月]", " ", plain(text)))
    words = [token for token in tokens if not token.isdecimal()]
    month = next((word for word in reversed(words) if word in months()), None)
    if any(word != month and word not in date_fillers() for word in words):
        return None
    parts = [token for token in tokens if token.isdecimal()]
    if month and re.fullmatch(r"[^\W\d]+\.?[-'’]\d\d", text):  # a spreadsheet's Mar-15
        return Written((int(parts[0]), months()[month], 1), ("ymd",), True)
    if month and len(parts) < 3:
        return (
            _with_month_name(parts, months()[month], tokens.index(month) < tokens.index(parts[0]))
            if parts
            else None
        )
    if len(parts) == 1 and len(parts[0]) in (6, 8) and not words:
        return _compact(parts[0])
    if len(parts) == 2 and sorted(map(len, parts)) in ([1, 4], [2, 4]) and " " not in text:
        year, number = sorted(map(int, parts), reverse=True)
        return Written((year, number, 1), ("ymd",)) if number <= 12 and 1600 < year < 2200 else None
    lengths = [len(part) for part in parts]
    if len(parts) != 3 or lengths[1] > 2 or sorted(lengths)[1] > 2 or max(lengths) not in (2, 4):
        return None
    first, second, third = map(int, parts)
    if lengths[0] == 4:
        return Written((first, second, third), ("ymd",))
    return Written((first, second, third), ORDERS if lengths[2] < 4 else ORDERS[1:], lengths[2] < 4)


def _with_month_name(parts: list[str], month: int, month_leads: bool) -> Written | None:
    if len(parts) == 1:
        return Written((int(parts[0]), month, 1), ("ymd",)) if len(parts[0]) == 4 else None
    first, last = map(int, parts)
    if max(map(len, parts)) not in (2, 4):
        return None
    if len(parts[0]) == 4:
        return Written((first, month, last), ("ymd",))
    if len(parts[1]) == 4:
        return Written((first, month, last), ("dmy",))
    return Written((first, month, last), ("dmy",) if month_leads else ("dmy", "ymd"), True)


def _compact(digits: str) -> Written | None:
    if len(digits) == 6:
        return Written((int(digits[:2]), int(digits[2:4]), int(digits[4:])), ORDERS, True)
    if 1600 < int(digits[:4]) < 2200 and int(digits[4:6]) <= 12:
        return Written((int(digits[:4]), int(digits[4:6]), int(digits[6:])), ("ymd",))
    if 1800 < int(digits[4:]) < 2200:
        return Written((int(digits[:2]), int(digits[2:4]), int(digits[4:])), ORDERS[1:])
    return None


def day_number(written: Written, order: str) -> int | None:
    """Return the days since 1970, or None if that order gives no real date."""
    if len(written.orders) == 1:
        order = written.orders[0]
    elif order not in written.orders:
        return None
    year, month, day = (written.parts[order.index(letter)] for letter in "ymd")
    if written.is_short:  # the latest such year that is not in the future
        latest = datetime.date.today().year + 1
        year = latest - (latest - year) % 100
    try:
        return datetime.date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return None


def counted_date(number: float) -> str | None:
    """Write out a spreadsheet's day count, or Unix time in seconds or milliseconds."""
    if 10_000 < number < 80_000:
        return datetime.date.fromordinal(_EXCEL_EPOCH + int(number)).isoformat()
    seconds = number / 1000 if number > 1e11 else number
    return str(np.datetime64(int(seconds), "s")) if 1e8 < seconds < 4e9 else None


def settle_order(
    written: Sequence[Written], texts: Sequence[str], lines: Sequence[int], order: str | None
) -> tuple[np.ndarray, str | None]:
    """Return the day numbers of different dates in file order, and the order if one was chosen."""
    is_open = any(len(date.orders) > 1 for date in written)
    orders = [order] if order else list(ORDERS if is_open else ORDERS[:1])
    readings = {name: [day_number(date, name) for date in written] for name in orders}
    valid = {name: np.array(days) for name, days in readings.items() if None not in days}
    if not valid:
        name = min(readings, key=lambda name: readings[name].count(None))
        at = readings[name].index(None)
        raise DataError(
            f"Line {lines[at]} has {texts[at]!r}, which is not a real date"
            f"{f' in the order {name!r}' * is_open}. Correct it{', or set date_order=' * is_open}."
        )
    plausible = _plausible(valid)
    name, days = next(iter(plausible.items()))
    if any(not np.array_equal(days, other) for other in plausible.values()):
        at = int(np.argmax(days != list(plausible.values())[-1]))
        question = f"The day and the month cannot be told apart, as in {texts[at]!r}."
        raise AmbiguousFileError(question, "date_order", list(plausible))
    return days, name if is_open else None


def _plausible(readings: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Keep the readings whose dates run one way, and not a year at a time."""
    if len(next(iter(readings.values()))) < 3:
        return readings
    steps = {name: np.diff(days) for name, days in readings.items()}
    steady = [name for name, step in steps.items() if (step >= 0).all() or (step <= 0).all()]
    names = steady or list(readings)
    close = [name for name in names if np.median(np.abs(steps[name])) < 300]
    return {name: readings[name] for name in close or names}


def as_index(days: np.ndarray, seconds: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((days * 86400 + seconds).astype("datetime64[s]"), name="date").as_unit(
        "us"
    )
