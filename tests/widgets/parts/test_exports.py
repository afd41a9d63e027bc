"""What a widget hands over says what the widget shows."""

import contextlib
import io
import re

import numpy as np
import pytest
from gallery import WIDGETS, build, offered_tables, returns
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings

NUMBER = re.compile(r"\d[\d,]*\.\d+(?:e[-+]\d+)?")
VIEWS = [
    *((name, settings) for name, settings in WIDGETS.items() if name != "Workbench"),
    *(("TailFitViewer", {"view": view, "tail": "upper"}) for view in ("qq", "pp", "risk")),
    ("TailFitViewer", {"both_tails": True, "interval": "cautious"}),
    ("TailFitViewer", {"in_percent": True, "both_tails": True}),
    ("TailFitViewer", {"panels": ["qq"]}),
    ("ReturnLevelPlot", {"block": "quarter", "decluster": 5, "per_year": 252.5, "size": 8}),
    ("ReturnLevelPlot", {"in_percent": True, "block": 60}),
    *(("BlockMaximaViewer", {"view": view, "block": "month"}) for view in ("qq", "levels")),
    *(("ThresholdExplorer", {"panels": [one]}) for one in ("mean-excess", "hill")),
    ("ThresholdExplorer", {"rule": "hall", "level": 0.99}),
    ("BacktestViewer", {"models": ["gpd", "garch-t"], "level": 0.98, "start": "2006"}),
    *(("ClusterTest", {"source": x, "level": 0.95}) for x in ("residuals", "violations")),
    ("RiskViewer", {"horizon": 5, "as_of": "2008-10-10", "tail": "upper", "model": "fhs"}),
    ("FilterViewer", {"search": True, "dist": "t", "arma": (1, 0)}),
    ("BlockMaximaViewer", {"panels": ["records"]}),
    ("SeriesOverview", {"start": "2008"}),
    ("ShapeExplorer", {"shape": 0.3}),
    ("ShapeExplorer", {"shape": -0.3, "family": "gpd"}),
    ("SimulationLab", {"runs": 30}),
    *(("LimitExplorer", {"kind": kind}) for kind in ("sums", "maxima", "excesses")),
]


@pytest.mark.parametrize(("name", "settings"), VIEWS, ids=str)
def test_the_code_prints_every_number_in_the_sentence_and_the_tables(name, settings):
    data = evt.fit_garch(returns()) if settings.get("in_percent") else returns()
    widget = getattr(evt, name)(*[data] * (name in WIDGETS), **settings)
    cells = [cell for table in widget._excerpt().tables for row in table.rows for cell in row[1:]]
    page = re.sub(r"p.<.0\.001|99\.9+%|97\.5%", "", " ".join([widget._final().headline, *cells]))
    with contextlib.redirect_stdout(io.StringIO()) as out, collect_warnings():
        exec(widget.code(), {})
    printed = np.array(re.findall(r"\d+\.?\d*(?:e[-+]\d+)?", out.getvalue()), dtype=float)
    candidates = np.concatenate([printed, 100 * printed])

    def is_printed(text):
        half_a_digit = 0.56 * 10.0 ** -len(text.split(".")[1].split("e")[0])
        return (np.abs(candidates - float(text.replace(",", ""))) <= half_a_digit).any()

    shown = NUMBER.findall(page)
    assert shown and [text for text in shown if not is_printed(text)] == []


@pytest.mark.parametrize("name", [name for name in WIDGETS if name != "Workbench"])
def test_no_file_holds_drawing_coordinates(name):
    tables = offered_tables(build(name))
    assert tables and all(len(table) for table in tables.values())
    assert not {"x", "y", "low", "high"} & {name for table in tables.values() for name in table}


def test_a_backtest_has_a_row_a_date_and_a_column_a_model():
    viewer = build("BacktestViewer")
    tables, result = offered_tables(viewer), viewer.result
    daily = tables["forecasts"].set_index("Date")
    assert list(daily) == ["Loss (%)", "normal 99% VaR (%)", "hill 99% VaR (%)"]
    assert daily.index.tolist() == result.returns.index.strftime("%Y-%m-%d").tolist()
    assert daily.iloc[:, 2].to_numpy() == approx(result.var("hill"))
    assert len(tables["violations"]) == result.violations("hill").sum()


def test_methods_are_rows_with_names():
    table = offered_tables(build("TailFitViewer"))["lower-var-and-es"].set_index("Method")
    with collect_warnings():
        theirs = evt.compare_methods(returns(), level=0.999)
    assert table.index.tolist() == theirs.index.tolist() and table.columns[0] == "99.9% VaR (%)"
    assert table.to_numpy() == approx(theirs.to_numpy())
