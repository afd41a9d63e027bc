"""Rows of cells, wherever they came from, and the limits on their size."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from evtwidgets.core.errors import DataError

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 400_000_000
MOST_ROWS = 5_000_000
MOST_COLUMNS = 2000

#: Text, or a number that a workbook stores as one.
Cell: TypeAlias = Any
#: A line number, and that line's cells.
Row: TypeAlias = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Sheet:
    """`rows` can be called again, so a large text file is never held as lists of cells."""

    name: str
    rows: Callable[[], Iterator[Row]]
    length: int
    separator: str | None
    note: str


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise DataError(
            f"The file is over {MOST_BYTES // 10**6} MB. Keep only the columns you need."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS:
        raise DataError(
            f"The file has over {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns. Keep only the "
            "part you need."
        )


def cell_at(cells: list[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""
