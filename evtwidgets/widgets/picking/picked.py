"""What a DataPicker has loaded, before any flag or period is applied."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.inputs.portfolio import portfolio_returns
from evtwidgets.core.inputs.quality import check_prices, days_to_drop, returns_excluding
from evtwidgets.data.origin import data_lines, note_origin
from evtwidgets.data.reading.read import REPORT
from evtwidgets.widgets.parts.period import period_code
from evtwidgets.widgets.parts.view import Table
from evtwidgets.widgets.state.flags import note_flags


@dataclass(frozen=True, eq=False)
class File:
    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Picked:
    """`flags` is None unless the values are prices. `origin` is the call that loads them."""

    series: pd.Series
    flags: pd.DataFrame | None
    choices: dict[str, list[str]]
    origin: str | None

    def report_tables(self) -> list[Table]:
        notes = self.series.attrs.get(REPORT, ())
        return [Table(["How the file was read"], [[note] for note in notes])] if notes else []

    def selection(self, excluded: tuple[int, ...], start: Any, end: Any) -> pd.Series:
        """Return the returns or values of the period, knowing the code that gives them."""
        whole = self._whole(excluded)
        data = between(whole, start, end).copy()
        if self.flags is not None:
            note_flags(data, self.flags.drop(index=list(excluded)))
        if self.origin is None:
            return data
        lines = self._lines(None, excluded, period_code(whole, start, end))
        return note_origin(data, "\n".join(lines))

    def code(
        self, variable: str | None, excluded: tuple[int, ...], start: Any, end: Any
    ) -> list[str]:
        """Return the lines that put the selection in `data`."""
        with collect_warnings():  # the selection gave them
            whole = self._whole(excluded)
        return self._lines(variable, excluded, period_code(whole, start, end))

    def _lines(self, variable: str | None, excluded: tuple[int, ...], period: str) -> list[str]:
        origin = variable or self.origin or "returns"
        if self.flags is None:
            lines = data_lines(self.series, variable or self.origin)
            return [*lines, f"data = data{period}"] if period else lines
        if not excluded:
            return [f"data = evt.log_returns({origin}){period}"]
        return [
            f"prices = {origin}",
            f"flags = evt.check_prices(prices).loc[{list(excluded)}]",
            f"data = evt.returns_excluding(prices, flags){period}",
        ]

    def _whole(self, excluded: tuple[int, ...]) -> pd.Series:
        flags = self._chosen_flags(excluded)
        return self.series if self.flags is None else returns_excluding(self.series, flags)

    def _chosen_flags(self, excluded: tuple[int, ...]) -> pd.DataFrame:
        flags = pd.DataFrame() if self.flags is None else self.flags
        if excluded and max(excluded) >= len(flags):
            raise EvtError(f"There is no flag {max(excluded)} to exclude. See the picker's flags.")
        return flags.loc[list(excluded)]


@dataclass(frozen=True, eq=False)
class PickedPortfolio(Picked):
    """`series` is its value, from 100. The flags are those of each holding's own `prices`."""

    prices: pd.DataFrame
    weights: dict[str, float]

    @classmethod
    def of(
        cls,
        prices: pd.DataFrame,
        weights: dict[str, float],
        choices: dict[str, list[str]],
        origin: str | None,
    ) -> "PickedPortfolio":
        shared = prices[list(weights)].dropna()
        each = {name: check_prices(shared[name]) for name in weights} if len(shared) else {}
        named = [
            flags.assign(note=f"{x}: " + flags["note"].astype(str)) for x, flags in each.items()
        ]
        with collect_warnings():  # the selection gives them
            returns = portfolio_returns(prices.where(prices > 0), weights)
        flags = pd.concat([one for one in named if len(one)] or named[:1], ignore_index=True)
        value = 100 * np.exp(returns.cumsum() / 100)
        return cls(value.rename("Portfolio"), flags, choices, origin, prices, weights)

    def _dropped(self, excluded: tuple[int, ...]) -> tuple[pd.Index, pd.Index]:
        """Return the days whose prices are dropped, and those whose returns are."""
        flags, days = self._chosen_flags(excluded), self.prices.index
        is_wrong, across = days_to_drop(days, flags)
        return days[is_wrong], pd.Index(across)

    def _whole(self, excluded: tuple[int, ...]) -> pd.Series:
        prices, across = self._dropped(excluded)
        returns = portfolio_returns(self.prices.drop(prices), self.weights)
        return returns.drop(across, errors="ignore")

    def _lines(self, variable: str | None, excluded: tuple[int, ...], period: str) -> list[str]:
        prices, across = (
            [str(day).removesuffix(" 00:00:00") if is_dated(days) else day for day in days]
            for days in self._dropped(excluded)
        )
        return [
            "import pandas as pd",
            f"prices = pd.DataFrame({variable or self.origin or 'prices'})"
            + (f".drop({prices})" if prices else ""),
            f"data = evt.portfolio_returns(prices, {self.weights!r})"
            + (f".drop({across}, errors='ignore')" if across else "")
            + period,
        ]
