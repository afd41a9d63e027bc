"""Noticing a long file, in which a column says which of several instruments each row is about."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.breaks import is_panel, jumps, pauses, restarts
from evtwidgets.data.reading.cells import kind_of
from evtwidgets.data.reading.layout import Layout
from evtwidgets.data.reading.sheet import cell_at, text_of
from evtwidgets.data.reading.vocabulary import date_fillers, instrument_rank, months, plain

#: As `series`, it takes every row.
ALL = "all"
_MOST_COLUMNS = 6
_TICKER, _PERMANENT = 2, 3
Names: TypeAlias = "pd.Categorical[Any]"


@dataclass
class Labels:
    """A column's cells, each as the number of its name. `rank` is that of its heading."""

    rank: int
    names: dict[str, int] = field(default_factory=dict)
    parts: list[np.ndarray] = field(default_factory=list)

    def extend(self, cells: np.ndarray) -> None:
        codes, distinct = pd.factorize(cells)
        numbers = [self.names.setdefault(_name(x), len(self.names)) for x in distinct]
        self.parts.append(np.array(numbers, np.int32)[codes])

    def column(self) -> Names:
        """A name that is written only on the first row of its block holds for the rest."""
        codes, blank = np.concatenate(self.parts), self.names.get("")
        if blank is not None and codes[0] != blank:
            codes = codes[np.maximum.accumulate(np.arange(len(codes)) * (codes != blank))]
        return pd.Categorical.from_codes(codes, pd.Index(list(self.names)))


def label_columns(layout: Layout, taken: Sequence[int], wanted: Any) -> dict[int, Labels]:
    """Return the columns that might name an instrument, likeliest first."""
    found, asked = {}, {name.casefold() for name in _names_in(wanted)}
    for at in set(range(len(layout.headings))) - set(taken):
        rank = instrument_rank(layout.headings[at][-1]) if layout.headings[at] else 0
        is_a_figure = rank < 0 and at in layout.names
        if is_a_figure and not asked:
            continue
        names = [_name(cell_at(cells, at)) for _, cells in layout.sample]
        if not is_a_figure and _might_name(names, rank, layout.sheet.length):
            found[at] = Labels(max(rank, 0))
        elif asked & {name.casefold() for name in names}:
            found[at] = Labels(0)
    return dict(sorted(found.items(), key=lambda pair: (-pair[1].rank, pair[0]))[:_MOST_COLUMNS])


def _might_name(names: list[str], rank: int, length: int) -> bool:
    distinct = set(names) - {""}
    if not distinct or (len(distinct) > max(0.9 * len(names), 1) and length <= 1000):
        return False
    is_few = 1 < len(distinct) <= len(names) / 10
    if all(name.isdecimal() for name in distinct):
        return rank > 0 or is_few
    if is_few and all(re.fullmatch(r"[A-Z]+\d+", name) for name in distinct):  # EUR1 is no sum
        return True
    if rank > 0:
        return sum(kind_of(name) == "number" for name in distinct) <= len(distinct) / 2
    filled = [name for name in names if name] if names[0] else names
    is_calendar = all(x in months() or x in date_fillers() for x in map(plain, distinct))
    return not is_calendar and 2 * sum(kind_of(x) in ("text", "mixed") for x in filled) > len(
        filled
    )


