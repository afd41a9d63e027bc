"""Reading the prices of many instruments from one file, in one pass."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from typing import Any

import pandas as pd

from evtwidgets.core.errors import DataError, naming
from evtwidgets.core.outcome import Outcome
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.extraction import extract, is_plain_column
from evtwidgets.data.reading.instruments import ALL
from evtwidgets.data.reading.layout import Layout
from evtwidgets.data.reading.read import finished, layout_of
from evtwidgets.data.reading.sheet import Block, Request, Row, Sheet
from evtwidgets.data.reading.vocabulary import plain, price_rank


class AbsentError(DataError):
    """The file has no series of a name."""


@dataclass(frozen=True)
class Several:
    """Each name's prices, or why it has none. `option` is the one of `read_prices` for a name."""

    outcomes: dict[str, Outcome[pd.Series]]
    option: str
    #: In a long file, the columns that could hold the prices.
    columns: list[str]

    def prices(self) -> dict[str, pd.Series]:
        found = {}
        for name, outcome in self.outcomes.items():
            if isinstance(outcome.error, AmbiguousFileError):
                raise outcome.error
            with naming(name):
                found[name] = outcome.replay()
        return found


@dataclass(frozen=True)
class _ReadOnce(Sheet):
    """Parses all the wanted columns the first time that any is asked for."""

    sheet: Sheet
    wanted: list[int]
    plain: list[int]
    _blocks: dict[object, list[Block]] = field(default_factory=dict)

    def sample(self) -> list[Row]:
        return self.sheet.sample()

    def blocks(self, request: Request) -> Iterator[Block]:
        others = tuple(at for at in request.columns if at not in self.wanted)
        if others not in self._blocks:
            floats = [*self.plain, *(at for at in request.plain if at in others)]
            whole = request._replace(columns=[*others, *self.wanted], plain=floats)
            self._blocks[others] = list(self.sheet.blocks(whole))
        return iter(self._blocks[others])


def read_several(source: Any, names: Sequence[str], **options: Any) -> Several:
    """Read a wide file, with a column for each name, or a long one, with rows for each."""
    layout = layout_of(source, options)
    headings = {plain(x) for at in layout.names for x in (*layout.headings[at], layout.names[at])}
    options |= {"series": None}
    if any(plain(name) in headings for name in names):
        return _wide(layout, names, options)
    return _long(layout, names, options)


def _wide(layout: Layout, names: Sequence[str], options: dict[str, Any]) -> Several:
    places = {}
    for name in names:
        with suppress(AmbiguousFileError):
            places[name] = layout.choose(name, price_rank)
    sheet, wanted = layout.sheet, list(dict.fromkeys(places.values()))
    floats = [at for at in wanted if is_plain_column(layout, at, options.get("decimal"))]
    once = _ReadOnce(sheet.name, sheet.length, sheet.separator, sheet.note, sheet, wanted, floats)

    def read(name: str) -> pd.Series:
        if name not in places:
            raise _absent(name, list(layout.names.values()))
        column = extract(replace(layout, sheet=once), places[name], True, options, is_wide=True)
        return finished(layout, column, True, options).rename(name)

    outcomes = {name: Outcome.of(partial(read, name)) for name in names}
    return Several(outcomes, "column", [])


def _long(layout: Layout, names: Sequence[str], options: dict[str, Any]) -> Several:
    try:
        at = layout.choose(options.get("column"), price_rank)
    except AmbiguousFileError as doubt:
        raise doubt.adding(f"None is named after a holding, such as {names[0]!r}.") from None
    whole = Outcome.of(partial(extract, layout, at, True, options | {"series": ALL})).value
    rows = {}
    if whole is not None and whole.labels is not None:
        rows = whole.series.groupby(whole.labels, observed=True).indices

    def read(name: str) -> pd.Series:
        if whole is not None and name in rows:
            column = replace(whole, series=whole.series.iloc[rows[name]])
        else:  # one bad line must not stop the others, and the name may be in another column
            try:
                column = extract(layout, at, True, options | {"series": name})
            except AmbiguousFileError as doubt:
                raise _absent(name, doubt.choices) if doubt.option == "series" else doubt from None
            except DataError as error:
                is_alone = whole is not None and whole.labels is None
                raise _absent(name, [layout.names[at]]) if is_alone else error from None
        return finished(layout, column, True, options).rename(name)

    outcomes = {name: Outcome.of(partial(read, name)) for name in names}
    return Several(outcomes, "series", list(layout.names.values()))


def _absent(name: str, offered: Sequence[str]) -> DataError:
    near = ", ".join(map(repr, get_close_matches(name, offered, 5, 0))) or "none"
    return AbsentError(f"The price file has no single series of this name. The nearest are {near}.")
