"""The widget for choosing data."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.plots import series as charts
from evtwidgets.core.arguments import choice, whole
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.portfolio import checked_weights, portfolio_returns
from evtwidgets.core.inputs.summary import summarize
from evtwidgets.core.outcome import Outcome
from evtwidgets.core.portfolio.book import Portfolio
from evtwidgets.data.downloads import MARKETS
from evtwidgets.data.holdings import read_holdings
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.dates import ORDERS
from evtwidgets.data.reading.sources import content_of
from evtwidgets.data.shipped import TITLES, load_returns
from evtwidgets.widgets.parts.controls import Controls, row
from evtwidgets.widgets.parts.drawing import optional
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, Table, View
from evtwidgets.widgets.picking.book import HeldPrices, PickedBook, side_by_side_as_given
from evtwidgets.widgets.picking.file_menus import FILE_OPTIONS, FileMenus
from evtwidgets.widgets.picking.flag_list import FlagList
from evtwidgets.widgets.picking.loading import pick, read_var
from evtwidgets.widgets.picking.picked import File, Picked
from evtwidgets.widgets.picking.renewing import carried_over, carried_over_holdings, is_same_series
from evtwidgets.widgets.picking.upload import Upload
from evtwidgets.widgets.picking.weight_list import WeightList
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.flags import flags_of
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.settings import (
    Checked,
    Day,
    Option,
    Panels,
    Text,
    Zoom,
    sums_of_money,
)
from evtwidgets.widgets.state.store import Member, Setting

_KINDS = {"auto": "Work it out", "prices": "Prices", "values": "Returns or sizes"}
_OF_LOADING = {*FILE_OPTIONS, "kind", "weights"}
_OF_THE_DATA = {*_OF_LOADING, "holdings", "var_column", "excluded", "start", "end"}
_AS_READ = "As for `read_prices`."
_GIVEN = "The data given"


class DataPicker(DataWidget):
    """Choose a bundled series, a download or a file, check it, and feed it to an analysis.

    Parameters
    ----------
    data : str, Series, array, list, Portfolio or TailAnalysis
        The name of a bundled series or a download; or data that stand until another is chosen.

    Attributes
    ----------
    flags : DataFrame
        From `check_prices`; empty unless the data are prices.
    """

    panels = Panels("prices", "returns", "reading")
    zoom: Zoom = Zoom()
    source: Option[str] = Option(
        ("given", "file", *TITLES, *MARKETS),
        "given",
        "'file' is the last file opened, and 'given' is `data`. A change resets the other traits.",
        "Data",
    )
    kind: Option[Literal["auto", "prices", "values"]] = Option(
        _KINDS,
        "auto",
        "Prices become log returns in percent. Values, such as claims, stay as they are.",
        "These are",
    )
    series: Text = Text(None, _AS_READ, "Series")
    column: Text = Text(None, _AS_READ, "Column")
    date_column: Text = Text(None, _AS_READ, "Dates")
    sheet: Text = Text(None, _AS_READ, "Sheet")
    date_order: Option[str | None] = Option(ORDERS, None, _AS_READ, "Date order")
    decimal: Option[str | None] = Option((".", ","), None, _AS_READ, "Decimal mark")
    duplicates: Option[str | None] = Option(("first", "last"), None, _AS_READ, "Repeated dates")
    encoding: Text = Text(None, _AS_READ, "Encoding")
    var_column: Text = Text(
        None,
        "In a file of profits and losses, the column with your own one-day VaR for each row. A "
        "linked BacktestViewer then tests it.",
        "Your VaR",
    )
    weights: Checked[dict[str, float] | None, Mapping[str, float] | None] = Checked(
        None,
        lambda _, weights: checked_weights(weights),
        "Make a portfolio of the file's columns, as `portfolio_returns` does. With weights, `data` "
        "may be a frame of prices.",
    )
    holdings: Checked[dict[Any, float] | None, Mapping[Any, Any] | None] = Checked(
        None,
        sums_of_money,
        "The money in each series of a wide or long file, as for `Portfolio`. The data are then "
        "their daily profits. It takes the place of `weights`.",
    )
    start: Day = Day(None, "The first day of the period.", "From")
    end: Day = Day(None, "Its last day.", "to")
    excluded: Checked[tuple[int, ...], Iterable[int]] = Checked(
        (),
        lambda name, rows: tuple(whole(name, number, 0) for number in rows),
        "The rows of `flags` to leave out.",
    )
    if TYPE_CHECKING:
        data: Setting[pd.Series, Data] = field(default=Any, kw_only=False)  # type: ignore[arg-type]

    @property
    def flags(self) -> pd.DataFrame:
        """The quality flags of the prices."""
        self._final()
        flags = picked.flags if (picked := self._picked()) else None
        return (
            pd.DataFrame(columns=["first", "last", "kind", "note"])
            if flags is None
            else flags.copy()
        )

    def load(self, source: Any, name: str | None = None) -> None:
        """Load a file, as the upload button does, and wait for it.

        Parameters
        ----------
        source : path, bytes or file object
        name : str, optional
            What `code()` calls the file. By default its path.
        """
        content = content_of(source)
        path = os.fspath(source) if isinstance(source, str | os.PathLike) else "prices.csv"
        self._take(content.encode() if isinstance(content, str) else content, name or path)
        self._final()

    def load_holdings(self, source: Any) -> None:
        """Set `holdings` from a file with a name and a sum of money on each line, and wait."""
        self._take_holdings(source)
        self._final()

    def _initialize(self, data: Data | TailAnalysis = "sp500", **settings: Any) -> None:
        if isinstance(data, str):
            choice("data", data, (*TITLES, *MARKETS))
            settings, data = {"source": data, **settings}, load_returns("sp500")
        if isinstance(data, Portfolio):
            held = {name: x for name, x in data.holdings.items() if x}
            settings, data = {"holdings": held, **settings}, side_by_side_as_given(data.prices)
        self._file: File | None = None
        self._held_names = tuple(settings.get("holdings") or ())
        self._given_var: pd.Series | None = None
        self._delivered: Picked | None = None
        self._given: pd.Series | pd.DataFrame | None = None
        self._given_title = None if settings.get("source", "given") != "given" else _GIVEN
        if isinstance(data, pd.DataFrame) and (self._held_names or settings.get("weights")):
            self._given = data.copy()
            with collect_warnings():  # the widget shows them
                if self._held_names:
                    holdings = sums_of_money("holdings", settings["holdings"])
                    data = Portfolio(data.where(data > 0), holdings).profits
                else:
                    data = portfolio_returns(data.where(data > 0), settings["weights"])
        super()._initialize(data, **settings)

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        self._upload = Upload(make.callback(self._take))
        self._holdings_upload = Upload(make.callback(self._take_holdings), "Upload holdings")
        remove = make.button("Remove holdings", partial(self._set_from_page, "holdings", None))
        self._flag_list = FlagList(make.callback(partial(self._set_from_page, "excluded")))
        self._weight_list = WeightList(make.callback(partial(self._set_from_page, "weights")))
        make.on_sync(self._show_options)
        self._options = FileMenus(make)
        return [
            make.menu("source", self._offered_sources),
            self._upload,
            make.if_chosen(
                "holdings", row(self._holdings_upload, make.only(remove, self._is_book))
            ),
            row(*make.period()).add_class("evt-together"),
            make("kind", lambda: self.source in ("given", "file") and not self.holdings),
            *self._options.menus.values(),
            make.only(make.menu("var_column", self._var_columns), self._var_columns),
            make.if_chosen("weights", self._weight_list),
        ]

    def _make_footer(self, make: Controls) -> list[ipw.Widget]:
        notices = self._upload.notice, self._holdings_upload.notice
        return [*notices, make.if_chosen("excluded", self._flag_list)]

    def _offered_sources(self) -> dict[str, str]:
        given = {"given": self._given_title} if self._given_title else {}
        downloads = {name: f"{market.title} (download)" for name, market in MARKETS.items()}
        return given | TITLES | downloads | ({"file": self._file.name} if self._file else {})

    def _var_columns(self) -> dict[str | None, str]:
        picked = self._picked()
        if picked is None or picked.flags is not None or self.weights:
            return {}
        others = [x for x in picked.choices.get("column", []) if x != picked.series.name]
        return {None: "None"} | dict(zip(others, others, strict=True)) if others else {}

    def _show_options(self) -> None:
        picked, drawing = self._picked(), self._page.drawing
        self._options.show(self, self._source(), picked, drawing and drawing.outcome.error)
        if self.holdings:
            self._weight_list.show([], None)
        else:
            self._weight_list.show(self._options.holdings, self.weights)
        self._flag_list.show(picked.flags if picked else None, self.excluded)

    def _take(self, content: bytes, name: str) -> None:
        """A newer file of the same series is read as the old one was."""
        file, old, options = File(name, content), self._picked(), self._read_options()
        kept = None
        if self.holdings:
            kept = carried_over_holdings(old, file, self.holdings, options, self.excluded)
        elif old is not None and self.source in ("file", "given"):
            kept = carried_over(old, file, self.kind, options, self.excluded)
        kept = kept and kept | {"start": self.start, "var_column": self.var_column}
        with self._store.commit():
            self._file = file
            self._switch_to("file")
            self._store.assign(self, **kept or {})

    def _take_holdings(self, source: Any, name: str = "") -> None:
        with collect_warnings():  # of lines that were added up, which the holdings show
            holdings = read_holdings(source)
        self._store.assign(self, holdings=holdings, weights=None, var_column=None)

    def _is_book(self) -> bool:
        return bool(self.holdings)

    def _switch_to(self, source: str) -> None:
        if self.source == source:
            self._start_afresh()
        self.source = source

    def _start_afresh(self) -> None:
        """Give a newly chosen source the settings that it starts with."""
        unset = dict.fromkeys([*FILE_OPTIONS, "weights", "var_column", "start", "end", "zoom"])
        self._store.assign(self, **unset, holdings=None, kind="auto", excluded=())
        self._feed()

    def _joined(self) -> None:
        if self._given is None:
            self._given = self._choices.data
        self._feed()

    def _adjust(self, source: Member, names: set[str]) -> None:
        if source is not self and "data" in names:
            self._given, self._given_title = self._choices.data, _GIVEN
            self._given_var = None
            self._switch_to("given")
        elif source is self and "source" in names:
            self._start_afresh()
        elif source is self and names & _OF_THE_DATA:
            held, self._held_names = self._held_names, tuple(self.holdings or ())
            if (names & _OF_LOADING or held != self._held_names) and "excluded" not in names:
                self.excluded = ()  # other data have other flags
            self._feed()

    def _feed(self) -> None:
        self._store.expect("data", self, self._deliver)

    def _deliver(self) -> None:
        (data, book), held, own_var = self._selected(), self._choices.data, self._own_var()
        old, self._delivered = self._delivered, self._load()
        self._store.choose(self, "own_var", own_var)
        self._store.choose(self, "book", book)
        if not (data.equals(held) and flags_of(data) == flags_of(held)):
            self._store.choose(self, "data", data)
        if old and old is not self._delivered and not is_same_series(old, self._delivered):
            self._leave_series()

    def _leave_series(self) -> None:
        if self.source != "given":  # a program that assigns data sets their unit itself
            self._forget_unit_and_year()

    def _forget_unit_and_year(self) -> None:
        self._store.assign(self, unit=None, per_year=None)

    def _own_var(self) -> pd.Series | None:
        if self.source == "given":
            return self._given_var
        if self._file is None or self.source != "file" or self.var_column is None:
            return None
        options = self._read_options() | {"column": self.var_column}
        return self._slow("Reading your VaR", read_var, self._file, options, patience=1)

    def _read_options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in (*FILE_OPTIONS, "weights")}

    def _reads(self, key: str) -> bool:
        return key in ("data", "unit")

    def _source(self) -> Any:
        return {"given": self._given, "file": self._file}.get(self.source, self.source)

    def _load(self) -> Picked:
        if (source := self._source()) is None:
            raise EvtError("No file has been opened yet. Upload one.")
        options = self._read_options()
        if self.holdings:
            asked = source, tuple(self.holdings), {x: options[x] for x in FILE_OPTIONS}
            held = self._slow("Loading the prices", HeldPrices.of, *asked, patience=1)
            return self._slow(
                "Valuing the holdings", PickedBook.of, held, self.holdings, patience=1
            )
        return self._slow("Loading the data", pick, source, self.kind, options, patience=1)

    def _picked(self) -> Picked | None:
        """Return what is loaded, before the flags and the period are applied, if anything is."""
        return Outcome.of(self._load).value

    def _selected(self) -> tuple[pd.Series, Portfolio | None]:
        picked, asked = self._load(), (self.excluded, self.start, self.end)
        if isinstance(picked, PickedBook):
            work = PickedBook.selection_and_book
            return self._slow("Adding up the profits", work, picked, *asked, patience=1)
        return self._memo(Picked.selection, picked, *asked), None

    def _describe(self) -> View:
        try:
            picked = self._load()
        except AmbiguousFileError as doubt:
            if not doubt.option:
                raise
            label = getattr(type(self), doubt.option).label
            advice = f"The menu “{label}” above has the choices."
            if doubt.option in ("column", "series") and not self.holdings:
                advice += " If you hold several of them, press Upload holdings."
            raise doubt.adding(advice) from None
        try:
            data, _ = self._selected()
        except EvtError as error:
            if picked.flags is None or picked.flags.empty:
                raise
            with optional():
                raise EvtError(f"{error} Flagged prices can be excluded below.") from None
            chart = partial(charts.flagged_prices, picked.series, picked.flags, "Prices")
            panels: PanelMakers = {"prices": chart, "reading": picked.report_tables}
            return View("", panels, times=picked.series.index)
        self._own_var()  # for its errors
        summarize(data)  # for its errors: a constant or a very short series is no use
        return self._preview(picked, data)

    def _preview(self, picked: Picked, data: pd.Series) -> View:
        words, name = raw_words(self._choices), picked.series.name
        words = replace(words, noun="profit") if self.holdings else words
        title = "The data" if name is None else str(name)
        heading = f"{words.plural.capitalize()} for the analysis"
        panels: PanelMakers = {"reading": picked.report_tables}
        panels["returns"] = partial(charts.returns_chart, data, words, heading)
        sentence = (
            f"{title}: {len(data):,} {words.plural}, {label_text(data.index[0])} to "
            f"{label_text(data.index[-1])}, from {words.size(data.min())} to "
            f"{words.size(data.max())}."
        )
        if picked.flags is not None:
            panels["prices"] = partial(charts.flagged_prices, picked.series, picked.flags, title)
            sentence += f" {_flag_sentence(len(picked.flags), len(self.excluded))}"
        heading = words.label(None if name is None else f"{name} {words.noun}")
        numbers: NumberMakers = {"data": partial(by_time, {heading: data}, data.index)}
        return View(sentence, panels, numbers, result=data, times=data.index)

    def _footer_tables(self) -> list[Table]:
        flags = self.flags
        rows = [
            [label_text(first), kind, note, "Excluded" if i in self.excluded else "Kept"]
            for i, first, _, kind, note in flags.itertuples()
        ]
        return [Table(["Flag", "Kind", "Note", ""], rows)] if rows else []

    def _code(self, data: str | None) -> list[str]:
        picked = self._load()
        if self._view().result is None and not (
            self.weights or self.holdings
        ):  # a flagged price is in the way
            prices = data or picked.origin or "returns"
            return [f"prices = {prices}", "print(evt.check_prices(prices))"]
        return [
            *picked.code(data, self.excluded, self.start, self.end),
            "print(evt.summarize(data).to_series())",
        ]


def _flag_sentence(flagged: int, excluded: int) -> str:
    if flagged == 0:
        return "No price looks wrong."
    if flagged == 1:
        return f"One price is flagged, and it is {'excluded' if excluded else 'still in the data'}."
    which = {0: "none is", 1: "one is", flagged: "all are"}.get(excluded, f"{excluded} are")
    return f"{flagged:,} prices are flagged, and {which} excluded."
