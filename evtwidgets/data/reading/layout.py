"""Finding the table in a sheet: its headings, its dates and its columns of numbers."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.cells import ABBREVIATED, kind_of
from evtwidgets.data.reading.date_column import DateColumn, date_columns
from evtwidgets.data.reading.sheet import Cell, Row, Sheet, cell_at, check_shape
from evtwidgets.data.reading.vocabulary import (
    date_rank,
    is_derived,
    is_qualified,
    names_a_date,
    plain,
    price_rank,
    words_of,
)

_FORMAT_CODE = re.compile(r"\d+[sdn]")  # under the headings of a USGS table
_SAYS_MISSING = re.compile(
    r"missing|no.?data|not available|fill.?value|fehl|manquant", re.IGNORECASE
)
#: Nines or a negative number. Such a line may also count the missing values, or name a year.
_MARK = re.compile(r"(?<![\w.,/-])(-\d+(?:[.,]\d+)?|9{2,}(?:[.,]\d+)?)(?![\w%/-]|[.,]\d)")


@dataclass(frozen=True)
class Layout:
    """`names` has the columns of numbers by position. `sample` has rows from all over it."""

    sheet: Sheet
    first_line: int
    width: int | None
    headings: list[list[str]]
    names: dict[int, str]
    dates: list[DateColumn]
    sample: list[Row]
    missing_marks: list[float]

    def choose(self, wanted: str | int | None, rank: Callable[[str], int]) -> int:
        """Return the column asked for, or the one whose heading ranks above all others."""
        found = list(self.names)
        if wanted is not None:
            found = [at for at, name in self.names.items() if wanted in (at, name)] or [
                at for at in self.names if plain(str(wanted)) in map(plain, self.headings[at])
            ]
        ranks = {at: self._rank(at, rank) for at in found}
        for at in (at for at in found if ranks[at] == 1 and rank is price_rank):
            ranks[at] = int(self._varies(at))  # an index's code is not its level
        best, *rest = sorted(ranks.values(), reverse=True) or [0]
        found = [at for at in found if ranks[at] == best]
        if wanted is None and rank is price_rank:
            found += self._rivals(found[0], ranks)
        # An unknown heading wins only where the others are no prices at all, such as volumes.
        if len(found) == 1:
            might_be = best == 0 or any(map(is_derived, self._telling[found[0]]))
            if not rest or best > 0 or (might_be and rest[0] == -2):
                return found[0]
        if wanted is None and not any(self.headings) and (close := self._close_of_bars()):
            return close
        question = "Several columns could hold the data."
        if not found:
            question = f"No column of numbers is named {wanted!r}."
        likely_first = [*found, *(at for at in self.names if at not in found)]
        raise AmbiguousFileError(question, "column", [self.names[at] for at in likely_first])

    def dates_for(self, column: int, wanted: str | int | None) -> DateColumn | None:
        """Return the dates asked for, or those with the best heading, nearest on the left."""
        if wanted is not None:
            for name, dates in self.date_names.items():
                at = dates.at[0]
                if wanted in (name, at) or plain(str(wanted)) in map(plain, self.headings[at]):
                    return dates
            question = f"No column of dates is named {wanted!r}."
            raise AmbiguousFileError(
                question, ("date_column" if self.dates else ""), list(self.date_names)
            )
        variety = {dates: len({dates.text(c) for _, c in self.sample}) for dates in self.dates}
        filled = [cells for _, cells in self.sample if kind_of(cell_at(cells, column)) == "number"]
        ranks = self._date_ranks(column)

        def merit(dates: DateColumn) -> tuple[bool, bool, int]:
            is_full = sum(map(dates.is_date, filled[:100])) >= len(filled[:100]) / 2
            return is_full, 10 * variety[dates] > max(variety.values()), ranks[dates]

        merits = {dates: merit(dates) for dates in self.dates} if len(self.dates) > 1 else {}
        best = [dates for dates in merits if merits[dates] == max(merits.values())] or self.dates
        left = [dates for dates in best if dates.at[0] < column] or best
        last_number = max((at for at in self.names if left and at < left[-1].at[0]), default=-1)
        near = [dates for dates in left if dates.at[0] > last_number]
        return max(near, key=variety.__getitem__, default=None)

    @property
    def date_names(self) -> dict[str, DateColumn]:
        names = names_of([dates.at[0] for dates in self.dates], self.headings)
        return dict(zip(names.values(), self.dates, strict=True))

    def _date_ranks(self, column: int) -> dict[DateColumn, int]:
        """Series may stand side by side, so dates with no heading or the column's own rank high."""
        own, ranks, beside = set(words_of(self.names[column])), {}, []
        for dates in self.dates:
            headings = self.headings[dates.at[0]]
            each = [date_rank(heading) for heading in headings] or [2]
            ranks[dates] = min(each) if min(each) < 0 else max(each)
            if ranks[dates] == 2 and (not headings or own & set(words_of(" ".join(headings)))):
                beside.append(dates)
        return ranks | dict.fromkeys(beside, max(ranks.values(), default=0))

    def _varies(self, column: int) -> bool:
        return len(self.sample) < 10 or len({cell_at(x, column) for _, x in self.sample}) > 1

    def _rivals(self, best: int, ranks: dict[int, int]) -> list[int]:
        """Return the columns that a heading with words of its own does not beat by one word."""

        def is_plain(at: int) -> bool:
            return any(
                price_rank(x) == ranks[at] and not is_qualified(x) for x in self._telling[at]
            )

        if ranks[best] <= 0 or is_plain(best):
            return []
        return [
            at
            for at, rank in ranks.items()
            if (rank == 0 and ranks[best] <= 2) or (2 <= rank < ranks[best] and is_plain(at))
        ]

    @cached_property
    def _telling(self) -> dict[int, list[str]]:
        """The headings of the numbers, less a name that all share, as in MA.Open and MA.Close."""
        headings = {at: self.headings[at] for at in self.names}
        shared = set.intersection(*(set(words_of(" ".join(x))) for x in headings.values()))
        shared = {word for word in shared if len(headings) > 2 and price_rank(word) in (0, -1)}
        if not shared:
            return headings
        name = re.compile(rf"\b({'|'.join(shared)})\b")
        return {at: [name.sub("", plain(x)) for x in rows] for at, rows in headings.items()}

    def _close_of_bars(self) -> int | None:
        """Without headings, know open, high, low and close by how they bound each other."""
        columns = list(self.names)[:4]
        try:
            bars = [[float(cells[at]) for at in columns] for _, cells in self.sample]
        except (ValueError, IndexError):
            return None
        is_bar = [len(bar) == 4 and bar[1] == max(bar) and bar[2] == min(bar) for bar in bars]
        return columns[3] if len(bars) >= 10 and all(is_bar) else None

    def _rank(self, column: int, rank: Callable[[str], int]) -> int:
        ranks = [rank(heading) for heading in self._telling[column]] or [0]
        return min(ranks) if ranks[-1] < 0 or (min(ranks) < 0 and max(ranks) < 2) else max(ranks)


