"""Every widget, on data small enough for quick tests."""

import base64
import inspect
import io
import re

import numpy as np
import pandas as pd
from known import ROOT

import evtwidgets as evt
from evtwidgets.charts.live import LiveChart
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.closing import parts_of

PUBLIC_WIDGETS = [
    name
    for name in evt.__all__
    if inspect.isclass(kind := getattr(evt, name)) and issubclass(kind, EvtWidget)
]


def _add_the_example():
    """Put the manual's example through the tests that every widget must pass."""
    manual, names = (ROOT / "docs" / "extending.md").read_text("utf-8"), {"__name__": "example"}
    exec(re.search(r"```python\n(.*?)\nplot = ", manual, re.DOTALL)[1], names)
    evt.MemoryPlot = names["MemoryPlot"]
    return ["MemoryPlot"]


ALL_WIDGETS = PUBLIC_WIDGETS + _add_the_example()
_SETTINGS = {
    "BlockMaximaViewer": {"block": "quarter"},
    "BacktestViewer": {"models": ["normal", "hill"]},
    "FilterViewer": {"filtered": True},
    "ReturnLevelPlot": {"years": 20},
    "Workbench": {"section": "fit"},
}
#: For each widget that takes data, the settings that it is built with.
WIDGETS = {
    name: _SETTINGS.get(name, {}) for name in ALL_WIDGETS if hasattr(getattr(evt, name), "analysis")
}
OF_SEVERAL = ["PortfolioViewer", "JointTailViewer"]


def returns():
    return evt.load_returns("sp500", "2000", "2009")


def data_for(name, series):
    """Return what a widget takes as data: the series, or it beside a second one."""
    if name not in OF_SEVERAL:
        return series
    series = pd.Series(series)
    noise = np.random.default_rng(0).standard_t(4, len(series))
    other = (0.7 * series + 0.5 * series.std() * noise).rename("Other")
    if name == "JointTailViewer":
        return series, other
    prices = {series.name: np.exp(series.cumsum() / 100), "Other": np.exp(other.cumsum() / 100)}
    return evt.Portfolio(prices, {series.name: 3e6, "Other": -1e6})


def build(name, data=None, **settings):
    data = data_for(name, returns() if data is None else data)
    return getattr(evt, name)(data, **WIDGETS.get(name, {}), **settings)


def html_of(widget):
    own = widget.value if type(widget).__name__ == "HTML" else ""
    return own + "".join(html_of(part) for part in parts_of(widget))


def control(widget, trait):
    """Return the first control on the page that sets a trait."""
    if f"evt-set-{trait}" in getattr(widget, "_dom_classes", ()):
        return widget
    return next(filter(None, (control(part, trait) for part in parts_of(widget))), None)


def vendor_file(prices, heading="Schlusskurs"):
    """Write prices as a German portal would: a title, newest first, decimal commas."""
    marks = str.maketrans(",.", ".,")
    lines = [
        f"{day:%d.%m.%Y};{f'{price:,.2f}'.translate(marks)} €"
        for day, price in prices[::-1].items()
    ]
    quoted = heading.replace('"', '""')
    return "\r\n".join(["Kurshistorie", "", f'Datum;"{quoted}"', *lines]).encode("cp1252")


def chart_of(widget, index=0):
    """Return a live chart of the page."""
    return [part for part in widget._page.board.children if isinstance(part, LiveChart)][index]


def drag(live, to, handle=0):
    """Do what the page does when a handle is let go at a place from 0 to 1."""
    live.overlay.dragged = {"index": handle, "at": to, "isDone": True, "stamp": object()}


def hover(live, x, y=0.99):
    """Return the lines that the page shows for a pointer at a place from 0 to 1."""
    live.overlay.pointer = {"x": float(x), "y": float(y), "width": 800, "height": 200}
    found = live.overlay.reading
    return [found["heading"], *(text for _, text in found["values"])]


def offered_tables(widget):
    """Click the button for the numbers, and return each file as a table."""
    widget._page.export.buttons.children[0].click()
    files = re.findall("download='(.*?).csv' href='data:text/csv;base64,(.*?)'", html_of(widget))
    return {name: pd.read_csv(io.BytesIO(base64.b64decode(text))) for name, text in files}
