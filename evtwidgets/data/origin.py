"""The note on a Series that says which call loads it again, for the widgets' `code()`."""

import zlib
from typing import Any

import pandas as pd

_NOTE = "evtwidgets.origin"


def arguments_text(*arguments: Any, **options: Any) -> str:
    """Write the arguments of a call. Values go through repr, so text stays text."""
    return ", ".join([*map(repr, arguments), *(f"{key}={v!r}" for key, v in options.items())])


def call_text(function: str, *arguments: Any, **options: Any) -> str:
    return f"evt.{function}({arguments_text(*arguments, **options)})"


def note_origin(series: pd.Series, expression: str) -> pd.Series:
    """Record an expression that gives the series, or lines that end by assigning it to `data`."""
    series.attrs[_NOTE] = (expression, _checksum(series))
    return series


def origin_of(series: pd.Series) -> str | None:
    """Return the expression that gives this series, unless it was changed since."""
    expression, checksum = series.attrs.get(_NOTE, (None, None))
    return expression if checksum == _checksum(series) else None


def data_lines(series: pd.Series, variable: str | None) -> list[str]:
    """Return code that puts the series in `data`."""
    origin = variable or origin_of(series) or "returns  # the data you gave the widget"
    lines = origin.split("\n")
    return lines if lines[-1].startswith("data = ") else [f"data = {origin}"]


def _checksum(series: pd.Series) -> int:
    return zlib.crc32(pd.util.hash_pandas_object(series).to_numpy().tobytes())
