"""Taking one column and its dates out of a table, accounting for every line."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.breaks import jumps, restarts
from evtwidgets.data.reading.calendar import read_dates
from evtwidgets.data.reading.cells import ABBREVIATED, kind_of
from evtwidgets.data.reading.date_column import DateColumn
from evtwidgets.data.reading.dates import is_commented_out
from evtwidgets.data.reading.instruments import (
    ALL,
    Labels,
    chosen_rows,
    instruments_in,
    label_columns,
)
from evtwidgets.data.reading.layout import Layout
from evtwidgets.data.reading.numbers import are_plain, parse_numbers
from evtwidgets.data.reading.sheet import Cell, Request, cell_at
from evtwidgets.data.reading.texts import Texts
from evtwidgets.data.reading.vocabulary import is_crsp_price, is_east_asian, plain

_ORDER_NAMES = {"ymd": "year first", "dmy": "day first", "mdy": "month first"}
_SUMMARY = re.compile(
    r"\s*((sub|grand )?totals?|sum|summe|gesamt|mean|average|avg|count|mittelwert|итого|всего|"
    r"合計|平均)\W*",
    re.IGNORECASE,
)


_CRSP_NO_RETURN = (-66, -77, -88, -99)


@dataclass
class Column:
    """The values in file order, with what was decided and dropped on the way.

    `instruments` are those of a long file, and `is_chosen` says that only some were taken.
    `labels` has the instrument of each value.
    """

    series: pd.Series
    notes: list[str]
    is_percent: bool
    instruments: list[str]
    is_chosen: bool
    labels: np.ndarray | None


@dataclass
class _Cells:
    """Each filled line's number, value, date (or first cell) and labels; and those of odd width."""

    lines: np.ndarray
    values: Texts
    keys: Texts
    labels: list[Labels]
    misfits: dict[int, int]


def is_plain_column(layout: Layout, at: int, decimal: str | None) -> bool:
    return decimal != "," and are_plain([cell_at(cells, at) for _, cells in layout.sample])


def extract(
    layout: Layout, at: int, are_prices: bool, options: Mapping[str, Any], is_wide: bool = False
) -> Column:
    """`is_wide` says that the columns are known to be the instruments, so no label is sought."""
    dates, wanted = layout.dates_for(at, options.get("date_column")), options.get("series")
    sample = [cell_at(cells, at) for _, cells in layout.sample]
    is_plain = is_plain_column(layout, at, options.get("decimal"))
    has_dots = is_plain or is_east_asian(layout.names[at])  # no decimal comma is written there
    decimal = options.get("decimal") or ("." if has_dots else None)
    taken = [at, *(dates.columns if dates else [])]
    labels = {} if is_wide else label_columns(layout, taken, wanted)
    cells, notes = _collect(layout, at, dates, is_plain, labels), []
    index: pd.Index
    lines, is_mine = cells.lines, np.ones(len(cells.lines), bool)
    if dates is not None:
        index, is_data, order = read_dates(cells.keys, lines, is_mine, options.get("date_order"))
        order_name = f", {_ORDER_NAMES[order]}" if order else ""
        counted = ", read as counts of days or seconds" if dates.style == "counted" else ""
        notes.append(f"Dates are in column {dates.at[0] + 1}{order_name}{counted}.")
    else:
        is_data, is_note = _undated_rows(cells, sample[:50])
        index = _row_numbers(layout, lines, is_note)
    rows, offered = np.flatnonzero(is_data), list[str]()
    days = None if dates is None else index.to_numpy().view(np.int64)
    every = cache(lambda: _numbers(layout, cells, is_data, dates is not None, decimal)[0])
    prices, chosen = every if are_prices else None, None
    instruments = instruments_in(cells.labels, rows, days, prices)
    if instruments is not None or wanted is not None:
        chosen, offered = chosen_rows(instruments, cells.labels, rows, wanted)
    elif days is not None:
        _refuse_stacked(cells, is_data, layout.headings[at], days, prices)
    else:
        _refuse_second_heading(cells, rows, layout.headings[at])
    if chosen is not None:
        is_mine = chosen
        notes.append(f"Only the rows of {wanted!r} are taken.")
        if dates is not None:  # whether times of day are kept depends on this series alone
            index = read_dates(cells.keys, lines, is_mine, order or options.get("date_order"))[0]
    if dates is None:
        notes.append("There are no dates, so the rows are taken in the file's order.")
    else:
        _refuse_lost_values(is_data, is_mine, cells)
    kept = is_data & is_mine
    if cells.misfits and (misfits := np.intersect1d(lines[kept], list(cells.misfits))).size:
        raise DataError(
            f"Line {misfits[0]} has {cells.misfits[misfits[0]]} fields, which does not match the "
            "others. If numbers hold commas, put them in quotes or save the file with semicolons."
        )
    values, mark = _numbers(layout, cells, kept, dates is not None, decimal)
    notes += ["The decimal mark is a comma."] if mark == "," else []
    if (is_marked := np.isin(values, layout.missing_marks)).any():
        values[is_marked] = np.nan
        notes.append("The numbers that the file declares as marks for missing data are left out.")
    notes += _mend_crsp(values, layout, at, are_prices)
    if (skipped := lines[~is_data]).size:
        notes.append(f"Skipped as notes: {_lines_text(skipped)}.")
    if (missing := lines[kept][np.isnan(values)]).size:
        notes.append(f"Left out for having no value: {_lines_text(missing)}.")
    if dates is None:
        index = pd.RangeIndex(len(values)) if chosen is not None else index[kept]
    series = pd.Series(values, index, name=layout.names[at], copy=False)
    series = series.dropna() if missing.size else series
    if series.empty:
        raise DataError("That column has no value in those rows. Choose another with column=.")
    first = [cells.values[row] for row in np.flatnonzero(kept)[:200].tolist()]
    is_percent = sum("%" in str(cell) for cell in first) > len(first) / 2
    named = None if instruments is None else np.asarray(instruments[kept])[~np.isnan(values)]
    return Column(series, notes, is_percent, offered, chosen is not None, named)


