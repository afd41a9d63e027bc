"""What a DataPicker has loaded once it has holdings: their prices, and their daily profits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Progress, no_progress
from evtwidgets.core.errors import DataError, EvtError, collect_warnings, naming
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.inputs.portfolio import own_prices
from evtwidgets.core.inputs.quality import check_prices, returns_excluding
from evtwidgets.core.portfolio.book import Portfolio, is_cash
from evtwidgets.data.reading.read import REPORT, read_call
from evtwidgets.data.reading.several import read_several
from evtwidgets.widgets.parts.period import period_code
from evtwidgets.widgets.picking.picked import File, Picked
from evtwidgets.widgets.state.flags import note_flags


@dataclass(frozen=True, eq=False)
class HeldPrices:
    """`flags` are indexed by holding and row. `calls` read each holding's prices, if any can."""

    prices: dict[Any, pd.Series]
    flags: pd.DataFrame
    calls: dict[Any, str]
    choices: dict[str, list[str]]

    @classmethod
    def of(
        cls, source: Any, names: tuple[Any, ...], options: dict[str, Any], progress: Progress
    ) -> "HeldPrices":
        calls, choices = {}, {}
        if isinstance(source, pd.DataFrame):
            wanted = [name for name in names if name in source or not is_cash(name)]
            prices = {name: own_prices(source, name).to_series() for name in wanted}
        elif isinstance(source, File):
            found = read_several(source.content, [x for x in names if not is_cash(x)], **options)
            prices = found.prices()
            choices = {"column": found.columns}
            calls = {
                x: read_call(source.name, "prices", options | {found.option: x}) for x in prices
            }
        else:
            raise EvtError("The holdings are here. Now upload a file with the prices of them all.")
        each = {name: check_prices(one) for name, one in prices.items() if one.nunique() > 1}
        if not each:
            raise DataError("No holding has a price that moves. Check the file of prices.")
        flags = pd.concat({name: one for name, one in each.items() if len(one)} or each)
        return cls(prices, flags, calls, choices)


@dataclass(frozen=True, eq=False)
class PickedBook(Picked):
    """`series` is an index of the profits, from 100. The selection is the profits, in money."""

    held: HeldPrices
    holdings: dict[Any, float]

    @classmethod
    def of(cls, held: HeldPrices, holdings: dict[Any, float], progress: Progress) -> "PickedBook":
        with collect_warnings():  # the selection gives them
            profits = Portfolio({x: p[p > 0] for x, p in held.prices.items()}, holdings).profits
        index = 100 * np.exp(profits.cumsum() / sum(map(abs, holdings.values())))
        index.attrs[REPORT] = next(iter(held.prices.values())).attrs.get(REPORT, ())[:1]
        names = held.flags.index.get_level_values(0)
        notes = [f"{name}: {note}" for name, note in zip(names, held.flags["note"], strict=True)]
        flags = held.flags.assign(note=notes).reset_index(drop=True)
        return cls(index, flags, held.choices, "prices" if held.calls else None, held, holdings)

    def _book(self, excluded: tuple[int, ...], start: Any, end: Any) -> Portfolio:
        prices = dict(self.held.prices)
        for name, rows in self._excluded_rows(excluded).items():
            returns = returns_excluding(prices[name], check_prices(prices[name]).loc[rows])
            prices[name] = np.exp(returns.cumsum() / 100)
        for name in prices if start is not None or end is not None else ():
            with naming(name):
                prices[name] = between(prices[name], start, end)
        return Portfolio(prices, self.holdings)

    def selection_and_book(
        self, excluded: tuple[int, ...], start: Any, end: Any, progress: Progress
    ) -> tuple[pd.Series, Portfolio]:
        book = self._book(excluded, start, end)
        profits, flags = book.profits, self._chosen_flags(excluded)
        assert self.flags is not None
        note_flags(profits, self.flags.drop(index=flags.index))
        return profits, book

    def selection(self, excluded: tuple[int, ...], start: Any, end: Any) -> pd.Series:
        return self.selection_and_book(excluded, start, end, no_progress)[0]

    def code(
        self, variable: str | None, excluded: tuple[int, ...], start: Any, end: Any
    ) -> list[str]:
        lines = self.price_code(variable, excluded, start, end)
        return [*lines, f"data = evt.Portfolio(prices, {self.holdings!r}).profits"]

    def price_code(
        self, variable: str | None, excluded: tuple[int, ...], start: Any, end: Any
    ) -> list[str]:
        """Return the lines that put the cleaned prices in `prices`."""
        lines = [f"prices = dict({variable or 'prices'})"]
        if self.held.calls and not variable:
            lines = ["prices = {", *(f"    {x!r}: {c}," for x, c in self.held.calls.items()), "}"]
        if excluded:
            lines += [
                "import numpy as np",
                f"for name, rows in {self._excluded_rows(excluded)!r}.items():",
                "    flags = evt.check_prices(prices[name]).loc[rows]",
                "    returns = evt.returns_excluding(prices[name], flags)",
                "    prices[name] = np.exp(returns.cumsum() / 100)",
            ]
        if period := period_code(self.series, start, end):
            lines.append(f"prices = {{name: one{period} for name, one in prices.items()}}")
        return lines

    def _excluded_rows(self, excluded: tuple[int, ...]) -> dict[Any, list[int]]:
        rows: dict[Any, list[int]] = {}
        for name, row in self.held.flags.index[self._chosen_flags(excluded).index]:
            rows.setdefault(name, []).append(int(row))
        return rows


def side_by_side_as_given(prices: dict[Any, pd.Series]) -> pd.DataFrame:
    """Return one frame in which every price keeps its own label, to be paired again later."""
    first = next(iter(prices.values())).index
    return pd.concat(prices, axis=1, sort=first.dtype.kind in "Miuf")
