"""Reading a short list, such as holdings or a class, which has no dates to find its layout by."""

from dataclasses import replace
from typing import Any

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.sheet import Request, Row, Sheet, text_of
from evtwidgets.data.reading.sources import SheetOptions, content_of, sheets_of
from evtwidgets.data.reading.text import TextSheet


def read_list(source: Any, what: str) -> tuple[list[Row], str | None]:
    """Return the lines that are neither empty nor comments, all of one width, and the separator."""
    sheets = [x for x in sheets_of(content_of(source), SheetOptions(None, None, None)) if x.length]
    if len(sheets) != 1:
        raise DataError(f"The {what} need a file with one sheet, and this has {len(sheets)}.")
    sheet = _with_its_separator(sheets[0])
    width = max((len(cells) for _, cells in sheet.sample()), default=0)
    rows = [
        (line, cells)
        for block in sheet.blocks(Request(1, range(width or 1), [], 0, width))
        for line, *cells in zip(block.lines.tolist(), *block.columns.values(), strict=True)
        if any(map(text_of, cells)) and not text_of(cells[0]).startswith("#")
    ]
    return rows, sheet.separator


def _with_its_separator(sheet: Sheet) -> Sheet:
    """A comma may well be inside a sum or a name, so the other marks come first."""
    if not isinstance(sheet, TextSheet):
        return sheet
    lines = [line for row in range(sheet.length) if (line := sheet.lines[row]).strip()]
    marks = [mark for mark in "\t;|," if 2 * sum(mark in line for line in lines) > len(lines)]
    return replace(sheet, separator=marks[0]) if marks else sheet
