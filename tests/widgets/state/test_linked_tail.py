from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
import traitlets
from gallery import chart_of, control, drag
from ipywidgets import FloatText
from ipywidgets.widgets.widget import _instances
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.widgets import threshold_explorer
from evtwidgets.widgets.parts.export import csv_bytes


def test_threshold_k_and_percentile_are_one_setting(sp500):
    explorer = evt.ThresholdExplorer(sp500, threshold=1.3)
    assert (explorer.k, explorer.percentile) == (1015, approx(100 * (1 - 1015 / 15951)))
    explorer.k = np.int64(500)
    assert explorer.threshold == -sp500.sort_values().iloc[500] == explorer.fit.threshold
    explorer.percentile = 99
    assert explorer.k == explorer.fit.n_exceedances == 160
    explorer.tail = "upper"
    assert (explorer.k, explorer.threshold) == (160, sp500.nlargest(161).iloc[-1])


def test_linked_widgets_follow_and_others_do_not(sp500):
    explorer = evt.ThresholdExplorer(sp500)
    viewer = evt.TailFitViewer(explorer.analysis, interval="profile")
    levels = evt.ReturnLevelPlot(explorer.analysis)
    alone, box, seen = evt.TailFitViewer(sp500), FloatText(), []
    before = repr(alone)
    traitlets.link((explorer, "threshold"), (box, "value"))
    viewer.observe(lambda change: seen.append(viewer.fit.n_exceedances), "threshold")
    box.value = 1.3
    assert seen == [1015]
    assert "above 5.54% is expected on 1 day in 1,000; 95% interval 5.02 to 6.25" in repr(viewer)
    assert "above 13.6% is expected once in 100 years" in repr(levels)
    assert repr(alone) == before
    control(levels, "threshold").value = 2
    assert box.value == 2


def test_a_drag_moves_the_picture_in_place_without_a_new_scan(sp500, monkeypatch):
    scan = Mock(wraps=evt.scan_thresholds)
    monkeypatch.setattr(threshold_explorer, "scan_thresholds", scan)
    explorer = evt.ThresholdExplorer(sp500, show_rules=False)
    viewer = evt.TailFitViewer(explorer.analysis)
    widgets, curve = set(_instances), chart_of(viewer)._paths[2].y
    drag(chart_of(explorer), 0.4)
    assert explorer.threshold == approx(chart_of(explorer).chart.x.value_at(0.4), abs=0.01)
    assert chart_of(explorer, 2).overlay.gestures["handles"][0]["at"] == approx(0.4, abs=0.002)
    assert not np.array_equal(chart_of(viewer)._paths[2].y, curve)
    assert set(_instances) == widgets and scan.call_count == 1


def test_a_threshold_above_the_maximum_is_reported_and_recovered(sp500):
    explorer = evt.ThresholdExplorer(sp500)
    viewer = evt.TailFitViewer(explorer.analysis)
    explorer.threshold = 50
    assert "Lower the threshold" in explorer._page.status.value
    assert "evt-stale" in viewer._page.board._dom_classes
    with pytest.raises(evt.FitError):
        viewer.to_frame()
    explorer.threshold = 2
    assert "evt-failure" not in viewer._page.status.value + explorer._page.status.value
    assert "evt-stale" not in viewer._page.board._dom_classes


def test_a_bad_value_raises_in_python_and_shows_on_the_page(sp500):
    explorer = evt.ThresholdExplorer(sp500)
    with pytest.raises(traitlets.TraitError, match=r"write 0\.99"):
        explorer.level = 0.01
    control(explorer, "percentile").value = 140
    assert "at most 100" in explorer._page.status.value
    assert control(explorer, "percentile").value == approx(95, abs=0.01)


@pytest.mark.parametrize("unit", [0.01, 1, 1000])
def test_the_slider_follows_the_scale_of_the_data(sp500, unit):
    explorer = evt.ThresholdExplorer(sp500, show_rules=False)
    explorer.data = sp500 * unit
    slider, start = control(explorer, "threshold"), explorer.threshold
    for _ in range(10):
        before, position = explorer.threshold, slider.value + 1
        slider.value = position
        assert slider.value == position and 0 < explorer.threshold - before < 0.03 * unit
    assert start == approx(1.45 * unit, rel=0.01)
    assert ("Loss (%)" in [axes.get_ylabel() for axes in explorer.figure().axes]) == (unit == 1)


def test_a_bug_in_a_callback_is_seen(sp500, monkeypatch):
    explorer = evt.ThresholdExplorer(sp500)
    monkeypatch.setattr(threshold_explorer, "scan_thresholds", lambda *_, **__: 1 / 0)
    control(explorer, "level").value = 0.99
    assert "ZeroDivisionError" in explorer._page.status.value


@pytest.mark.parametrize("view", ["tail", "qq", "pp", "risk"])
def test_code_gives_the_viewers_result(sp500, view):
    viewer = evt.TailFitViewer(sp500[:"2000"], k=300, tail="upper", view=view, interval="delta")
    names = {"mine": sp500[:"2000"]}
    with collect_warnings():
        exec(viewer.code("mine"), names)
    assert names["fit"].shape == viewer.fit.shape
    assert f"{names['risk'].loc['GPD', 'var_high']:.2f}" in repr(viewer)
    assert viewer.to_frame()["chart"].nunique() == 2


def test_return_levels_both_ways(sp500):
    plot = evt.ReturnLevelPlot(sp500, threshold=1.3, size=9)
    assert f"9.00% comes once in {plot.fit.return_period(9):.3g} years" in repr(plot)


def test_overview_selects_a_period():
    overview = evt.SeriesOverview(evt.load_prices("sp500"), start="1989-08-01", end="1999-07-30")
    names = {}
    exec(overview.code(), names)
    assert overview.summary == names["summary"] and overview.summary.n == 2527
    drag(chart_of(overview), 1)
    assert len(overview.returns) == 20
    control(overview, "start").value = "soon"
    assert "not a date" in overview._page.status.value
    assert len(evt.SeriesOverview(names["data"].to_numpy(), start=10, end=509).returns) == 500


def test_csv_keeps_formulas_as_text():
    text = csv_bytes(pd.DataFrame({"=a": ["=1+1", "@x"], "y": [-1.5, 2]})).decode("utf-8-sig")
    assert text.split() == ["'=a,y", "'=1+1,-1.5", "'@x,2.0"]
