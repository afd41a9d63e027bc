"""The workbench's Risk section once there are holdings, which it shares with the picker."""

from typing import Any

from evtwidgets.core.errors import EvtError
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.widgets import portfolio_viewer
from evtwidgets.widgets.bench.picker import DataPicker
from evtwidgets.widgets.picking.book import PickedBook
from evtwidgets.widgets.state.analysis import store_of
from evtwidgets.widgets.state.store import Member


class PortfolioViewer(portfolio_viewer.PortfolioViewer):
    def _initialize(self, picker: DataPicker, **settings: Any) -> None:  # type: ignore[override]
        self._picker, self._loaded = picker, picker.holdings or {}
        self._open(store_of(picker.analysis), settings | {"holdings": picker.holdings})

    def _give(self, book: Portfolio) -> None:
        raise EvtError("The workbench's prices are chosen in its Data section.")

    def _given(self) -> Portfolio:
        return self.book

    def _prices(self) -> Portfolio:
        choices = self._store.current
        choices.raw  # noqa: B018
        if choices.book is None:
            raise EvtError("There are no holdings. Upload them in the Data section.")
        return choices.book

    def _first_holdings(self) -> dict[Any, float]:
        return self._loaded

    def _reads(self, key: str) -> bool:
        return key in ("data", "book")

    def _adjust(self, source: Member, names: set[str]) -> None:
        if "holdings" in names and self.holdings != self._picker.holdings:
            if source is self:
                self._picker.holdings = self.holdings
            elif source is self._picker:
                self._loaded = self._picker.holdings or {}
                self.holdings = self._picker.holdings  # type: ignore[assignment]

    def _price_code(self, book: Portfolio, variable: str | None) -> list[str]:
        picker, picked = self._picker, self._picker.picked
        assert isinstance(picked, PickedBook)
        return picked.price_code(variable, picker.excluded, picker.start, picker.end)