def instruments_in(
    labels: list[Labels],
    rows: np.ndarray,
    days: np.ndarray | None,
    prices: Callable[[], np.ndarray] | None,
) -> "Names | None":
    """Return the instrument of every row, if the `rows` with data hold several.

    `days` and `prices` are those of the `rows`. Claims share dates and kinds without being a
    panel, so values that are no prices need stronger evidence.
    """
    columns = [(one.rank, one.column()) for one in labels]
    constant = max((rank for rank, column in columns if _count(column[rows]) == 1), default=0)
    varied = [
        (min(rank, 1) if rank <= constant else rank, x)  # one security, perhaps renamed
        for rank, x in columns
        if 1 < _count(x[rows]) <= max(len(rows) / 2, 2 * rank + 1)
    ]
    if not varied:
        return None
    if days is not None and (shared := pd.Index(days).duplicated(keep=False).mean()) > 0:
        ways = list(varied)
        if len(varied) > 1:
            ways.append((varied[0][0], _joined([x for _, x in varied])))
        for rank, column in ways:
            codes = column.codes[rows]
            repeated = pd.DataFrame({"label": codes, "day": days}).duplicated().mean()
            is_key = repeated <= (0.02 if shared > 0.5 else shared / 10)
            if is_key and (shared > 0.5 or rank) and (prices or is_panel(codes, days)):
                return column
    if constant == _PERMANENT:
        return None
    return next((x for rank, x in varied if _parts(rank, x[rows], days, prices)), None)


def _parts(
    rank: int, column: Names, days: np.ndarray | None, prices: Callable[[], np.ndarray] | None
) -> bool:
    """Whether labels that share no dates stand for different instruments."""
    edges, count = np.diff(column.codes) != 0, _count(column)
    is_in_runs = np.count_nonzero(edges) == count - 1
    if prices is None and not (rank and is_in_runs and len(column) > 20 * count):
        return False
    if rank >= _TICKER:
        return True
    if not is_in_runs or edges.mean() > 0.5:
        return False
    is_broken = days is not None and (restarts(edges, days) or pauses(edges, days))
    return is_broken or (prices is not None and jumps(edges, prices()))


def chosen_rows(
    instruments: "Names | None", labels: list[Labels], rows: np.ndarray, wanted: Any
) -> tuple[np.ndarray | None, list[str]]:
    """Return which rows belong to the instruments `wanted`, or None for all; and those on offer."""
    offered = [] if instruments is None else list(instruments[rows].unique())
    if wanted is None:
        question = f"The file holds {len(offered):,} series."
        renamed = f"If they are one under several names, series={ALL!r} joins them."
        raise AmbiguousFileError(question, "series", offered, renamed)
    asked, columns = _names_in(wanted), [one.column() for one in labels]
    if asked == [ALL] and ALL not in offered:
        return None, offered
    for column in columns if instruments is None else [instruments, *columns]:
        known = {name.casefold(): name for name in column.categories}
        found = [
            name if name in column.categories else known.get(name.casefold()) for name in asked
        ]
        if asked and None not in found:
            is_mine = np.asarray(column.isin(found))
            if len(asked) == 1 and column is not instruments:
                _refuse_a_shared_name(asked[0], labels, rows[is_mine[rows]])
            return is_mine, offered
    if not offered:
        raise DataError(
            f"No column of this file names a series {wanted!r}. If each series has a column of "
            "its own, choose it with column=."
        )
    raise AmbiguousFileError(f"The file has no series {wanted!r}.", "series", offered)


def _refuse_a_shared_name(name: str, labels: list[Labels], rows: np.ndarray) -> None:
    """A ticker may pass from one company to another."""
    for one in labels:
        if one.rank == _PERMANENT and len(ids := list(one.column()[rows].unique())) > 1:
            raise AmbiguousFileError(f"{name!r} names {len(ids):,} securities.", "series", ids)


def _name(cell: Any) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", text_of(cell))


def _names_in(wanted: Any) -> list[str]:
    several = (
        wanted if isinstance(wanted, list | tuple) else ([wanted] if wanted is not None else [])
    )
    return [_name(str(name)) for name in several]


def _count(column: Names) -> int:
    return int(np.count_nonzero(np.bincount(column.codes)))


def _joined(columns: list[Names]) -> Names:
    codes, names = pd.MultiIndex.from_arrays(columns).factorize()
    return pd.Categorical(np.array([" / ".join(name) for name in names], dtype=object)[codes])
