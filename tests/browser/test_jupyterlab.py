"""The widgets in real JupyterLab, under a real mouse."""

import re

import pandas as pd
from browser_lab import drawing, handle_of, type_into, upload
from playwright.sync_api import expect
from pytest import approx

START = "import evtwidgets as evt\nreturns = evt.load_returns('sp500', end='2013-05-28')"


def status(widget):
    return widget.locator(".evt-status").first


def until_redrawn(notebook, widget, before):
    for _ in range(300):
        if drawing(widget) != before:
            return
        notebook.page.wait_for_timeout(100)
    raise AssertionError("The picture did not change.")


def test_dragging_the_threshold_moves_the_linked_plots(lab):
    cells = [
        "explorer = evt.ThresholdExplorer(returns, threshold=1.3)\nexplorer",
        "evt.TailFitViewer(explorer.analysis)",
        "evt.ReturnLevelPlot(explorer.analysis)",
    ]
    with lab.notebook(START, *cells) as notebook:
        names = ["ThresholdExplorer", "TailFitViewer", "ReturnLevelPlot"]
        explorer, viewer, levels = widgets = [notebook.widget(name) for name in names]
        expect(status(viewer)).to_contain_text("5.54%")
        before = [drawing(widget) for widget in widgets]
        notebook.drag(handle_of(explorer), 50)
        for widget, old in zip(widgets, before, strict=True):
            until_redrawn(notebook, widget, old)
        # The page sends one move at a time, so the last may still be on its way.
        expect(explorer.locator(".evt-set-threshold input")).to_have_value(re.compile(r"^2\.\d"))
        assert 2 < float(notebook.python("print(explorer.threshold)")) < 3

        type_into(explorer, "k", 2)
        expect(status(viewer)).to_contain_text("Lower the threshold")
        type_into(viewer, "threshold", 1.3)
        expect(status(explorer)).to_contain_text("1,015 losses")
        ticks = viewer.locator(".evt-panel").first.locator(".tick text")
        expect(ticks.filter(has_text="10⁻³")).to_have_count(1)
        explorer.locator(".noUi-handle").press("ArrowRight")
        expect(status(explorer)).to_contain_text(re.compile(r"above 1\.3[12]%"))

        notebook.drag(handle_of(levels, index=0), -200)
        expect(status(levels)).not_to_contain_text("once in 100 years")

        for view in ("QQ", "PP and density", "VaR and ES"):
            old = drawing(viewer)
            viewer.get_by_role("button", name=view).click()
            until_redrawn(notebook, viewer, old)
        viewer.get_by_role("button", name="Numbers (CSV)").click()
        with notebook.page.expect_download() as download:
            viewer.locator(".evt-download").first.click()
        assert "Hill" in pd.read_csv(download.value.path())["Method"].to_numpy()
        assert notebook.errors == []


def test_dragging_a_period(lab):
    with lab.notebook(START, "evt.SeriesOverview(evt.load_prices('sp500'))") as notebook:
        overview = notebook.widget("SeriesOverview")
        expect(status(overview)).to_contain_text("1987-10-19")
        notebook.drag(handle_of(overview, index=0), 330)
        expect(status(overview)).to_contain_text("2020-03-16")
        assert notebook.errors == []


def test_rules_blocks_and_shapes(lab):
    cells = [
        "evt.ThresholdExplorer(returns)",
        "evt.BlockMaximaViewer(returns)",
        "evt.ShapeExplorer()",
    ]
    with lab.notebook(START, *cells) as notebook:
        explorer = notebook.widget("ThresholdExplorer")
        k = notebook.python("print(evt.select_threshold(returns, 'hall').k)")
        explorer.get_by_role("button", name=f"Hall: k = {k}").click()
        expect(status(explorer)).to_contain_text(f"{k} losses")
        expect(explorer).to_contain_text("Behind the choice: Hall")

        blocks = notebook.widget("BlockMaximaViewer")
        expect(blocks).to_contain_text("Partial block")
        before = drawing(blocks)
        blocks.locator(".evt-set-block select").select_option("Quarter")
        expect(status(blocks)).to_contain_text("10.1% is expected once in 40 years")
        until_redrawn(notebook, blocks, before)
        blocks.get_by_role("button", name="Records").click()
        expect(blocks).to_contain_text("Profile likelihood of the 40-year level")

        shapes = notebook.widget("ShapeExplorer")
        before = drawing(shapes)
        notebook.drag(shapes.locator(".noUi-handle"), -300)
        expect(status(shapes)).to_contain_text("Weibull")
        until_redrawn(notebook, shapes, before)
        assert notebook.errors == []


