"""Numbers as people write them. The decimal mark is decided for a whole column at once."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.sheet import Cell
from evtwidgets.data.reading.texts import Shape, Texts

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
    bare = (
        ("-" if is_negative else "") + re.sub("[ ']", "", found["digits"]) + (found["power"] or "")
    )
    return bare if _marks_that_fit(bare) else None


def are_plain(cells: list[Cell]) -> bool:
    """Whether these are bare numbers that prove a decimal dot, and that pandas rounds correctly."""
    texts = [cell for cell in cells if isinstance(cell, str) and not is_missing(cell)]
    is_bare = all(
        len(text) <= 16 and re.fullmatch(r"-?\d+(\.\d+)?", text, re.ASCII) for text in texts
    )
    return is_bare and "." in map(_marks_that_fit, texts)


def parse_numbers(
    cells: Texts,
    lines: np.ndarray,
    wanted: np.ndarray,
    decimal: str | None,
    others: Iterable[Cell],
    is_continental: bool,
) -> tuple[Floats, str]:
    """Return the values of the `wanted` rows, NaN where missing, and the decimal mark.

    `others` are nearby cells. `is_continental` says that the file has the look of decimal commas.
    """
    values, groups, faults = np.full(len(cells), np.nan), [], []
    for shape in cells.shapes():
        chosen = wanted[shape.rows]
        if chosen.any():
            for group in _alike(
                shape if chosen.all() else Shape(shape.rows[chosen], shape.letters[chosen])
            ):
                text = group.text()
                if (number := bare_number(text)) is not None:
                    groups.append((number, group))
                elif re.search(r"\d|\binf", text, re.IGNORECASE) and not is_missing(text):
                    faults.append(group.rows[0])
    if faults:
        raise DataError(
            f"Line {lines[min(faults)]} has {cells[min(faults)]!r:.40} where a number should be. "
            "Correct or empty that cell, or choose another column with column=."
        )
    counts = Counter[str]()
    for number, group in groups:
        counts[number] += len(group.rows)
    mark = decimal or _decimal_mark(counts, others, is_continental)
    if faults := [x.rows[0] for number, x in groups if not _WELL_FORMED[mark].fullmatch(number)]:
        raise DataError(
            f"Line {lines[min(faults)]} has {cells[min(faults)]!r}, which is no number with the "
            f"decimal mark {mark!r}. Correct it, or set decimal=."
        )
    for number, group in groups:
        values[group.rows] = _values(number, group, mark)
    for rows, stored in cells.numbers:
        values[rows] = stored
    if (endless := np.isinf(values) & wanted).any():
        raise DataError(f"The number in line {lines[endless.argmax()]} is too large. Correct it.")
    return values[wanted], mark


def _alike(shape: Shape) -> Iterator[Shape]:
    """Part a shape into cells that one of them can speak for."""
    text = shape.text()
    if (first := re.search("[0-9](?=[0-9]{0,2}[.,][0-9]{2})", text)) is None:
        yield shape
    else:  # 0,125 cannot have a thousands mark, and 1,125 can
        is_zero = shape.number(*first.span()) == 0
        for chosen in (is_zero, ~is_zero):
            if chosen.all():
                yield shape
            elif chosen.any():
                yield Shape(shape.rows[chosen], shape.letters[chosen])


def _values(number: str, shape: Shape, mark: str) -> Floats:
    """Put each cell's digits into the plain form of its example, and convert them all at once."""
    plain = number.replace(",", "") if mark == "." else number.replace(".", "").replace(",", ".")
    digits = np.flatnonzero((shape.letters[0] >= 48) & (shape.letters[0] <= 57))
    form = np.frombuffer(plain.encode(), np.uint8)
    places = np.flatnonzero((form >= 48) & (form <= 57))
    if len(places) != len(digits) or not plain.isascii():
        texts = (bare_number(shape.text(i)) or "" for i in range(len(shape.rows)))
        drop = "," if mark == "." else "."
        return np.array([float(text.replace(drop, "").replace(",", ".")) for text in texts])
    if len(digits) <= 15 and "e" not in plain.lower():  # one exact division rounds correctly
        whole = (shape.letters[:, digits] - 48) @ 10.0 ** np.arange(len(digits))[::-1]
        return whole / (10.0 ** len(plain.partition(".")[2]) * (-1 if plain[0] == "-" else 1))
    letters = np.tile(form, (len(shape.rows), 1))
    letters[:, places] = shape.letters[:, digits]
    with np.errstate(over="ignore"):
        return letters.view(f"S{len(form)}").ravel().astype(float)


def _marks_that_fit(number: str) -> str:
    return "".join(mark for mark, pattern in _WELL_FORMED.items() if pattern.fullmatch(number))


def _decimal_mark(numbers: Counter[str], others: Iterable[Cell], is_continental: bool) -> str:
    """`numbers` has an example of each way of writing, with the number of cells written so."""
    marked = [number for number in numbers if "." in number or "," in number]
    if not marked:
        return "."
    nearby = filter(None, (bare_number(cell) for cell in others if isinstance(cell, str)))
    for evidence in (lambda: numbers, lambda: Counter(nearby)):
        votes = Counter[str]()
        for number, count in evidence().items():
            votes[_marks_that_fit(number)] += count
        if votes["."] or votes[","]:
            return max(".,", key=votes.__getitem__)
    # Only numbers such as 1,234 are left. A dot counts as decimal unless there is doubt.
    has_bare_hundreds = any(len(number) == 3 and number.isdigit() for number in numbers)
    crosses_a_thousand = has_bare_hundreds and any(number[1] == "." for number in marked)
    if all("." in number for number in marked) and not is_continental and not crosses_a_thousand:
        return "."
    raise AmbiguousFileError(
        f"{marked[0]} could have a decimal mark or a thousands mark.", "decimal", [".", ","]
    )
