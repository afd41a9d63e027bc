"""Taking one column and its dates out of a table, accounting for every line."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.cells import ABBREVIATED, kind_of
from evtwidgets.data.reading.date_column import read_dates
from evtwidgets.data.reading.layout import Layout
from evtwidgets.data.reading.numbers import parse_numbers
from evtwidgets.data.reading.sheet import Cell, cell_at

_ORDER_NAMES = {"ymd": "year first", "dmy": "day first", "mdy": "month first"}
_SUMMARY = re.compile(
    r"\s*((sub|grand )?totals?|sum|summe|gesamt|mean|average|avg|count|mittelwert|итого|всего|"
    r"合計|平均)\W*",
    re.IGNORECASE,
)


@dataclass
class Column:
    """The values in file order, with what was decided and dropped on the way."""

    series: pd.Series
    notes: list[str]
    is_percent: bool


def extract(layout: Layout, at: int, date_order: str | None, decimal: str | None) -> Column:
    dates, notes = layout.dates_for(at), []
    lines, cells, texts, misfits = _collect(layout, at)
    if dates is not None:
        index, is_data, order = read_dates(texts, lines, date_order)
        _refuse_lost_values(is_data, lines, cells, texts)
        order_name = f", {_ORDER_NAMES[order]}" if order else ""
        counted = ", read as counts of days or seconds" * (dates.style == "counted")
        notes.append(f"Dates are in column {dates.at[0] + 1}{order_name}{counted}.")
    else:
        is_data = _undated_rows(cells, texts)
        notes.append("There are no dates, so the rows are taken in the file's order.")
    kept = np.flatnonzero(is_data)
    kept_lines, cells = np.asarray(lines)[kept].tolist(), [cells[i] for i in kept]
    if misfit := next((line for line in kept_lines if line in misfits), None):
        raise DataError(
            f"Line {misfit} has {misfits[misfit]} fields, which does not match the others. If "
            "numbers hold commas, put them in quotes or save the file with semicolons."
        )
    others = (cell_at(row, column) for _, row in layout.sample for column in layout.names)
    separator, has_dotted_dates = layout.sheet.separator, texts[kept[0]].count(".") == 2
    is_continental = separator == ";" or (separator != "," and bool(dates) and has_dotted_dates)
    values, mark = parse_numbers(cells, kept_lines, decimal, others, is_continental)
    notes += ["The decimal mark is a comma."] * (mark == ",")
    if skipped := np.asarray(lines)[~is_data].tolist():
        notes.append(f"Skipped as notes: {_lines_text(skipped)}.")
    if missing := [line for line, gone in zip(kept_lines, np.isnan(values), strict=True) if gone]:
        notes.append(f"Left out for having no value: {_lines_text(missing)}.")
    series = pd.Series(values, index if dates else None, name=layout.names[at]).dropna()
    is_percent = sum("%" in str(cell) for cell in cells[:200]) > len(cells[:200]) / 2
    return Column(series if dates else series.reset_index(drop=True), notes, is_percent)


def _collect(layout: Layout, at: int) -> tuple[list[int], list[Cell], list[str], dict[int, int]]:
    """Return each filled line's number, value and date (or first cell), and those of odd width."""
    dates, separator = layout.dates_for(at), layout.sheet.separator
    widths = [len(cells) for _, cells in layout.sample]
    usual = max(set(widths), key=widths.count)
    most = layout.width or (usual if separator is not None else 10**6)
    fewest = (
        usual if separator and len(separator) > 1 else 0
    )  # with spaces, a blank shifts the rest
    lines, values, texts, misfits = [], [], [], {}
    for line, cells in layout.sheet.rows():
        if line < layout.first_line or not cells:
            continue
        value, text = cell_at(cells, at), dates.text(cells) if dates else str(cells[0])
        if value == "" and not text.strip():
            continue
        if 1 < len(cells) < fewest or (
            len(cells) > most and "number" in map(kind_of, cells[most:])
        ):
            misfits[line] = len(cells)
        lines.append(line)
        values.append(value)
        texts.append(text)
    return lines, values, texts, misfits


def _refuse_lost_values(
    is_data: np.ndarray, lines: list[int], cells: list[Cell], texts: list[str]
) -> None:
    """A number with no readable date is a note only in a total, a comment or below the table."""
    first, last = np.flatnonzero(is_data)[[0, -1]]
    for i in np.flatnonzero(~is_data):
        text = texts[i].strip()
        looks_like_a_date = bool(re.match(r"\W*\d[^ ]*\d", text)) and len(text) < 25
        is_lost = looks_like_a_date or (i < last and not _is_note(text))
        if is_lost and kind_of(cells[i]) == "number":
            raise DataError(
                f"Line {lines[i]} has a value, but {text!r:.40} is not a date. Correct or remove "
                "that line."
            )
        if looks_like_a_date and first < i < last and re.search(r"\d[;,\t|]\s*\d", text):
            raise DataError(f"Line {lines[i]} has another separator than the rest. Correct it.")


def _undated_rows(cells: list[Cell], firsts: list[str]) -> np.ndarray:
    """Everything from the first number to the last, less comments and totals."""
    is_note = np.array(list(map(_is_note, firsts)))
    has_value = (kind_of(cell) == "number" or ABBREVIATED.fullmatch(cell) for cell in cells)
    rows = np.flatnonzero(np.fromiter(map(bool, has_value), dtype=bool) & ~is_note)
    if not rows.size:
        raise DataError("That column holds only totals. Check the file.")
    if cells[0] == "0" and len(rows) > 2 and all("." in str(cell) for cell in cells[1:50]):
        rows = rows[1:]  # pandas heads a column that has no name with 0
    return ~is_note & (np.arange(len(cells)) >= rows[0]) & (np.arange(len(cells)) <= rows[-1])


def _is_note(first_cell: str) -> bool:
    return bool(_SUMMARY.fullmatch(first_cell)) or first_cell.startswith(("# ", "//"))


def first_few(items: Any, text: Callable[[Any], str] = str) -> str:
    """Name three of the items, and count the rest."""
    more = f" and {len(items) - 3:,} more" if len(items) > 3 else ""
    return ", ".join(map(text, items[:3])) + more


def _lines_text(lines: list[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {first_few(lines)}"
