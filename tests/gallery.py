"""Every widget, on data small enough for quick tests."""

import evtwidgets as evt
from evtwidgets.widgets.closing import parts_of

#: For each widget that takes data, the settings that it is built with.
WIDGETS = {
    "BlockMaximaViewer": {"block": "quarter"},
    "BacktestViewer": {"models": ["normal", "hill"]},
    "ClusterTest": {},
    "FilterViewer": {"filtered": True},
    "QuantileRegressionViewer": {},
    "ReturnLevelPlot": {"years": 20},
    "SeriesOverview": {},
    "TailFitViewer": {},
    "ThresholdExplorer": {},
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
