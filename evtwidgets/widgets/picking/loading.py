"""Loading what a DataPicker is told to."""

import operator
from contextlib import suppress
from functools import reduce
from typing import Any

import pandas as pd

from evtwidgets.core.arguments import Progress, choice
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.kind import default_tail, looks_like_prices
from evtwidgets.core.inputs.portfolio import checked_weights
from evtwidgets.core.inputs.quality import check_prices
from evtwidgets.data.downloads import MARKETS, download_prices
from evtwidgets.data.origin import origin_of
from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.read import REPORT, Reading, read, read_call
from evtwidgets.data.reading.vocabulary import price_rank
from evtwidgets.data.shipped import load_prices
from evtwidgets.widgets.picking.picked import File, Picked, PickedPortfolio


def pick(
    source: str | File | pd.Series | pd.DataFrame,
    kind: str,
    options: dict[str, Any],
    progress: Progress,
) -> Picked:
    weights, options = options["weights"], {k: v for k, v in options.items() if k != "weights"}
    if weights or isinstance(source, pd.DataFrame):
        return _portfolio(source, kind, weights, options)
    if isinstance(source, str):
        prices = (
            download_prices(source, progress=progress) if source in MARKETS else load_prices(source)
        )
        return Picked(prices, check_prices(prices), {}, origin_of(prices))
    if isinstance(source, pd.Series):
        is_prices = _are_prices(source, kind)
        return Picked(source, check_prices(source) if is_prices else None, {}, origin_of(source))
    reading = _read(source, kind, options)
    kind = "prices" if _are_prices(reading.series, kind, reading.column) else "values"
    options = {**options, "column": reading.column}
    if kind == "values":
        options["duplicates"] = None
    elif not reading.series.index.is_unique:
        reading = read(source.content, kind, **options)
    flags = check_prices(reading.series) if kind == "prices" else None
    return Picked(reading.series, flags, reading.choices, read_call(source.name, kind, options))


def read_var(file: File, options: dict[str, Any], progress: Progress) -> pd.Series:
    """Read a column of VaR as positive sizes. Many desks write it as a loss, below zero."""
    options = {name: x for name, x in options.items() if name not in ("weights", "duplicates")}
    var = read(file.content, "values", **options).series
    return var.abs() if (var <= 0).all() else var


def _portfolio(
    source: Any, kind: str, weights: dict[str, float] | None, options: dict[str, Any]
) -> Picked:
    if not isinstance(source, File | pd.DataFrame):
        raise EvtError("A portfolio needs a file with several price columns. Upload one.")
    if not weights:
        raise AmbiguousFileError("These prices are a portfolio's. Give each holding a weight.")
    weights = checked_weights(weights)
    if isinstance(source, pd.DataFrame):
        for name in weights:
            choice("A holding", name, source.columns)
        return PickedPortfolio.of(source, weights, {"column": list(source.columns)}, None)
    key = _holdings_option(source, next(iter(weights)), options)
    each = {name: options | {key: name} for name in weights}
    readings = {name: read(source.content, "prices", **each[name]) for name in weights}
    if kind == "values" or (kind == "auto" and all(map(_are_signed, readings.values()))):
        return _weighted_sum(source, readings, weights, each)
    calls = "".join(f"    {x!r}: {read_call(source.name, 'prices', each[x])},\n" for x in weights)
    prices = pd.concat({name: one.series for name, one in readings.items()}, axis=1, sort=True)
    return PickedPortfolio.of(
        prices, weights, readings[next(iter(weights))].choices, f"{{\n{calls}}}"
    )


def _are_signed(reading: Reading) -> bool:
    return default_tail(reading.series.to_numpy()) == "lower"


def _weighted_sum(
    file: File,
    readings: dict[str, Reading],
    weights: dict[str, float],
    options: dict[str, dict[str, Any]],
) -> Picked:
    """Make a portfolio of returns, on the rows that have them all."""
    parts = [weights[name] * one.series for name, one in readings.items()]
    total = reduce(operator.add, parts).dropna().rename("Portfolio")
    total.attrs[REPORT] = (
        "The columns hold returns, so the portfolio is their weighted sum: "
        f"{', '.join(f'{x:g} of {name}' for name, x in weights.items())}.",
        "That is exact for simple returns and for sums of money, and close for log returns.",
    )
    calls = (
        f"{x!r} * {read_call(file.name, 'values', options[name] | {'duplicates': None})}"
        for name, x in weights.items()
    )
    choices = next(iter(readings.values())).choices
    return Picked(total, None, choices, f"({' + '.join(calls)}).dropna()")


def _holdings_option(file: File, holding: str, options: dict[str, Any]) -> str:
    """Return "series" for a long file, whose holdings are in rows, and otherwise "column"."""
    try:
        read(file.content, "prices", **options | {"series": None})
    except AmbiguousFileError as doubt:
        if doubt.option == "series" and holding in doubt.choices:
            return "series"
    return "column"


def _read(file: File, kind: str, options: dict[str, Any]) -> Reading:
    """Where the kind is open, try prices first, and then values such as returns or claims."""
    if kind != "auto":
        return read(file.content, kind, **options)
    try:
        reading = read(file.content, "prices", **options)
        if _are_prices(reading.series, kind, reading.column):
            return reading
    except AmbiguousFileError as doubt:
        if doubt.option not in ("column", "duplicates", "series"):
            raise
        with suppress(AmbiguousFileError):
            reading = read(file.content, "values", **options)
            if not _are_prices(reading.series, kind, reading.column):
                return reading
        raise
    return read(file.content, "values", **options)


def _are_prices(series: pd.Series, kind: str, heading: str = "") -> bool:
    if kind != "auto":
        return kind == "prices"
    values = series.to_numpy()
    is_named = price_rank(str(heading or series.name)) >= 2 and (values > 0).mean() > 0.99
    return bool(is_named) or looks_like_prices(values)
