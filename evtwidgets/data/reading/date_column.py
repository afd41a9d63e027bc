"""Which columns hold dates, and their cells as text that can be read as one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from evtwidgets.data.reading import dates
from evtwidgets.data.reading.cells import kind_of
from evtwidgets.data.reading.sheet import Cell, cell_at, objects, text_of
from evtwidgets.data.reading.vocabulary import DATE_PARTS, date_rank, names_a_date, plain

Style = Literal["written", "counted", "months", "decimal", "years", "parts"]
_COUNT = re.compile(r"-?\d+([.,]\d+)?([eE]\+?\d\d?)?")
_RECENT = r"1\d{9}(\d{3}){0,3}"  # Unix times from 2001 to 2033
#: The seconds in each unit that dates are counted in, and the second from which they count.
_DAYS, _UNIX = (86400.0, -2209161600.0), [(unit, 0.0) for unit in (1, 1e-3, 1e-6, 1e-9)]
#: Days since 1970, as R counts them, and since 1960, as Stata and SAS do.
_OTHER_DAYS = (86400.0, 0.0), (86400.0, -315619200.0)
#: Unix time whose unit changes within the file, so that each count's size tells it.
_MIXED = 0.0, 0.0
_EARLIEST, _LATEST = -8.6e9, 4.2e9  # about the years 1700 and 2100


@dataclass(frozen=True)
class DateColumn:
    """`at` has one position, or those of year, month and day. `time_at` is a column of times."""

    at: tuple[int, ...]
    style: Style = "written"
    time_at: int | None = None
    count: tuple[float, float] = _DAYS

    @property
    def columns(self) -> list[int]:
        return [*self.at] if self.time_at is None else [*self.at, self.time_at]

    def text(self, cells: list[Cell] | Mapping[int, Cell]) -> str:
        """Return a row's date as text that `dates` can read."""
        parts = [
            text_of(cells[at] if isinstance(cells, Mapping) else cell_at(cells, at))
            for at in self.columns
        ]
        text, time = parts[0], "" if self.time_at is None else f" {_time(parts[-1])}"
        if self.style == "parts":
            return "-".join(parts[: len(self.at)]) + time if any(parts) else ""
        if self.style == "written" or not _COUNT.fullmatch(text):
            return text + time
        if self.style == "counted":
            second = self._seconds(np.array([float(text.replace(",", "."))]))[0]
            day = text if np.isnan(second) else str(np.datetime64(int(second), "s"))
            return day[:10] + time if time and self.count[0] == _DAYS[0] else day
        if self.style == "decimal":  # as a number, October's 2015.10 loses its zero
            return f"{text[:4]}-{text[5:]:0<2}"
        return f"{text[:4]}-{text[4:] or 1}"

    def texts(self, columns: Mapping[int, np.ndarray]) -> np.ndarray:
        """Return `text` for a block of rows, without a loop where that is simple.

        A count that is a date comes as its seconds since 1970.
        """
        cells = columns[self.at[0]]
        is_text = all(pd.api.types.infer_dtype(columns[at]) == "string" for at in self.columns)
        if self.style == "written" and is_text:
            if self.time_at is None:
                return cells
            codes, times = pd.factorize(columns[self.time_at])
            return cells + objects(f" {_time(time.strip())}" for time in times)[codes]
        rows = np.arange(len(cells))
        texts = np.full(len(cells), "", dtype=object)
        if self.style == "counted" and self.time_at is None:
            seconds = self._seconds(pd.to_numeric(cells, errors="coerce").astype(float))
            if not (rows := np.flatnonzero(np.isnan(seconds))).size:
                return seconds
            texts = seconds.astype(object)
        texts[rows] = [
            self.text({at: columns[at][i] for at in self.columns}) for i in rows.tolist()
        ]
        return texts

    def is_date(self, cells: list[Cell]) -> bool:
        return dates.split_date(dates.split_time(self.text(cells))[0]) is not None

    def _seconds(self, counts: np.ndarray) -> np.ndarray:
        """Return each count as seconds since 1970, or NaN where it is no date."""
        unit, origin = self.count
        counts, unit = (_in_seconds(counts), 1) if self.count == _MIXED else (counts, unit)
        seconds = np.floor(counts * unit + origin + (0.5 if unit > 1 else 1e-4))
        is_real = (seconds > _EARLIEST) & (seconds < _LATEST) & ((counts > 10_000) | (unit <= 1))
        return np.where(is_real, seconds, np.nan)


