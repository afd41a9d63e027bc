"""Widgets in a user's own notebook: saved, after a restart, and with their cells run again."""

import json

import nbformat
from browser_lab import KERNEL, drawing, type_into
from nbconvert import HTMLExporter
from playwright.sync_api import expect

START = """import gc, ipywidgets, evtwidgets as evt
from ipywidgets.widgets.widget import _instances
from evtwidgets.widgets.notebook import presence
analysis = evt.TailAnalysis(evt.load_returns('sp500', '1990'), k=300)"""


def until(notebook, condition):
    for _ in range(300):
        if condition():
            return
        notebook.page.wait_for_timeout(200)
    raise AssertionError("It did not happen within a minute.")


def run_again(notebook, index):
    notebook.page.evaluate(f"jupyterapp.shell.currentWidget.content.activeCellIndex = {index}")
    notebook.command("notebook:run-cell")


def test_a_saved_notebook_keeps_its_last_pictures(lab):
    cells = [
        "evt.ThresholdExplorer(analysis)",
        "ipywidgets.VBox([ipywidgets.Label('Mine'), evt.TailFitViewer(analysis, panels=['qq'])])",
        "evt.ShapeExplorer()",
        "bench = evt.Workbench()\nbench",
    ]
    with lab.notebook(START, *cells) as notebook:
        page = notebook.page
        notebook.widget("Workbench").get_by_role("button", name="Overview").click()
        type_into(notebook.widget("ThresholdExplorer"), "k", 123)
        expect(page.locator(".evt-still", has_text="123 losses")).to_have_count(2)
        sentence = notebook.python("print(bench['overview']._final().headline)")
        expect(page.locator(".evt-still", has_text=sentence)).to_have_count(1)
        expect(page.locator(".jp-OutputArea img")).to_have_count(4)
        expect(page.locator(".jp-OutputArea img:visible")).to_have_count(0)
        notebook.command("docmanager:save")
        saved = lab.folder / page.evaluate("jupyterapp.shell.currentWidget.context.path")

    exported = HTMLExporter().from_notebook_node(nbformat.read(saved, 4))[0]
    assert exported.count("123 losses") == 2 and "300 losses" not in exported
    with lab.notebook(copy_of=saved, run=False) as notebook:
        expect(notebook.page.locator(".evt-still:visible")).to_have_count(3)
        widths = "images => images.filter(image => image.naturalWidth > 900).length"
        pictures = notebook.page.locator(".jp-OutputArea img:visible")
        until(notebook, lambda: pictures.evaluate_all(widths) == 4)


def test_after_a_restart_the_curves_stay_on_their_axes(lab):
    with lab.notebook(START, "evt.TailFitViewer(analysis)") as notebook:
        viewer = notebook.widget("TailFitViewer")
        until(notebook, lambda: any(drawing(viewer)))
        places = """widget => [...widget.querySelectorAll('.evt-area, path.line, .tick')].map(part => {
            const [box, plots] = [part, widget.querySelector('.evt-panels')].map(x => x.getBoundingClientRect());
            return box.width ? [Math.round(box.left), Math.round(box.top - plots.top)] : null })"""  # noqa: E501
        notebook.page.wait_for_timeout(1000)
        before = viewer.evaluate(places)
        notebook.page.evaluate(f"{KERNEL}.restart()")
        note = "widget => getComputedStyle(widget, '::before').content"
        until(notebook, lambda: "Run its cell again" in viewer.evaluate(note))
        assert viewer.evaluate(places) == before


def test_running_a_cell_again_leaves_no_work_behind(lab):
    cells = [
        "evt.TailFitViewer(analysis)",
        "ipywidgets.interact(lambda k: display(evt.VaRExplorer(analysis)), k=(1, 99));",
        "kept = evt.ReturnLevelPlot(analysis)\nkept",
    ]
    count = "gc.collect(); print([len(presence._on_page), len(_instances)])"
    with lab.notebook(START, *cells) as notebook:
        notebook.widget("ReturnLevelPlot"), notebook.widget("VaRExplorer")
        _, at_first = json.loads(notebook.python(count))
        for _ in range(8):
            run_again(notebook, 1)
            notebook.page.locator(".widget-interact .noUi-handle").press("ArrowRight")
        notebook.widget("TailFitViewer")
        until(notebook, lambda: json.loads(notebook.python(count))[0] == 3)

        notebook.page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 3")
        notebook.command("notebook:clear-cell-output")
        until(notebook, lambda: notebook.python("print(kept._is_shown)") == "False")
        run_again(notebook, 1)
        assert notebook.python("analysis.k = 123; print(kept.fit.n_exceedances)") == "123"
        assert json.loads(notebook.python(count))[1] < at_first

        notebook.page.evaluate(
            "jupyterapp.shell.currentWidget.content.model.sharedModel.cells[3].source = 'kept'"
        )
        run_again(notebook, 3)
        threshold = notebook.python("print(f'{analysis.threshold:.4g}')")
        box = notebook.widget("ReturnLevelPlot").locator(".evt-set-threshold input")
        expect(box).to_have_value(threshold)
