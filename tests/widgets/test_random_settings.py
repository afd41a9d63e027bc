"""Every trait of every widget, set in random order, on ordinary and awkward data."""

import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
import traitlets
from gallery import OF_SEVERAL, WIDGETS, data_for, returns
from ipywidgets.widgets.widget import _instances

import evtwidgets as evt
from evtwidgets.charts.static import png
from evtwidgets.core.errors import collect_warnings
from evtwidgets.data.downloads import MARKETS
from evtwidgets.widgets.state.analysis import store_of
from evtwidgets.widgets.state.configurable import setting_names

BASE = returns().iloc[-1300:]
DATA = {
    "ordinary": BASE,
    "decimal, undated": BASE.to_numpy() / 100,
    "huge claims": np.random.default_rng(0).pareto(0.9, 1200) * 1e9,
    "rounded": BASE.round(),
    "flat stretch and holes": BASE.mask(BASE.index.year == 2006, 0).mask(BASE.index.day == 13),
    "tiny": BASE.iloc[:12],
    "monthly periods": evt.load_returns("sp500").resample("ME").sum().to_period("M"),
    "bounded, with text labels": pd.Series(np.random.default_rng(1).uniform(-1, 1, 1200)).rename(
        str
    ),
    "all losses": -BASE.abs(),
}
VALUES = {
    "threshold": [0, 0.004, 0.9, 2, 3.5, 1e12, -1],
    "k": [0, 3, 8, 40, 200, 10**6],
    "percentile": [0, 60, 90, 99.5, 100],
    "level": [0.5, 0.95, 0.99, 0.9999, 99],
    "years": [0.001, 1, 40, 1e9],
    "size": [None, 0.001, 5, 1e15],
    "block": [None, "year", "half", "month", 1, 20, 5000],
    "start": [None, None, "2007", "2009-12-30", 100, "soon"],
    "end": [None, None, "2008-10", "1900", 400],
    "arma": [(0, 0), (1, 0), (1, 1), (3, 2), (11, 0)],
    "quantile": [0.001, 0.5, 0.97],
    "residual": [-5, 0, 2],
    "models": [
        [],
        ["normal"],
        ["hill", "gpd", "historical"],
        ["garch-t", "riskmetrics"],
        ["garch-evt"],
    ],
    "window": [100, 400, 1299, 5000, 5],
    "focus": [None, "hill", "nobody"],
    "seed": [0, 1],
    "horizon": [1, 1, 3, 10, 0],
    "currency": [None, "EUR", "<b>"],
    "var_column": [None, "VaR"],
    "position": [None, 1e7, "-2.5m", 0, "lots"],
    "as_of": [None, None, "2009-06-30", "2005", 1100, "soon"],
    "es_level": [0.9, 0.975, 97.5],
    "model": [
        None,
        "fhs",
        "normal",
        "riskmetrics",
        "garch",
        evt.BacktestModel("garch-t", window=500),
    ],
    "weights": [None, None, None, {"A": 1}, {"A": "much"}],
    "holdings": [None, None, {"Other": 1e6}, {"Other": "-2m", "cash": 1}, {"A": 1}, {"A": "much"}],
    "selected": [None, "Other", "nobody"],
    "title": [None, "<b>Desk</b>"],
    "comment": [None, "In euros"],
    "left_out": [(), ("code", "fit"), ("risk",)],
    "zoom": [None, None, ("2008", "2008"), (50, 90), ("soon", None), 7],
    "unit": [None, "bp"],
    "per_year": [None, 12, 365, 0],
    "decluster": [None, 1, 5, 5000],
    **dict.fromkeys(["alpha", "beta", "gamma"], (0, 0.05, 0.9, 1, 2)),
    "omega": [0, 1e-6, 0.01, 50],
    "shape": [-1, -0.3, 0, 1e-12, 1],
    "n": [100, 500, 2500],
    "lags": [0, 1, 40, 10**6],
    "runs": [10, 20],
    "column": [None, "Close"],
    "series": [None, "AAA"],
    "date_column": [None, "Date"],
    "encoding": [None, "cp1252"],
    "sheet": [None, "A"],
    "excluded": [(), (0,), (99,)],
}
WITHOUT_DATA = {"ShapeExplorer": {}, "SimulationLab": {"runs": 10}, "LimitExplorer": {}}
WITHOUT_DATA["GarchExplorer"] = {}


def values_of(widget, name):
    trait = widget.traits()[name]
    if name == "controls":
        return [None, [], setting_names(type(widget))[-1:], ["nothing"]]
    if name == "panels":
        return [None, [], *([one] for one in trait.names), trait.names[::-1], ["nothing"]]
    if isinstance(trait, traitlets.Enum):
        return [v for v in trait.values if v not in MARKETS] + [None] * trait.allow_none
    return [False, True] if isinstance(trait, traitlets.Bool) else VALUES[name]


def outcome(widget):
    """Return what the widget draws, or why it cannot. Any other error fails the test."""
    try:
        return widget.to_frame().astype(str).to_numpy().tolist(), widget._final().headline
    except evt.EvtError as error:
        return str(error)


def twin_of(widget, data):
    settings = {name: getattr(widget, name) for name in setting_names(type(widget))}
    if data is None:
        return type(widget)(**settings)
    if type(widget).__name__ in OF_SEVERAL:
        return type(widget)(data, **settings)
    choices = store_of(widget.analysis).current
    where = "threshold" in settings and choices.usable_sample() and choices.threshold.arguments
    settings["per_year"] = choices.per_year
    for name in ("threshold", "k", "percentile"):
        settings.pop(name, None)
    if isinstance(widget, evt.DataPicker):
        data = widget._given
    twin = type(widget)(data, **settings)
    if where:  # a rule jumps as the twin is made, so the threshold comes after it
        ((way, value),) = where.items()
        twin.k = 77
        setattr(twin, way, value)
    return twin


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(x, marks=pytest.mark.exhaustive) for x in (1, 2))]
)
@pytest.mark.parametrize("name", [*WIDGETS, *WITHOUT_DATA, *OF_SEVERAL])
def test_no_uncaught_error_no_stale_result_no_leak(name, seed):
    pick, before = random.Random(seed), set(_instances)
    data = None if name in WITHOUT_DATA else data_for(name, BASE)
    widget = getattr(evt, name)(
        *[data][: data is not None], **(WIDGETS | WITHOUT_DATA).get(name, {})
    )
    for step in range(30):
        if data is not None and step % 4 == 3:
            with (
                suppress(evt.DataError),
                np.errstate(all="ignore"),
                collect_warnings(),
            ):  # some make no portfolio
                data = data_for(name, pick.choice(list(DATA.values())))
            widget.data = data
        trait = pick.choice(setting_names(type(widget)))
        try:
            setattr(widget, trait, pick.choice(values_of(widget, trait)))
        except traitlets.TraitError:
            continue
        if pick.random() < 0.5:  # the other half of the changes overtake running work
            outcome(widget)
            widget._page.controls.sync()
            for live in widget._page.board.charts:
                live.overlay.pointer = {"x": step / 30, "y": 0.3, "width": 400, "height": 200}
    final = outcome(widget)
    twin = twin_of(widget, data)
    assert outcome(twin) == final
    if not isinstance(final, str):
        with collect_warnings():
            assert png(widget.figure())
            compile(widget.code(), "code", "exec")
    widget.close()
    twin.close()
    assert set(_instances) == before
