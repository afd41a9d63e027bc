"""From a path, bytes or a file object to sheets of rows, within the limits on size."""

import os
from pathlib import Path
from typing import Any

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.decoding import decode
from evtwidgets.data.reading.sheet import MOST_BYTES, Sheet, check_size
from evtwidgets.data.reading.text import text_sheet
from evtwidgets.data.reading.workbook import workbook_sheets

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as plain xlsx or as CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF. Export the data as CSV",
}


def content_of(source: Any) -> bytes | str:
    if isinstance(source, str | os.PathLike):
        try:
            check_size(Path(source).stat().st_size)
            with Path(source).open("rb") as file:
                return content_of(file)
        except OSError as error:
            raise DataError(
                f"Cannot open {source!s:.200}: {error.strerror}. Check the path."
            ) from None
    if hasattr(source, "read"):
        source = source.read(MOST_BYTES + 1)
    if not isinstance(source, str | bytes | bytearray | memoryview):
        raise DataError(f"Give a path, bytes or a file object, not {type(source).__name__}.")
    check_size(len(source))
    return source if isinstance(source, str) else bytes(source)


def sheets_of(content: bytes | str, encoding: str | None, decimal: str | None) -> list[Sheet]:
    if isinstance(content, str):
        return [text_sheet(content.replace("\ufeff", ""), "Text", decimal)]
    if content.startswith(b"PK\x03\x04"):
        return workbook_sheets(content, decimal)
    for signature, what in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise DataError(f"This file is {what}.")
    text, encoding = decode(content, encoding)
    return [text_sheet(text, f"Text in {encoding}", decimal)]
