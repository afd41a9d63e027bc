"""Numbers as people write them. The decimal mark is decided for a whole column at once."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.sheet import Cell

_MISSING = re.compile(
    r"[-–—−.*?_/ ]*|#.*|n[./]? ?[ad]\.?|nan|null|none|nil|<na>|missing|\\n|k\.? ?a\.?|s/[di]|н/?д",
    re.IGNORECASE,
)
_CODES = "USD|EUR|GB[PXp]|JPY|CHF|RUB|CAD|AUD|NZD|CNY|HKD|SGD|INR|BRL|MXN|PEN|[SNCD][EOZK]K|PLN|ZAR"
_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[€£¥₽₹₩₺円元\\]|{_CODES}|S/\.?|руб\.?|р\.|kr\.?|zł|Fr\.|Rs\.?)"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+▲△])? ?{_CURRENCY}? ?(?P<inner>[-+(])?"
    r"(?P<digits>(?:\d{1,3}(?:[ ']\d{3})+|\d+)(?:[.,]\d+)*[.,]?|[.,]\d+)"
    r"(?P<power>[eE][-+]?\d{1,3})?"
    rf"(?P<after>-)? ?(?:%|{_CURRENCY})?(?P<close>\))?"
)
_SIMPLE = re.compile(r"-?\d+(?:[.,]\d+)?", re.ASCII)
_WELL_FORMED = {
    ".": re.compile(r"-?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d*)?(?:[eE].*)?"),
    ",": re.compile(r"-?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d*)?(?:[eE].*)?"),
}
_SIGNS = str.maketrans("−–—’", "---'")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip()))


def bare_number(cell: str) -> str | None:
    """Return the sign, digits and marks of a number, or None if the cell is not one."""
    if _SIMPLE.fullmatch(cell):
        return cell
    text = unicodedata.normalize("NFKC", cell).translate(_SIGNS).strip(" \t'\"=\u200b\u200e\u200f")
    found = _NUMBER.fullmatch(text) if len(text) < 60 else None
    if found is None or bool(found["open"] or found["inner"] == "(") != bool(found["close"]):
        return None
    is_negative = found["close"] or found["after"] or {found["sign"], found["inner"]} & set("-▲△")
    bare = "-" * bool(is_negative) + re.sub("[ ']", "", found["digits"]) + (found["power"] or "")
    return bare if _marks_that_fit(bare) else None


def parse_numbers(
    cells: Sequence[Cell],
    lines: Sequence[int],
    decimal: str | None,
    others: Iterable[Cell],
    is_continental: bool,
) -> tuple[Floats, str]:
    """Return the values, NaN where missing, and the decimal mark.

    `others` are nearby cells. `is_continental` says that the file has the look of decimal commas.
    """
    bare = {cell: bare_number(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str)}
    for cell, number in bare.items():
        if number is None and re.search(r"\d|\binf", cell, re.IGNORECASE) and not is_missing(cell):
            raise DataError(
                f"Line {lines[cells.index(cell)]} has {cell!r:.40} where a number should be. "
                "Correct or empty that cell, or choose another column with column=."
            )
    written = {cell: number for cell, number in bare.items() if number is not None}
    mark = decimal or _decimal_mark(list(written.values()), others, is_continental)
    values = {}
    for cell, number in written.items():
        if not _WELL_FORMED[mark].fullmatch(number):
            raise DataError(
                f"Line {lines[cells.index(cell)]} has {cell!r}, which is no number with the "
                f"decimal mark {mark!r}. Correct it, or set decimal=."
            )
        values[cell] = float(
            number.replace(",", "") if mark == "." else number.replace(".", "").replace(",", ".")
        )
    parsed = np.array(
        [values.get(cell, np.nan) if isinstance(cell, str) else cell for cell in cells]
    )
    if np.isinf(parsed).any():
        raise DataError(
            f"The number in line {lines[np.isinf(parsed).argmax()]} is too large. Correct it."
        )
    return parsed, mark


def _marks_that_fit(number: str) -> str:
    return "".join(mark for mark, pattern in _WELL_FORMED.items() if pattern.fullmatch(number))


def _decimal_mark(numbers: list[str], others: Iterable[Cell], is_continental: bool) -> str:
    marked = [number for number in numbers if "." in number or "," in number]
    if not marked:
        return "."
    nearby = filter(None, (bare_number(cell) for cell in others if isinstance(cell, str)))
    for evidence in (marked[:: len(marked) // 2000 + 1], marked, nearby):
        votes = [marks for marks in map(_marks_that_fit, evidence) if len(marks) == 1]
        if votes:
            return max(".,", key=votes.count)
    # Only numbers such as 1,234 are left. A dot counts as decimal unless there is doubt.
    has_bare_hundreds = any(len(number) == 3 and number.isdigit() for number in numbers)
    crosses_a_thousand = has_bare_hundreds and any(number[1] == "." for number in marked)
    if all("." in number for number in marked) and not is_continental and not crosses_a_thousand:
        return "."
    raise AmbiguousFileError(
        f"{marked[0]} could have a decimal mark or a thousands mark.", "decimal", [".", ","]
    )
