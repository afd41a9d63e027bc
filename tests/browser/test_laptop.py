"""A laptop's screen, with the file browser open as a new user has it."""

import re

import pytest
from browser_lab import drawing, handle_of
from playwright.sync_api import expect

START = """%env EVTWIDGETS_SAVE_PICTURES=0
import evtwidgets as evt
returns = evt.load_returns('sp500')"""
LAPTOP = {"width": 1366, "height": 768, "sidebar": True}
MAIN = ["ThresholdExplorer", "TailFitViewer", "ReturnLevelPlot", "BacktestViewer", "ClusterTest"]
MAIN.append("RiskViewer")
OTHERS = ["BlockMaximaViewer", "FilterViewer", "SeriesOverview", "QuantileRegressionViewer"]
# Shows each panel, and each pair, in turn. The page answers when it has drawn the last.
EVERY_PAIR = """
import itertools
names = type(widget).panels.names
print(len(pairs := [*itertools.combinations(names, 1), *itertools.combinations(names, 2)]))
"""


def settled_height(notebook, widget):
    expect(widget.locator(".evt-result")).to_be_visible()
    expect(widget.locator(".evt-task:visible")).to_have_count(0)
    notebook.python("pass")  # its answer comes after all that the widget has sent
    return widget.evaluate(
        """async root => {
            let last = -1;
            while (last !== (last = root.offsetHeight)) await new Promise(go => setTimeout(go, 60));
            return last;
        }"""
    )


def test_every_default_view_and_pair_of_panels_fits(lab):
    # Their layout is the same without the daily refits of fifty more years.
    periods = dict.fromkeys(["BacktestViewer", "RiskViewer"], "['2000':]")
    cells = [f"{x} = evt.{x}(returns{periods.get(x, '')})\n{x}" for x in MAIN + OTHERS]
    heights = {}
    with lab.notebook(START, *cells, **LAPTOP) as notebook:
        for name in MAIN + OTHERS:
            widget = notebook.widget(name)
            heights[name, "default"] = settled_height(notebook, widget)
            for tab in widget.locator(".evt-tabs button").all()[1:]:
                tab.click()
                heights[name, tab.inner_text()] = settled_height(notebook, widget)
            assert max(heights.values()) <= 640, heights
            count = int(notebook.python(f"widget = {name}{EVERY_PAIR}"))
            for i in range(count if name in MAIN else 0):
                pair = notebook.python(
                    f"widget.panels = pairs[{i}]; str(widget); print(pairs[{i}])"
                )
                assert settled_height(notebook, widget) <= 520, (name, pair)


@pytest.fixture(scope="module")
def backtest(lab):
    cell = "viewer = evt.BacktestViewer(returns, models=['normal', 'hill'])\nviewer"
    with lab.notebook(START, cell, "evt.ThresholdExplorer(returns)", **LAPTOP) as notebook:
        yield notebook
        assert notebook.errors == []


def test_hover_and_zoom(backtest):
    viewer = backtest.widget("BacktestViewer")
    plot, tip, sentence = (viewer.locator(f".evt-{x}").first for x in ("area", "tip", "status"))
    scored, whole = sentence.inner_text(), drawing(viewer)
    assert viewer.locator("table").bounding_box()["y"] < plot.bounding_box()["y"]

    backtest.sweep(plot, 0.45, 0.52)
    expect(plot.get_by_role("button", name="Zoom out")).to_be_visible()
    assert backtest.python("print(viewer.zoom[0][:3], viewer.start)") == "198 None"
    assert drawing(viewer) != whole and sentence.inner_text() == scored
    backtest.python("viewer.zoom = '1987-10-12', '1987-10-26'")
    backtest.page.mouse.move(*backtest.place_in(plot, 0.5))
    expect(tip).to_contain_text(re.compile(r"1987-10-19.*Losses: 22\.9%.*normal: \d.*hill: \d"))

    plot.press("-")
    backtest.python("pass")
    assert backtest.python("print(*viewer.zoom)") == "1987-10-05 1987-11-02"
    plot.get_by_role("button", name="Zoom out").click()
    expect(plot.get_by_role("button", name="Zoom out")).to_be_hidden()
    assert drawing(viewer) == whole


def test_a_handle_and_its_line_follow_the_mouse_while_the_kernel_is_busy(backtest):
    explorer = backtest.widget("ThresholdExplorer")
    backtest.page.mouse.move(*backtest.place_in(explorer.locator(".evt-area").nth(1), 0.4, 0.3))
    reading = re.compile(r"Threshold \d\.\d+%, k = \d+.*Estimate: .*95% band: ")
    expect(explorer.locator(".evt-tip").nth(1)).to_contain_text(reading)

    lines, sentence = explorer.locator(".evt-rule"), explorer.locator(".evt-status").inner_text()
    before = [line.bounding_box()["x"] for line in lines.all()]
    backtest.python("import pathlib, time; gate = pathlib.Path('gate')")
    backtest.start("while not gate.exists(): time.sleep(0.05)")
    backtest.drag(handle_of(explorer), 40)
    moved = [line.bounding_box()["x"] - x for line, x in zip(lines.all(), before, strict=True)]
    assert moved == pytest.approx([40] * 3, abs=2)
    assert explorer.locator(".evt-status").inner_text() == sentence
    (backtest.folder / "gate").touch()
    expect(explorer.locator(".evt-status")).not_to_have_text(sentence)
