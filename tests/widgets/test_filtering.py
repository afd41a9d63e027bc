import pytest
from gallery import control
from pytest import approx

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings


def test_one_switch_moves_the_tail_widgets_to_the_residuals_and_back(sp500):
    viewer = evt.FilterViewer(sp500)
    tail = evt.TailFitViewer(viewer.analysis)
    raw = repr(tail)
    viewer.filtered = True
    assert tail.fit.shape == evt.fit_gpd(viewer.fit.standardized, k=tail.k).shape
    assert "A standardized loss above" in repr(tail) and " sd " in repr(tail)
    viewer.model = "figarch"
    assert tail.fit.shape == evt.fit_gpd(viewer.fit.standardized, k=tail.k).shape
    assert "FIGARCH" in repr(viewer)
    viewer.filtered = False
    assert str(tail) == raw


def test_new_data_are_filtered_too(sp500):
    viewer = evt.FilterViewer(sp500, filtered=True)
    explorer = evt.ThresholdExplorer(viewer.analysis, percentile=90)
    explorer.data = evt.load_returns("wti")
    assert explorer.fit.n == 8320 and explorer.percentile == approx(90, abs=0.02)
    assert viewer.filtered and explorer.analysis.garch is viewer.fit
    explorer.analysis.garch = None
    assert not viewer.filtered


def test_a_failed_filter_leaves_no_old_result_standing(sp500):
    viewer = evt.FilterViewer(sp500, filtered=True, arma=(1, 1))
    tail = evt.TailFitViewer(viewer.analysis)
    viewer.model = "egarch"
    with pytest.raises(evt.EvtError, match="filter"):
        tail.to_frame()
    viewer.model = "garch"
    assert "standardized loss" in str(tail)


def test_speaking_in_percent_gives_abouras_figures(sp500):
    garch = evt.fit_garch(sp500, arma=(1, 1), asymmetric=True, start="sample")
    analysis = evt.TailAnalysis(garch, threshold=1.3735)
    tail = evt.TailFitViewer(analysis, level=0.9999, in_percent=True)
    levels = evt.ReturnLevelPlot(analysis, in_percent=True)
    assert "that residual into 6.26%" in repr(tail)  # published: 6.27
    assert "that residual into 7.31%" in repr(levels)  # published: 7.33
    for widget in (tail, levels):
        assert "A loss above" not in repr(widget) and "It is not the returns'" in repr(widget)
        assert "Observed" not in set(widget.to_frame()["series"])
    names = {}
    with collect_warnings():
        exec(levels.code(), names)
    assert -names["line"].predict(-names["level"]) == approx(7.31, abs=0.005)


def test_the_switch_to_returns_leaves_a_typed_size_alone(sp500):
    levels = evt.ReturnLevelPlot(evt.fit_garch(sp500))
    control(levels, "size").value = 9.31
    asked = repr(levels).split("9.31 sd")[1]
    control(levels, "in_percent").value = True
    assert levels.size == control(levels, "size").value == 9.31
    assert (
        repr(levels).split("9.31 sd")[1] == asked and "(sd)" in control(levels, "size").description
    )
    given = evt.ReturnLevelPlot(levels.analysis, in_percent=True, size=9.31)
    assert "9.31 sd" not in repr(given) and "(%)" in control(given, "size").description


def test_a_filter_of_other_data_is_refused(sp500):
    with pytest.raises(evt.EvtError, match="other data"):
        evt.TailAnalysis(sp500).garch = evt.fit_garch(sp500[:"1990"])


def test_the_viewer_follows_a_filter_set_from_outside(sp500):
    viewer = evt.FilterViewer(sp500, filtered=True)
    viewer.analysis.garch = evt.fit_garch(sp500, dist="t", asymmetric=True)
    assert viewer.fit.name == viewer.analysis.garch.name == "GJR-GARCH, t"
