"""Every widget, on data small enough for quick tests."""

import inspect

import evtwidgets as evt
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.closing import parts_of

ALL_WIDGETS = [
    name
    for name in evt.__all__
    if inspect.isclass(kind := getattr(evt, name)) and issubclass(kind, EvtWidget)
]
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


def returns():
    return evt.load_returns("sp500", "2000", "2009")


def build(name, data=None):
    return getattr(evt, name)(returns() if data is None else data, **WIDGETS[name])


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