def date_columns(
    rows: list[list[Cell]], above: list[list[Cell]], named: str | int | None = None
) -> list[DateColumn]:
    """Find the columns of dates among rows that hold numbers.

    Plain digits need more evidence: a heading, the first place, a clock's steps, or being `named`.
    """
    width = max(map(len, rows))
    headings = [
        [plain(c) for cells in above[:50] if kind_of(c := cell_at(cells, at)) == "text"]
        for at in range(width)
    ]
    kinds = [[kind_of(cell_at(cells, at)) for cells in rows] for at in range(width)]
    time_at = next((at for at in range(width) if kinds[at].count("time") > len(rows) / 2), None)
    if time_at is None:  # written without colons, as 100100
        timed = (at for at in range(1, width) if any(h.strip("<>") == "time" for h in headings[at]))
        time_at = next(
            (at for at in timed if re.fullmatch(r"\d{5,6}", text_of(cell_at(rows[-1], at)))), None
        )
    found = [
        DateColumn((at,), time_at=time_at)
        for at, seen in enumerate(kinds)
        if seen.count("date") >= max(1, len(seen) - seen.count("missing") - seen.count("text")) / 2
    ]
    if width == 1:
        return found
    # Written dates are enough, unless they are sparse, constant or perhaps those of something else.
    is_settled = named is None and any(
        kinds[at].count("date") > len(rows) / 2
        and 10 * len({cell_at(cells, at) for cells in rows}) > len(rows)
        and min(map(date_rank, headings[at] or [""])) in (1, 3)
        for at in (column.at[0] for column in found)
    )
    if is_settled:
        return found
    parts = [
        next((at for at in range(width) if any(re.fullmatch(words, h) for h in headings[at])), -1)
        for words in DATE_PARTS
    ]
    spread = tuple(at for at in parts if at >= 0) if min(parts[:2]) >= 0 and named is None else ()
    if spread:
        found.append(DateColumn(spread, "parts"))
    for at in (at for at in range(width) if at not in spread):
        texts = [
            text_of(x[at]) for x, kind in zip(rows, kinds[at], strict=True) if kind == "number"
        ]
        is_named = named is not None and (named == at or plain(str(named)) in headings[at])
        is_headed = is_named or at == parts[0] or any(map(names_a_date, headings[at]))
        is_rival = found or named is not None
        if not texts or at == time_at or (is_rival and not (is_named or _says_date(headings[at]))):
            continue
        is_unheaded = not headings[at] or any(len(x) == width and x[0] == "" for x in above[:50])
        is_likely = (at == 0 and is_unheaded) or _ticks_like_a_clock(texts)
        if column := _of_digits(at, texts, is_headed, is_likely, time_at):
            found.append(column)
    return sorted(found, key=lambda column: column.at)


def _ticks_like_a_clock(texts: list[str]) -> bool:
    """Whatever its heading, no other figure is a recent Unix time at whole minutes, in order."""
    if len(texts) < 10 or not all(re.fullmatch(_RECENT, text) for text in texts):
        return False
    steps = np.diff([int(text[:10]) for text in texts])
    return bool(steps.any() and not (steps % 60).any() and steps.min() * steps.max() >= 0)


def _says_date(headings: list[str]) -> bool:
    return any(date_rank(heading) >= 2 for heading in headings)


def _time(text: str) -> str:
    return ":".join(re.findall("..", text.zfill(6))) if text.isdecimal() else text


def _of_digits(
    at: int, texts: list[str], is_headed: bool, is_likely: bool, time_at: int | None
) -> DateColumn | None:
    def mostly(pattern: str) -> bool:
        return sum(bool(re.fullmatch(pattern, text)) for text in texts) >= 0.9 * len(texts)

    style: Style | None = None
    if mostly(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])[0-3]\d"):
        style = "written"
    elif not (is_headed or is_likely):
        return None
    elif len(texts) > 12 and mostly(r"(1[89]|20)\d\d(0[1-9]|1[0-2])"):
        style = "months"
    elif mostly(r"[0-3]\d[0-3]\d(19|20)\d\d|\d\d[0-3]\d[0-3]\d|[0-3]\d[0-3]\d\d\d"):
        style = "written"
    elif is_headed and mostly(r"\d{4}\.(0[1-9]|1[0-2]?)"):
        style = "decimal"
    elif is_headed and mostly(r"[1-7]\d{4}([.,]\d+)?"):
        return DateColumn((at,), "counted", time_at, _day_count(_counts(texts)))
    elif is_headed and mostly(r"(1[6-9]|20)\d\d"):
        style = "years"
    elif mostly(_COUNT.pattern if is_headed else _RECENT):
        count = _unix_unit(_counts(texts))
        return count and DateColumn((at,), "counted", None, count)
    return DateColumn((at,), style, time_at) if style else None


def _counts(texts: list[str]) -> np.ndarray:
    return np.array([float(text.replace(",", ".")) for text in texts if _COUNT.fullmatch(text)])


def _day_count(counts: np.ndarray) -> tuple[float, float]:
    """Take Excel's first day, unless only another puts every date on a weekday of the past."""
    for unit, origin in (_DAYS, *_OTHER_DAYS) if len(set(counts // 1)) >= 20 else ():
        days = (counts + origin / unit).astype(np.int64).astype("M8[D]")
        if np.is_busday(days).all() and days.max() <= np.datetime64("today"):
            return unit, origin
    return _DAYS


def _in_seconds(counts: np.ndarray) -> np.ndarray:
    return counts / 1000.0 ** np.searchsorted([1e11, 1e14, 1e17], counts)


def _unix_unit(counts: np.ndarray) -> tuple[float, float] | None:
    """Take the coarsest unit that gives dates of our era, at most about a year apart."""
    if counts.max() > 100 * counts.min() and (_in_seconds(counts) > 1e9).all():
        return _MIXED
    steps = np.abs(np.diff(counts[:100]))
    step = float(np.median(steps[steps > 0])) if steps.any() else 0.0
    low, high = np.quantile(counts, [0.05, 0.95])
    for unit, origin in _UNIX:
        if low * unit > _EARLIEST and high * unit < _LATEST and step * unit < 370 * 86400:
            # Near 1970 only the steps of a clock tell a date from any other count.
            is_clock = step * unit >= 3600 and round(step * unit) % 60 == 0
            return (unit, origin) if max(-low, high) * unit > 1e8 or is_clock else None
    return None
