"""The buttons that hand a widget's numbers, figure and code to the reader."""

import base64
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import ipywidgets as ipw
import numpy as np
import pandas as pd

from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.widgets.parts.controls import button
from evtwidgets.widgets.parts.view import note_html

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """Write a CSV file in which no text is taken for a formula by a spreadsheet."""

    def as_text(cell: Any) -> Any:
        is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if is_formula else cell

    safe = frame.copy()
    for name in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[name]):
            safe[name] = frame[name].map(as_text)
    return safe.rename(columns=as_text).to_csv(index=False).encode("utf-8-sig")


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def download_link(name: str, content: bytes, media_type: str) -> str:
    return (
        f"<a class='evt-download' download='{escape(name)}' href='{data_url(content, media_type)}'>"
        f"Download {escape(name)} ({max(len(content) / 1000, 1):,.0f} kB)</a>"
    )


def by_time(columns: Mapping[str, Any], labels: pd.Index) -> pd.DataFrame:
    """Return a table with a row for each date, or for each label of undated data."""
    first = {"Date" if is_dated(labels) else "Row": labels.to_flat_index()}
    return pd.DataFrame(first | {name: np.asarray(values) for name, values in columns.items()})


class ExportBar:
    """Each offer is made on a click, and withdrawn when the result changes."""

    def __init__(self, offers: dict[str, Callable[[], str]]) -> None:
        self.output = ipw.HTML()
        buttons = [button(name, partial(self._offer, make)) for name, make in offers.items()]
        self.buttons = ipw.Box(buttons).add_class("evt-export")

    def withdraw(self) -> None:
        self.output.value = ""

    def _offer(self, make: Callable[[], str]) -> None:
        try:
            self.output.value = make()
        except Exception as error:  # a click has no cell to raise in
            self.output.value = note_html("failure", f"There is nothing to export. {error}")
