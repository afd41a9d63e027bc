"""Choosing panels, reading them, zooming in on them, and judging by them."""

import numpy as np
import pandas as pd
import pytest
from gallery import ALL_WIDGETS, chart_of, control, drag, hover, html_of, returns
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.charts.axis import numbers
from evtwidgets.charts.description import Band


def is_shown(widget, trait):
    return control(widget, trait).layout.display != "none"


def test_panels_are_chosen_and_ordered_and_bring_only_their_controls():
    explorer = evt.ThresholdExplorer(returns(), panels=["hill", "mean-excess"])
    assert [title[:4] for title in explorer.to_frame()["chart"].unique()] == ["Hill", "Mean"]
    assert (
        is_shown(explorer, "k") and not is_shown(explorer, "level") and "VaR" not in str(explorer)
    )
    explorer.panels = "var"
    assert is_shown(explorer, "level") and len(explorer._page.board.children) == 1
    explorer.panels = None
    assert len(explorer._page.board.children) == 3 and explorer.to_frame()["chart"].nunique() == 6
    control(explorer, "_tab").label = "Check"
    assert chart_of(explorer).chart.title == "Modified scale"
    with pytest.raises(evt.EvtError, match="cannot be 'mean_excess': use one of 'mean-excess'"):
        explorer.panels = ["mean_excess"]


@pytest.mark.parametrize("name", [name for name in ALL_WIDGETS if name != "Workbench"])
def test_every_panel_is_on_some_tab(name):
    kind = getattr(evt, name)
    tabbed = {panel for tab in kind._TABS.values() for panel in tab.panels}
    assert kind.panels.names and tabbed in (set(), set(kind.panels.names))


def test_the_gravest_warning_is_shown_and_the_others_are_folded():
    limited = (2.5 * returns()).clip(-12, 12).mask(lambda x: x.index.day == 13)
    html = evt.ReturnLevelPlot(limited[::-1], k=400)._page.cautions.value
    shown, folded = html.split("</summary>")
    assert "price limit" in shown and "more warnings" in shown and "Missing values" in folded


def test_hovering_gives_the_day_its_loss_and_each_models_var():
    viewer = evt.BacktestViewer(returns(), models=["normal", "hill"])
    result, live = viewer.result, chart_of(viewer)
    lines = hover(live, live.chart.x.position(pd.Timestamp("2008-10-14")), 0.7)
    assert lines[:2] == ["2008-10-15", f"Losses: {-returns()['2008-10-15']:.2f}%"]
    assert lines[2:4] == [f"{m}: {result.var(m)['2008-10-15']:.2f}%" for m in result.models]


@pytest.mark.parametrize("against", ["threshold", "k"])
def test_hovering_gives_the_threshold_k_estimate_and_band(against):
    explorer = evt.ThresholdExplorer(returns(), against=against, show_rules=False)
    row, live = evt.scan_thresholds(returns()).iloc[30], chart_of(explorer, 1)
    assert hover(live, live.chart.x.position(row[against]))[:3] == [
        f"Threshold {row['threshold']:.2f}%, k = {row['k']}",
        f"Estimate: {row['shape']:.3f}",
        f"95% band: {row['shape_low']:#.3g} to {row['shape_high']:.3f}".replace("-", "−"),
    ]
    assert ("look for a line" in chart_of(explorer).chart.title) == (against == "threshold")


def test_zoom_changes_the_view_and_nothing_else():
    viewer = evt.BacktestViewer(returns(), models=["normal"], start="2005")
    before, frame, live = str(viewer), viewer.to_frame(), chart_of(viewer)
    whole = live.chart
    ends = whole.x.position(np.array(["2006-03-01", "2006-07-01"], dtype="datetime64[D]"))
    live.overlay.swept = {"range": ends.tolist()}
    assert viewer.zoom == ("2006-03-01", "2006-06-30") and live.overlay.gestures["isZoomed"]
    assert live.chart.x.low == approx(numbers(pd.Timestamp("2006-03-01")), abs=2)
    assert live.chart.y.high < whole.y.high / 3
    assert (str(viewer), viewer.start) == (before, "2005") and viewer.to_frame().equals(frame)
    live.overlay.swept = {"range": None}
    assert viewer.zoom is None and live.chart.x == whole.x


def test_qq_plots_keep_their_axes_and_a_bad_fit_leaves_its_envelope(sp500):
    viewer, axes, outside = evt.TailFitViewer(sp500, panels=["qq"]), set(), {}
    for threshold in (0.3, 1, 1.5, 2):
        viewer.threshold = threshold
        chart = chart_of(viewer).chart
        band, _, points = chart.marks
        axes.add((chart.x, chart.y))
        outside[threshold] = np.sum(points.y > np.interp(points.x, band.x, band.high))
    assert len(axes) == 1 and outside[0.3] > 20 and outside[2] <= 5


def test_the_envelope_is_that_of_simulated_samples():
    viewer = evt.TailFitViewer(returns(), k=60, panels=["qq"])
    fit, band = viewer.fit, chart_of(viewer).chart.marks[0]
    law = stats.genpareto(fit.shape, fit.threshold, fit.scale)
    samples = np.sort(law.rvs((20_000, 60), random_state=0))[:, [0, -1]]
    simulated = np.quantile(samples, [0.025, 0.975], axis=0)
    assert np.array([band.low, band.high])[:, [0, -1]] == approx(simulated, rel=0.02)


@pytest.mark.parametrize("years", [10, 100, 5000])
def test_the_band_is_whole_where_the_answer_is_read(years):
    plot = evt.ReturnLevelPlot(returns(), years=years, block="quarter")
    chart = chart_of(plot).chart
    for band in (mark for mark in chart.marks if isinstance(mark, Band)):
        assert np.interp(years, band.x, band.high) <= chart.y.high
    explorer = evt.ThresholdExplorer(returns(), k=20, panels=["shape"], show_rules=False)
    chart = chart_of(explorer).chart
    assert (
        chart.y.low
        <= np.nanmin(chart.marks[1].low)
        < np.nanmax(chart.marks[1].high)
        <= chart.y.high
    )


def test_violations_have_their_own_colour_and_a_list():
    viewer = evt.BacktestViewer(returns(), models=["gpd"], panels=["forecasts", "violations"])
    days = viewer.result.violations("gpd")[lambda hits: hits].index
    assert len({mark.color for mark in chart_of(viewer).chart.marks}) == 3
    assert all(f"<th>{day:%Y-%m-%d}</th>" in html_of(viewer) for day in days)


def test_the_widget_under_the_hand_draws_first():
    first = evt.ThresholdExplorer(returns(), show_rules=False)
    last, order = evt.TailFitViewer(first.analysis), []
    for widget in (first, last):
        widget._page.status.observe(lambda _, widget=widget: order.append(widget), "value")
    drag(chart_of(last), 0.3)
    drag(chart_of(first), 0.2)
    assert order == [last, first, first, last]