def _collect(
    layout: Layout, at: int, dates: DateColumn | None, is_plain: bool, labels: dict[int, Labels]
) -> _Cells:
    separator, widths = layout.sheet.separator, [len(cells) for _, cells in layout.sample]
    usual = max(set(widths), key=widths.count)
    most = layout.width or (usual if separator is not None else 10**6)
    fewest = usual if separator and len(separator) > 1 else 0  # a blank would shift the rest
    keys = dates.columns if dates else [0]
    found, lines = _Cells(np.empty(0), Texts(), Texts(), list(labels.values()), {}), []
    columns = list(dict.fromkeys([at, *keys, *labels]))
    as_floats = ([at] if is_plain else []) + (
        [*keys] if dates and dates.style == "counted" and len(keys) == 1 else []
    )
    for block in layout.sheet.blocks(Request(layout.first_line, columns, as_floats, fewest, most)):
        values = block.columns[at]
        texts = dates.texts(block.columns) if dates else block.columns[0]
        is_filled = np.ones(len(values), bool)
        for row in [] if values.dtype == float else np.flatnonzero(values == "").tolist():
            is_filled[row] = bool(str(texts[row]).strip())
        rows = slice(None) if is_filled.all() else is_filled
        lines.append(block.lines[rows])
        found.values.extend(values[rows])
        found.keys.extend(texts[rows])
        found.misfits |= block.misfits
        for column, one in labels.items():
            one.extend(block.columns[column][rows])
    found.lines = np.concatenate(lines)
    return found


def _numbers(
    layout: Layout, cells: _Cells, kept: np.ndarray, is_dated: bool, decimal: str | None
) -> tuple[np.ndarray, str]:
    others = (cell_at(row, column) for _, row in layout.sample for column in layout.names)
    separator = layout.sheet.separator
    has_dotted_dates = is_dated and str(cells.keys[int(kept.argmax())]).count(".") == 2
    is_continental = separator == ";" or (separator != "," and has_dotted_dates)
    return parse_numbers(cells.values, cells.lines, kept, decimal, others, is_continental)


def _mend_crsp(values: np.ndarray, layout: Layout, at: int, are_prices: bool) -> list[str]:
    """Undo CRSP's codes, in place."""
    others = [x for other, column in enumerate(layout.headings) if other != at for x in column]
    is_crsp = any(plain(heading) == "permno" or is_crsp_price(heading) for heading in others)
    if any(map(is_crsp_price, layout.headings[at])) and (are_prices or is_crsp):
        midpoints = np.count_nonzero(values < 0)
        values[:] = np.where(values == 0, np.nan, np.abs(values))
        sign = f"CRSP's minus for a bid-ask midpoint was dropped from {midpoints:,} prices."
        return [
            *([sign] if midpoints else []),
            "CRSP's prices are not adjusted for splits; its RET is.",
        ]
    if is_crsp and plain(layout.names[at]) in ("ret", "retx", "dlret"):
        values[np.isin(values, _CRSP_NO_RETURN)] = np.nan
    return []


