"""Which columns hold dates, and reading them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading import dates
from evtwidgets.data.reading.cells import kind_of
from evtwidgets.data.reading.sheet import Cell, cell_at
from evtwidgets.data.reading.vocabulary import DATE_PARTS, names_a_date, plain

Style = Literal["written", "counted", "months", "decimal", "years", "parts"]


@dataclass(frozen=True)
class DateColumn:
    """`at` has one position, or those of year, month and day. `time_at` is a column of times."""

    at: tuple[int, ...]
    style: Style = "written"
    time_at: int | None = None

    def text(self, cells: list[Cell]) -> str:
        """Return a row's date as text that `dates` can read."""
        text = _text(cell_at(cells, self.at[0]))
        if self.style == "parts":
            return "-".join(_text(cell_at(cells, at)) for at in self.at)
        if self.style == "written" or not re.fullmatch(r"\d+([.,]\d+)?", text):
            return text if self.time_at is None else f"{text} {_time(cell_at(cells, self.time_at))}"
        if self.style == "counted":
            return dates.counted_date(float(text.replace(",", "."))) or text
        if self.style == "decimal":  # as a number, October's 2015.10 loses its zero
            return f"{text[:4]}-{text[5:]:0<2}"
        return f"{text[:4]}-{text[4:] or 1}"

    def is_date(self, cells: list[Cell]) -> bool:
        return dates.split_date(dates.split_time(self.text(cells))[0]) is not None


def date_columns(rows: list[list[Cell]], above: list[list[Cell]]) -> list[DateColumn]:
    """Find the columns of dates among rows that hold numbers. Plain digits need more evidence."""
    width = max(map(len, rows))
    headings = [
        [plain(c) for cells in above[:50] if kind_of(c := cell_at(cells, at)) == "text"]
        for at in range(width)
    ]
    kinds = [[kind_of(cell_at(cells, at)) for cells in rows] for at in range(width)]
    time_at = next((at for at in range(width) if kinds[at].count("time") > len(rows) / 2), None)
    if time_at is None:  # written without colons, as 100100
        named = (at for at in range(1, width) if any(h.strip("<>") == "time" for h in headings[at]))
        time_at = next(
            (at for at in named if re.fullmatch(r"\d{5,6}", _text(cell_at(rows[-1], at)))), None
        )
    written = [
        DateColumn((at,), time_at=time_at)
        for at, found in enumerate(kinds)
        if found.count("date")
        >= max(1, len(found) - found.count("missing") - found.count("text")) / 2
    ]
    if written or width == 1:
        return written
    parts = [
        next((at for at in range(width) if any(re.fullmatch(words, h) for h in headings[at])), -1)
        for words in DATE_PARTS
    ]
    if min(parts[:2]) >= 0:
        return [DateColumn(tuple(at for at in parts if at >= 0), "parts")]
    for at in range(width):
        texts = [
            _text(cells[at])
            for cells, kind in zip(rows, kinds[at], strict=True)
            if kind == "number"
        ]
        is_headed = at == parts[0] or any(map(names_a_date, headings[at]))
        if texts and (
            style := _style_of_digits(texts, is_headed, is_first=at == 0 and not headings[at])
        ):
            return [DateColumn((at,), style, time_at)]
    return []


def read_dates(
    texts: Sequence[str], lines: Sequence[int], order: str | None
) -> tuple[pd.DatetimeIndex, np.ndarray, str | None]:
    """Return the dates, which of the texts were dates at all, and the order if one was chosen."""
    days, times = zip(*map(dates.split_time, texts), strict=True)
    codes, distinct = pd.factorize(np.array(days, dtype=object))
    written = [dates.split_date(text) for text in distinct]
    is_date = np.array([date is not None for date in written])
    if not is_date.any():
        raise DataError("That column has no value with a date. Choose another with column=.")
    first_lines = np.asarray(lines)[np.unique(codes, return_index=True)[1]]
    numbers = np.zeros(len(distinct), dtype=np.int64)
    numbers[is_date], chosen = dates.settle_order(
        [date for date in written if date],
        distinct[is_date].tolist(),
        first_lines[is_date].tolist(),
        order,
    )
    dated = is_date[codes]
    seconds = np.array([time or 0 for time in times])[dated]
    is_intraday = len(np.unique(numbers[is_date])) < 0.75 * len(seconds)
    return dates.as_index(numbers[codes[dated]], seconds * is_intraday), dated, chosen


def _text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def _time(cell: Cell) -> str:
    text = _text(cell)
    return ":".join(re.findall("..", text.zfill(6))) if text.isdecimal() else text


def _style_of_digits(texts: list[str], is_headed: bool, is_first: bool) -> Style | None:
    def mostly(pattern: str) -> bool:
        return sum(bool(re.fullmatch(pattern, text)) for text in texts) >= 0.9 * len(texts)

    if mostly(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])[0-3]\d"):
        return "written"
    if not (is_headed or is_first):
        return None
    if len(texts) > 12 and mostly(r"(1[89]|20)\d\d(0[1-9]|1[0-2])"):
        return "months"
    if mostly(r"[0-3]\d[0-3]\d(19|20)\d\d|\d\d[0-3]\d[0-3]\d|[0-3]\d[0-3]\d\d\d"):
        return "written"
    if is_headed and mostly(r"\d{4}\.(0[1-9]|1[0-2]?)"):
        return "decimal"
    if mostly(r"1\d{9}(\d{3})?") or (is_headed and mostly(r"\d{5}([.,]\d+)?|\d{9,13}")):
        return "counted"
    return "years" if is_headed and mostly(r"(1[6-9]|20)\d\d") else None