def test_the_filter_feeds_the_tail_widgets(lab):
    cells = [
        "filter = evt.FilterViewer(returns, arma=(1, 1), asymmetric=True)\nfilter",
        "evt.ReturnLevelPlot(filter.analysis, k=1278)",
        "evt.QuantileRegressionViewer(filter.analysis)",
    ]
    with lab.notebook(START, *cells) as notebook:
        names = ["FilterViewer", "ReturnLevelPlot", "QuantileRegressionViewer"]
        viewer, levels, regression = [notebook.widget(name) for name in names]
        viewer.get_by_label("Feed the residuals").check()
        expect(status(levels)).to_contain_text("A standardized loss above 8.2")
        expect(levels).to_contain_text("Standardized loss (sd)")
        levels.get_by_label("As returns").check()
        expect(status(levels)).to_contain_text("that residual into 7.3")

        viewer.get_by_label("Rank the ARMA").check()
        expect(viewer).to_contain_text("Best of 25")
        viewer.locator(".evt-set-model select").select_option("EGARCH")
        expect(status(viewer)).to_contain_text("MA terms")
        expect(status(levels)).to_contain_text("has no result")
        viewer.locator(".evt-set-arma select").select_option("Constant")
        expect(status(viewer)).to_contain_text("EGARCH, normal")

        expect(regression).to_contain_text("EGARCH")
        before = drawing(regression)
        notebook.drag(regression.locator(".noUi-handle"), 300)
        until_redrawn(notebook, regression, before)
        assert notebook.errors == []


def test_a_backtest_shows_progress_is_cancelled_and_runs_again(lab):
    viewer_cell = (
        "viewer = evt.BacktestViewer(returns['1978':'2005'], models=['normal', 'garch-t'])\nviewer"
    )
    with lab.notebook(START, viewer_cell, "evt.ClusterTest(returns['1990':])") as notebook:
        viewer = notebook.widget("BacktestViewer")
        expect(status(viewer)).to_contain_text("Seen: normal")
        viewer.get_by_label("Expanding").check()
        task = viewer.locator(".evt-task")
        expect(task.locator(".progress-bar")).to_have_attribute(
            "style", re.compile(r"width: [1-9]")
        )
        expect(viewer.locator(".evt-panels")).to_have_class(re.compile("evt-stale"))
        task.get_by_role("button", name="Cancel").click()
        expect(status(viewer)).to_contain_text("Cancelled")
        task.get_by_role("button", name="Run again").click()
        expect(status(viewer)).to_contain_text("Seen: normal")
        expect(task).to_be_hidden()

        before = drawing(viewer)
        viewer.locator(".evt-set-zoom select").select_option("Crash of 1987")
        viewer.get_by_role("button", name="Score only the days in view").click()
        expect(status(viewer)).to_contain_text("from 1987-09-01")
        until_redrawn(notebook, viewer, before)
        viewer.get_by_role("button", name="hill").click()
        expect(status(viewer)).to_contain_text(", hill ")

        clusters = notebook.widget("ClusterTest")
        expect(status(clusters)).to_contain_text("come in clusters")
        before = drawing(clusters)
        clusters.get_by_role("button", name="VaR violations").click()
        expect(status(clusters)).to_contain_text("violations of garch-normal")
        until_redrawn(notebook, clusters, before)
        assert notebook.errors == []


def test_an_upload_too_large_for_the_server_does_not_vanish(lab, tmp_path):
    (tmp_path / "huge.csv").write_text("2020-01-02,100.5\n" * 750_000)
    with lab.notebook(START, "evt.DataPicker()") as notebook:
        picker = notebook.widget("DataPicker")
        upload(notebook.page, tmp_path / "huge.csv")
        expect(picker.locator(".evt-failure")).to_contain_text("huge.csv (12.8 MB) has not arrived")


def test_sliders_do_not_round_what_was_set_exactly(lab):
    cells = [
        "explorer = evt.ThresholdExplorer(returns, threshold=1.3735)\nexplorer",
        "regression = evt.QuantileRegressionViewer(returns, quantile=0.0802)\nregression",
    ]
    with lab.notebook(START, *cells) as notebook:
        explorer, regression = map(
            notebook.widget, ["ThresholdExplorer", "QuantileRegressionViewer"]
        )
        for change, expected in [
            ("pass", "1.3735 0.0802"),
            ("explorer.threshold, regression.quantile = 2.0137, 0.8468", "2.0137 0.8468"),
            ("explorer.data = 50 * returns; explorer.threshold = 123.456", "123.456 0.8468"),
        ]:
            notebook.python(change)
            count = notebook.python("print(f'{explorer.k:,}')")
            expect(status(explorer)).to_contain_text(f"{count} losses")
            # A click is answered only after whatever the sliders have sent back.
            regression.get_by_role("button", name="Code").click()
            expect(regression.locator(".evt-code")).to_contain_text(expected.split()[1])
            assert notebook.python("print(explorer.threshold, regression.quantile)") == expected


def test_a_linked_slider_of_the_users_own_stays_in_step(lab):
    cell = """import ipywidgets
explorer = evt.ThresholdExplorer(returns)
share = ipywidgets.FloatSlider(min=80, max=99).add_class("mine")
ipywidgets.link((explorer, "percentile"), (share, "value"))
ipywidgets.VBox([share, explorer])"""
    with lab.notebook(START, cell) as notebook:
        explorer, mine = notebook.widget("ThresholdExplorer"), notebook.page.locator(".mine")
        for dx in (-80, 50):
            notebook.drag(mine.locator(".noUi-handle"), dx, steps=20)
            percentile = float(mine.locator(".widget-readout").inner_text())
            expect(explorer.locator(".evt-set-percentile input")).to_have_value(f"{percentile:g}")
            count = notebook.python("print(f'{explorer.fit.n_exceedances:,}')")
            expect(status(explorer)).to_contain_text(f"{count} losses")
            assert float(notebook.python("print(explorer.percentile)")) == approx(percentile)