def _refuse_stacked(
    cells: _Cells,
    is_data: np.ndarray,
    headings: list[str],
    days: np.ndarray,
    prices: Callable[[], np.ndarray] | None,
) -> None:
    """Words amid the data start another table if the dates start again, or the prices break."""
    edges, titles, rows = np.zeros(len(days) - 1, bool), [], np.flatnonzero(is_data)
    steps = np.diff(days)
    for after in np.flatnonzero(np.diff(rows) > 1).tolist():
        between = range(rows[after] + 1, rows[after + 1])
        worded = [i for i in between if re.search(r"[^\W\d]{2}", cells.keys[i])]
        is_headed = any(str(cells.values[i]).strip() in headings for i in between)
        is_repeat = prices is None and bool(worded or is_headed) and steps[after] != 0
        if (is_headed and len(between) > 1) or (is_repeat and days[after + 1] in days[:after]):
            edges[after] = True
            titles.append([*worded, between[0]][0])
    if titles and (jumps(edges, prices()) if prices else restarts(edges, days)):
        raise _another_table(cells, titles[0])


def _refuse_second_heading(cells: _Cells, rows: np.ndarray, headings: list[str]) -> None:
    """Without dates, nothing tells a new page from a new table under a title of its own."""
    for shape in cells.values.shapes():
        if shape.text().strip() in headings:
            for i in shape.rows[(shape.rows > rows[0]) & (shape.rows < rows[-1])].tolist():
                if kind_of(cells.keys[i - 1]) in ("text", "mixed") and cells.values[i - 1] == "":
                    raise _another_table(cells, i - 1)


def _another_table(cells: _Cells, row: int) -> DataError:
    return DataError(
        f"Another table begins on line {cells.lines[row]}, under {cells.keys[row].strip()!r:.60}. "
        f"Save each in a file of its own, or join them with series={ALL!r}."
    )


def _refuse_lost_values(is_data: np.ndarray, is_mine: np.ndarray, cells: _Cells) -> None:
    """A number with no readable date is a note only in a total, a comment or below the table."""
    first, last = np.flatnonzero(is_data)[[0, -1]]
    for i in np.flatnonzero(~is_data & is_mine).tolist():
        text, line = cells.keys[i].strip(), cells.lines[i]
        if is_commented_out(text) and re.match(r"\W+\d", text):
            continue
        looks_like_a_date = bool(re.match(r"\W*\d[^ ]*\d", text)) and len(text) < 25
        is_lost = looks_like_a_date or (i < last and not _is_note(text))
        if is_lost and kind_of(cells.values[i]) == "number":
            raise DataError(
                f"Line {line} has a value, but {text!r:.40} is not a date. Correct or remove "
                "that line."
            )
        if looks_like_a_date and first < i < last and re.search(r"\d[;,\t|]\s*\d", text):
            raise DataError(f"Line {line} has another separator than the rest. Correct it.")


def _undated_rows(cells: _Cells, top: list[Cell]) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows from the first number to the last less comments and totals, and those."""
    count = len(cells.lines)
    is_note, has_value = np.zeros(count, bool), np.zeros(count, bool)
    for shape in cells.keys.shapes():
        is_note[shape.rows] = _is_note(shape.text())
    for shape in cells.values.shapes():
        text = shape.text()
        has_value[shape.rows] = kind_of(text) == "number" or bool(ABBREVIATED.fullmatch(text))
    for stored, _ in cells.values.numbers:
        has_value[stored] = True
    rows = np.flatnonzero(has_value & ~is_note)
    if not rows.size:
        raise DataError("That column holds only totals. Check the file.")
    if top[0] == "0" and len(rows) > 2 and all("." in str(cell) for cell in top[1:]):
        is_note[rows[0]] = True  # pandas heads a column that has no name with 0
    return ~is_note & (np.arange(count) >= rows[0]) & (np.arange(count) <= rows[-1]), is_note


def _row_numbers(layout: Layout, lines: np.ndarray, is_note: np.ndarray) -> pd.Index:
    """Number the table's rows, so that a blank cell shifts no column against another."""
    spacing = np.gcd.reduce(np.diff([line for line, _ in layout.sample[:100]])) or 1
    return pd.Index((lines - layout.first_line) // spacing - np.cumsum(is_note))


def is_summary(cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(cell))


def _is_note(first_cell: str) -> bool:
    return is_summary(first_cell) or first_cell.startswith(("# ", "//"))


def first_few(items: Any, text: Callable[[Any], str] = str) -> str:
    """Name three of the items, and count the rest."""
    more = f" and {len(items) - 3:,} more" if len(items) > 3 else ""
    return ", ".join(map(text, items[:3])) + more


def _lines_text(lines: np.ndarray) -> str:
    return f"line{'s' if len(lines) > 1 else ''} {first_few(lines)}"
