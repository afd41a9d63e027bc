"""From text to rows. csv.Sniffer takes decimal commas for separators, so the cells decide."""

import csv
import re
from collections.abc import Iterator

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.cells import kind_of
from evtwidgets.data.reading.sheet import Row, Sheet, check_shape

#: In order of preference. Those longer than a character are regular expressions.
_SEPARATORS = {
    "": "nothing (one column)",
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    r" {2,}": "runs of spaces",
    r"[ \t]+": "spaces",
}
_MARKUP = re.compile(r'\s*(<(!doctype|html|\?xml|table|head|body)|\[?\s*\{\s*")', re.IGNORECASE)
_LONGEST_SAMPLED = 5000


def text_sheet(text: str, note: str, decimal: str | None, name: str = "") -> Sheet:
    if not text.strip():
        raise DataError("The file is empty. Download or export it again.")
    if _MARKUP.match(text[:1000]):
        raise DataError("This is a web page, XML or JSON, not a table. Export the data as CSV.")
    check_shape(max(text.count("\n"), text.count("\r")), 0)
    lines = re.sub("\r*\n|\r", "\n", text).split("\n") if "\r" in text else text.split("\n")
    separator, score = _best_separator(lines, decimal)
    if separator == "" and score < 0.5:  # a spreadsheet may have put whole lines in quotes
        unquoted = [str(cells[0]) if cells else "" for _, cells in _split(lines, "")]
        inner, inner_score = _best_separator(unquoted, decimal)
        if inner_score > score:
            lines, separator = unquoted, inner
    note = f"{note}, separated by {_SEPARATORS[separator]}."
    return Sheet(name, lambda: _split(lines, separator), len(lines), separator, note)


def _best_separator(lines: list[str], decimal: str | None) -> tuple[str, float]:
    spread = lines[:40] + lines[40 :: len(lines) // 100 + 1]
    sample = [line[:_LONGEST_SAMPLED] for line in spread if line.strip()] or [""]
    present = [s for s in _SEPARATORS if len(s) != 1 or any(s in line for line in sample)]
    scores = {separator: _fitness(sample, separator) for separator in present}
    # Lines such as 12,5 are one number or two: two if a heading is parted by the comma too.
    worded = [line for line in sample[:10] if kind_of(line) == "text"]
    if "," in (worded[-1] if worded else sample[0]) and decimal != "," and scores[""] > 0.5:
        scores[""] -= 0.1
    for separator in (r" {2,}", r"[ \t]+"):
        scores[separator] -= 0.15  # spaces also stand inside titles, dates and numbers
    best = max(scores, key=lambda separator: round(scores[separator], 2))
    return best, scores[best]


def _fitness(sample: list[str], separator: str) -> float:
    """Score how well a separator parts the lines into dates and numbers."""
    total = 0.0
    for line in sample:
        kinds = [kind_of(cell) for cell in next(_split([line], separator))[1][:60]] or ["missing"]
        has_value = "number" in kinds
        total += has_value + 2 * ("date" in kinds and (has_value or "missing" in kinds))
        total -= has_value * kinds.count("mixed") / len(kinds)
    return total / len(sample)


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if len(separator) > 1:
        cells = re.compile(r'"[^"]*"|[^ \t]+' if "\\t" in separator else r"[^ ]+(?: [^ ]+)*")
        for number, line in enumerate(lines, start=1):
            yield number, [cell.strip('"') for cell in cells.findall(line)]
        return
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    previous = 0
    try:
        for row in reader:
            if reader.line_num > previous + 5:
                raise csv.Error
            previous = reader.line_num
            yield previous, row
    except csv.Error:
        raise DataError(
            f"Line {previous + 1} opens a quotation mark that is not closed. Remove it."
        ) from None
