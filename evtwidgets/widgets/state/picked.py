"""What a DataPicker has loaded, before any flag or period is applied."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from evtwidgets.core.arguments import Progress
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.kind import looks_like_prices
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.inputs.quality import check_prices, returns_excluding
from evtwidgets.data.downloads import MARKETS, download_prices
from evtwidgets.data.origin import data_lines, note_origin, origin_of
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.read import REPORT, Reading, read, read_call
from evtwidgets.data.reading.vocabulary import price_rank
from evtwidgets.data.shipped import load_prices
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
    columns: list[str]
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
        lines = self._lines(None, excluded, period_code(whole.index, start, end))
        return note_origin(data, "\n".join(lines))

    def code(
        self, variable: str | None, excluded: tuple[int, ...], start: Any, end: Any
    ) -> list[str]:
        """Return the lines that put the selection in `data`."""
        return self._lines(variable, excluded, period_code(self._whole(excluded).index, start, end))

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
        if excluded and (self.flags is None or max(excluded) >= len(self.flags)):
            raise EvtError(f"There is no flag {max(excluded)} to exclude. See the picker's flags.")
        if self.flags is None:
            return self.series
        return returns_excluding(self.series, self.flags.loc[list(excluded)])


def pick(
    source: str | File | pd.Series, kind: str, options: dict[str, Any], progress: Progress
) -> Picked:
    if isinstance(source, str):
        prices = (
            download_prices(source, progress=progress) if source in MARKETS else load_prices(source)
        )
        return Picked(prices, check_prices(prices), [], origin_of(prices))
    if isinstance(source, pd.Series):
        is_prices = _are_prices(source, kind)
        return Picked(source, check_prices(source) if is_prices else None, [], origin_of(source))
    reading = _read(source, kind, options)
    kind = "prices" if _are_prices(reading.series, kind) else "values"
    options = {**options, "column": reading.series.name}
    if kind == "values":
        options["duplicates"] = None
    elif not reading.series.index.is_unique:
        reading = read(source.content, kind, **options)
    flags = check_prices(reading.series) if kind == "prices" else None
    return Picked(reading.series, flags, reading.columns, read_call(source.name, kind, options))


def _read(file: File, kind: str, options: dict[str, Any]) -> Reading:
    """Where the kind is open, try prices first, and then values such as returns or claims."""
    if kind != "auto":
        return read(file.content, kind, **options)
    try:
        reading = read(file.content, "prices", **options)
        if _are_prices(reading.series, kind):
            return reading
    except AmbiguousFileError as doubt:
        if doubt.option not in ("column", "duplicates"):
            raise
        with suppress(AmbiguousFileError):
            reading = read(file.content, "values", **options)
            if not _are_prices(reading.series, kind):
                return reading
        raise
    return read(file.content, "values", **options)


def _are_prices(series: pd.Series, kind: str) -> bool:
    if kind != "auto":
        return kind == "prices"
    values = series.to_numpy()
    is_named = price_rank(str(series.name)) >= 2 and (values > 0).mean() > 0.99
    return bool(is_named) or looks_like_prices(values)