def find_layout(sheet: Sheet, date_column: str | int | None = None) -> Layout:
    rows = [row for row in sheet.sample() if any(str(cell).strip() for cell in row[1])]
    marks = _declared_marks(rows)
    rows = [row for row in rows if not _is_comment(row[1], rows)]
    check_shape(0, max((len(cells) for _, cells in rows), default=0))
    numeric = [row for row in rows if "number" in map(kind_of, row[1])]
    if not numeric:
        raise DataError("No column of numbers was found. Check that this is the right file.")
    above = [cells for line, cells in rows if line < numeric[len(numeric) // 2][0]]
    dates = date_columns([cells for _, cells in numeric], above, date_column)
    taken = {at for column in dates for at in column.at}

    def is_data(cells: list[Cell]) -> bool:
        has_number = any(
            kind_of(cell) == "number" for at, cell in enumerate(cells) if at not in taken
        )
        return has_number and (not dates or any(column.is_date(cells) for column in dates))

    sample = [row for row in numeric if is_data(row[1])]
    columns = _number_columns(sample, taken)
    if not dates:  # a title may hold a number too
        sample = [
            row for row in sample if any(kind_of(cell_at(row[1], at)) == "number" for at in columns)
        ]
    before = [row for row in rows if row[0] < sample[0][0]]
    header = _header_rows(before, columns, dates)
    headings, width = _headings([cells for _, cells in header], sample, sheet)
    if titles := _titles_above_facts(before, header, columns, dates):
        for at, title in enumerate(titles[: len(headings)]):
            headings[at] += [title] if title else []
    first_line = (
        header[-1][0] + 1
        if header
        else min(
            [
                sample[0][0],
                *(line for line, cells in before if any(d.is_date(cells) for d in dates)),
            ]
        )
    )
    if not dates:
        _refuse_unread_dates(sample, headings)
    names = names_of(columns, headings)
    return Layout(sheet, first_line, width, headings, names, dates, sample, marks)


def _declared_marks(rows: list[Row]) -> list[float]:
    """Return the numbers of a line such as "Missing data are indicated by -99.99 or -999"."""
    lines = (" ".join(map(str, cells)) for _, cells in rows)
    declared = (line for line in lines if _SAYS_MISSING.search(line))
    return [float(mark.replace(",", ".")) for line in declared for mark in _MARK.findall(line)]


def _is_comment(cells: list[Cell], rows: list[Row]) -> bool:
    """A line after #, unless it is the only heading there is, as numpy writes it."""
    is_marked = bool(re.match(r"\s*(#(?![A-Z/]+[!?]|N/A)|//|sep=|[%!*]\s|--\s)", str(cells[0])))
    return is_marked and not (
        len(cells) == len(rows[len(rows) // 2][1]) > 1 and "sep=" not in cells[0]
    )


def _number_columns(sample: list[Row], taken: set[int]) -> list[int]:
    columns = {}
    for at in range(max((len(cells) for _, cells in sample), default=0)):
        cells = [cell_at(cells, at) for _, cells in sample]
        kinds = Counter(map(kind_of, cells))
        if at not in taken and kinds["number"] > kinds["text"] + kinds["mixed"] + kinds["date"]:
            columns[at] = cells
    if not columns:
        raise DataError("No column of numbers was found beside the dates. Check the file.")
    return [at for at, cells in columns.items() if not _counts_rows(cells)] or list(columns)


def _counts_rows(cells: list[Cell]) -> bool:
    head = [str(cell).strip().removesuffix(".0") for cell in cells[:100]]
    return len(head) > 2 and any(
        head == [str(i + start) for i in range(len(head))] for start in (0, 1)
    )


def _header_rows(before: list[Row], columns: list[int], dates: list[DateColumn]) -> list[Row]:
    """Return the last block of lines above the data that has words over the numbers."""

    def has_words(cells: list[Cell]) -> bool:
        over = [
            at - shift
            for at in columns
            for shift in (0, 1)
            if at >= shift and (len(cells) > 1 or not shift)
        ]
        is_dated = any(column.is_date(cells) for column in dates)
        is_values = all(_is_amount(cell_at(cells, at)) for at in columns[:2])
        return not (is_dated or is_values) and any(str(cell_at(cells, at)).strip() for at in over)

    worded = [row for row in before if has_words(row[1])]
    if not worded:
        return []
    lines = {line for line, _ in before}
    block = takewhile(lambda line: line in lines, range(worded[-1][0], 0, -1))
    top = max(min(block), worded[-1][0] - 2)
    is_one_column = not dates and len(columns) == 1
    return worded[-1:] if is_one_column else [row for row in worded if row[0] >= top]


def _titles_above_facts(
    before: list[Row], header: list[Row], columns: list[int], dates: list[DateColumn]
) -> list[str]:
    """Return the columns' titles where lines such as "Unit;USD" stand between them and the data."""
    if not header or [column.at for column in dates] != [(0,)]:
        return []
    lines = dict(before)
    for facts, line in enumerate(range(header[-1][0], 0, -1)):
        cells = [str(cell).strip() for cell in lines.get(line, [])]
        if not cells or any(price_rank(cell_at(cells, at)) >= 3 for at in columns):
            return []
        if not cells[0] or date_rank(cells[0]) >= 2:
            return cells if facts > 1 else []
    return []


def _is_amount(cell: Cell) -> bool:
    """Whole numbers can be headings, such as tickers; 1.5 and 2M cannot."""
    has_decimals = kind_of(cell) == "number" and re.search(r"\d[.,]\d*[1-9]", str(cell))
    return bool(has_decimals or ABBREVIATED.fullmatch(str(cell)))


def _headings(
    header: list[list[Cell]], sample: list[Row], sheet: Sheet
) -> tuple[list[list[str]], int | None]:
    widest = max(len(cells) for _, cells in sample)
    rows = [[" ".join(str(cell).removesuffix(".0").split()) for cell in cells] for cells in header]
    if sheet.separator and len(sheet.separator) > 1:
        rows = _space_separated(rows, widest)
    width = max(map(len, rows), default=None)
    if width == widest - 1 and len(rows) == 1 and _has_row_names(rows[0], sample):
        rows, width = [["", *rows[0]]], widest
    elif width == widest - 1 and _has_unnamed_last_field(rows[-1], sample):
        width = widest
    for upper, lower in pairwise(rows):  # a merged heading is written only in its first cell
        upper += [""] * (len(lower) - len(upper))
        for at in range(2, len(lower)):
            if lower[at] and not upper[at]:
                upper[at] = upper[at - 1]
    if len(rows) > 1 and all(map(_FORMAT_CODE.fullmatch, rows[-1])):
        rows.pop()
    headings = [[text for cells in rows if (text := cell_at(cells, at))] for at in range(widest)]
    return headings, width if sheet.separator is not None else None


def _space_separated(rows: list[list[str]], width: int) -> list[list[str]]:
    """Rejoin headings such as Adj Close, and drop those that still do not match the columns."""
    joined = [
        re.sub(r"(?i)\b(adj\w*\.?)\n", r"\1 ", "\n".join(cells)).split("\n") for cells in rows
    ]
    return [cells for cells in joined if len(cells) == width] or [
        c for c in joined if len(c) == width - 1
    ][-1:]


def _has_row_names(heading: list[str], sample: list[Row]) -> bool:
    """R leaves out the heading of its first column."""
    first = [cells[0] for _, cells in sample]
    is_dates = kind_of(first[0]) == "date" and heading[0] != "" and not names_a_date(heading[0])
    is_even = len({len(cells) for _, cells in sample}) == 1 and sample[0][1][-1] != ""
    has_fractions = any("." in str(cell) for _, cells in sample for cell in cells[1:])
    return is_even and (_counts_rows(first) or (is_dates and has_fractions))


def _has_unnamed_last_field(heading: list[str], sample: list[Row]) -> bool:
    """Whether the extra field is not one in front, or part of a number that a comma has split."""
    rows = [[str(cell) for cell in cells] for _, cells in sample]
    has_fractions = any(re.fullmatch(r"-?\d+[.,]\d+", x) for row in rows for x in row[1:-1])
    is_split = any(
        all(re.fullmatch(r"-?\d{1,3},\d{3}(\.\d+)?", ",".join(row[at : at + 2])) for row in rows)
        for at in range(len(heading))
    )
    is_even = len(set(map(len, rows))) == 1
    is_in_step = any(map(names_a_date, heading)) and all(
        names_a_date(name)
        for name, x in zip(heading, rows[0], strict=False)
        if kind_of(x) == "date"
    )
    return is_even and is_in_step and has_fractions and not is_split


def names_of(columns: list[int], headings: list[list[str]]) -> dict[int, str]:
    """Name each column by its lowest heading that tells it apart, else by all, else by position."""
    for depth in (-1, 0):
        names = {at: headings[at][depth] if headings[at] else f"column {at + 1}" for at in columns}
        if len(set(names.values())) == len(names):
            return names
    names = {at: " ".join(headings[at]) for at in columns}
    counts = Counter(names.values())
    return {
        at: name if counts[name] == 1 else f"{name} (column {at + 1})".strip()
        for at, name in names.items()
    }


def _refuse_unread_dates(sample: list[Row], headings: list[list[str]]) -> None:
    """Taking a dated file as undated would keep newest-first rows the wrong way round."""
    line, cells = sample[len(sample) // 2]
    for at, cell in enumerate(cells):
        is_headed = any(
            re.search(r"\bdate\b|datum|fecha|дата|日付", plain(h)) for h in headings[at]
        )
        is_shaped = re.search(r"\d+[-/.]\w+[-/.]\d\d", str(cell)) and kind_of(cell) != "number"
        if is_headed or is_shaped:
            raise DataError(
                f"Line {line} has {cell!r:.40}, which is not a date in any known form. Save the "
                "dates as 2020-01-31, or remove that column."
            )
