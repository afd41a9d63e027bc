"""From an xlsx workbook to rows, through openpyxl."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.sheet import MOST_UNPACKED_BYTES, Cell, Row, Sheet, check_shape
from evtwidgets.data.reading.text import text_sheet


def workbook_sheets(content: bytes, decimal: str | None) -> list[Sheet]:
    """Return the visible sheets that hold anything. Formulas give their last saved value."""
    import openpyxl  # slow to import

    try:
        _check_archive(content)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        with closing(book):
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            pages = {page.title: list(_rows(page)) for page in visible}
    except DataError:
        raise
    except Exception as error:  # openpyxl lets its parsers' own errors through
        raise DataError(f"The workbook is damaged ({error}). Save it again, or as CSV.") from None
    if not any(pages.values()):
        raise DataError("The workbook is empty. Export the data again.")
    return [_sheet(name, rows, decimal) for name, rows in pages.items() if rows]


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise DataError(
                "This is a zip archive, not an xlsx workbook. Unpack it, or save as xlsx."
            )
        # zipfile stops each member at its declared size, so the declaration can be trusted.
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise DataError(
                f"The workbook unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB. Save the sheet "
                "that you need as CSV."
            )


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs write a wrong size
    for number, values in enumerate(page.iter_rows(values_only=True), start=1):
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        check_shape(number, len(cells))
        if cells:
            yield number, cells


def _cell(value: Any) -> Cell:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def _sheet(name: str, rows: list[Row], decimal: str | None) -> Sheet:
    note = f"Sheet {name!r} of a workbook"
    is_pasted_csv = all(len(cells) == 1 and isinstance(cells[0], str) for _, cells in rows)
    if is_pasted_csv and len(rows) > 1:
        return text_sheet("\n".join(cells[0] for _, cells in rows), note, decimal, name)
    return Sheet(name, lambda: iter(rows), len(rows), None, f"{note}.")
