"""Dates as people write them. The order of day and month is decided for a whole column at once.

dateutil and pandas decide cell by cell, and so turn 02/01 and 13/01 into different months.
"""

import re
import unicodedata
from typing import NamedTuple

from evtwidgets.data.reading.vocabulary import date_fillers, months, plain

ORDERS = ("ymd", "dmy", "mdy")
_TIME = re.compile(
    r"(?:^|[T\s,_]+)(\d{1,2})(?::(\d{2})(?::(\d{2})(?:[.,]\d+)?)?|-?(?= ?[AaPp]\.?[Mm]))"
    r"\s*(?:([AaPp])\.? ?[Mm]\.?)?"
    r"\s*(?:Z|(?:UTC|GMT)?[-+]\d{1,2}:?(?:\d{2})?|[A-Z]{2,5}|\w+/\w+)?(?=\s*$|\s\d{4}$)"
)
_SPACED_MONTH = re.compile(r"\d{4}(\s*[年년]|\.) *\d+\s*[月월.]?")


class Written(NamedTuple):
    """Three numbers as written, the orders they allow, and whether the year has two digits."""

    parts: tuple[int, int, int]
    orders: tuple[str, ...]
    is_short: bool = False


def trimmed(cell: str) -> str:
    """Blank out what surrounds a date, and give its time colons. No character moves."""
    inner = cell.strip(" \t'\"=")
    if inner[-3:-2] == "." and " " in inner:  # Finnish and Danish times: 16.00.00
        inner = re.sub(r"(?<=\d{2} )(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3", inner)
    return " " * (len(cell) - len(cell.lstrip(" \t'\"="))) + inner


def time_in(cell: str) -> re.Match[str] | None:
    """Find the hour, minute, second and half of the day in a trimmed cell."""
    might = len(cell) < 80 and (":" in cell or cell.rstrip(".")[-1:] in ("m", "M"))
    return _TIME.search(cell) if might else None


def split_time(cell: str) -> tuple[str, bool]:
    """Return the date's text, and whether there was a time. A time zone is dropped."""
    cell = trimmed(cell).lstrip()
    found = time_in(cell)
    return (cell[: found.start()] + cell[found.end() :], True) if found else (cell, False)


def is_commented_out(text: str) -> bool:
    """Visual Basic's #1/2/2020# is not."""
    return text.startswith(("#", "//")) and not re.fullmatch(r"#\d[\d/: -]*#", text)


def split_date(text: str) -> Written | None:
    """Return a date's three numbers, or None if the text is not shaped like one."""
    if len(text) > 60 or re.search(r'[;|\t$"]|\d,(?!\d{4}$)\d|^[\W\d]*,', text):
        return None
    if is_commented_out(text):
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
    is_month = " " not in text or bool(_SPACED_MONTH.fullmatch(unicodedata.normalize("NFC", text)))
    if len(parts) == 1 and len(parts[0]) in (6, 8) and not words:
        return _compact(parts[0])
    if len(parts) == 2 and sorted(map(len, parts)) in ([1, 4], [2, 4]) and is_month:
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
