"""Reading a file of holdings: a name and a sum of money on each line."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from evtwidgets.core.errors import MILD, DataError, DataWarning, warn
from evtwidgets.data.lists import read_list
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.cells import ABBREVIATED, kind_of
from evtwidgets.data.reading.extraction import is_summary
from evtwidgets.data.reading.numbers import parse_numbers
from evtwidgets.data.reading.sheet import Row, cell_at, objects, text_of
from evtwidgets.data.reading.texts import Texts
from evtwidgets.data.reading.vocabulary import plain

#: Words of a heading, the surest first.
_NAMES = ("ticker|symbol", "holding|name|instrument|asset|security|series|file|code|isin")
_MONEY = (
    "market value|marktwert|mv|exposure",
    "value|wert|money|notional|amount|betrag",
    "position",
)
_NO_MONEY = (
    "quantity|qty|shares|units|lots|contracts|stück|anzahl|weight|percent|price|kurs|cost|book"
)
_SIDES = {"long": 1, "buy": 1, "l": 1, "short": -1, "sell": -1, "s": -1}
_FORM = "Give each line a name and the money held, such as AAA,7000000, negative if short."


def read_holdings(source: Any) -> dict[str, float]:
    """Return the money in each holding. Lines of the same name are added up."""
    lines, separator = read_list(source, "holdings")
    headings, rows = _table(lines)
    money = _money_column(headings, rows)
    name = _name_column(headings, rows, money)
    rows = [row for row in rows if not is_summary(text_of(cell_at(row[1], name)))]
    _refuse_several_currencies(headings, rows)
    holdings: dict[str, float] = {}
    amounts = _amounts(rows, money, separator)
    for (line, cells), amount, side in zip(rows, amounts, _sides(rows, name), strict=True):
        if np.isnan(amount) or not (key := text_of(cell_at(cells, name))):
            raise DataError(f"Line {line} of the holdings lacks a name or a sum of money. {_FORM}")
        if key in holdings:
            warn(DataWarning(f"{key} has several lines in the holdings, which are added up."), MILD)
        holdings[key] = holdings.get(key, 0.0) + (-abs(amount) if side < 0 else amount)
    if not any(holdings.values()):
        raise DataError(f"The file holds no money. {_FORM}")
    return holdings


def _table(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return the headings, which may be empty, and the lines below them."""
    first = next((i for i, (_, cells) in enumerate(rows) if _is_a_holding(cells)), None)
    if first is None:
        raise DataError(f"No line of the holdings has a name and a number. {_FORM}")
    texts = [[text_of(cell) for cell in cells] for _, cells in rows[:first]]
    known = "|".join([*_NAMES, *_MONEY])
    # Any line between the headings and the first number is a holding with no sum.
    merits = [
        (sum(kind_of(x) != "missing" for x in row), any(_says(known, x) for x in row))
        for row in texts
    ]
    if not merits or max(merits)[0] < 2:
        return [""] * len(rows[0][1]), rows
    return texts[top := merits.index(max(merits))], rows[top + 1 :]


def _is_a_holding(cells: list[Any]) -> bool:
    has_sum = any(kind_of(cell) == "number" or ABBREVIATED.fullmatch(cell) for cell in cells)
    return has_sum and sum(bool(text_of(cell)) for cell in cells) > 1


def _says(words: str, heading: str) -> bool:
    return bool(re.search(rf"\b({words})s?\b", plain(heading).replace("_", " ")))


def _columns(rows: list[Row], test: Callable[[str], bool]) -> list[int]:
    """Return the columns in which most cells are of a kind that passes the test."""
    kinds = np.array([[test(kind_of(cell)) for cell in cells] for _, cells in rows])
    return np.flatnonzero(kinds.mean(axis=0) >= 0.5).tolist()


def _money_column(headings: list[str], rows: list[Row]) -> int:
    numbers = _columns(rows, lambda kind: kind == "number")
    numbers = [at for at in numbers if not _says(_NAMES[0], headings[at])]
    sums = [at for at in numbers if not _says(_NO_MONEY, headings[at]) and "%" not in headings[at]]
    sums = [at for at in sums if not any("%" in str(cells[at]) for _, cells in rows)]
    named = next(filter(None, ([x for x in sums if _says(w, headings[x])] for w in _MONEY)), sums)
    if len(named) == 1:
        for line, cells in rows if not cell_at(headings, named[0] + 1) else ():
            if kind_of(cell_at(cells, named[0] + 1)) == "number":
                raise DataError(f"The sum on line {line} seems to hold commas. Put it in quotes.")
        return named[0]
    found = ", ".join(repr(headings[at]) for at in numbers if headings[at])
    raise DataError(
        f"{'Several columns' if named else 'No column'} of the holdings could be the money held"
        f"{found and f' (the numbers are under {found})'}. Head it 'value', and write it in full: "
        "it is no count of shares and no weight, and has quotes round any commas."
    )


def _name_column(headings: list[str], rows: list[Row], money: int) -> int:
    others = [at for at in range(len(headings)) if at != money]
    named = [at for words in _NAMES for at in others if _says(words, headings[at])]
    return [*named, *_columns(rows, lambda kind: kind in ("text", "mixed")), *others][0]


def _amounts(rows: list[Row], at: int, separator: str | None) -> list[float]:
    texts, lines = Texts(), np.array([line for line, _ in rows])
    texts.extend(objects(cells[at] for _, cells in rows))
    has_comma = any("," in str(cells[at]) for _, cells in rows)
    # Between commas, a quoted 250,000 has a thousands mark. 10.000 could mean either anywhere.
    for decimal in (None, "." if separator == "," and has_comma else None):
        try:
            return parse_numbers(texts, lines, lines > 0, decimal, [], True)[0].tolist()
        except AmbiguousFileError as doubt:
            question = str(doubt).partition(" Set ")[0]
        except DataError as error:
            cause = re.split(r"\. Correct", str(error))[0]
            raise DataError(f"In the holdings: {cause}. {_FORM}") from None
    raise DataError(f"In the holdings, {question} Write the sums with no thousands mark.")


def _sides(rows: list[Row], name: int) -> list[int]:
    for at in range(len(rows[0][1])):
        words = [text_of(cells[at]).casefold() for _, cells in rows]
        if at != name and any(words) and set(words) <= {*_SIDES, ""}:
            return [_SIDES.get(word, 1) for word in words]
    return [1] * len(rows)


def _refuse_several_currencies(headings: list[str], rows: list[Row]) -> None:
    for at, heading in enumerate(headings):
        found = sorted({text_of(cells[at]) for _, cells in rows} - {""})
        if plain(heading) in ("currency", "ccy", "währung") and len(found) > 1:
            raise DataError(
                f"The holdings are in {', '.join(found)}. Convert the sums and the prices to one "
                "currency, and take that column out."
            )
