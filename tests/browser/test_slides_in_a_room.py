"""A deck under jupyterlab-slideshow, on a projector's screen."""

import re

import nbformat
from browser_lab import handle_of
from build_lessons import LESSONS
from playwright.sync_api import expect

from evtwidgets.course.slides.live import as_notebook
from evtwidgets.course.slides.outline import decks_of


def test_a_widget_on_a_slide_is_large_and_follows_the_mouse(lab, tmp_path):
    deck = decks_of(nbformat.read(LESSONS / "0-start-here.ipynb", 4))[0]
    last = next(i for i, x in enumerate(deck) if x.cell and "VaRExplorer" in x.cell.source)
    (path := tmp_path / "deck.ipynb").write_text(as_notebook(deck[: last + 1]), "utf-8")
    with lab.notebook(copy_of=path, run=False, width=1280, height=720) as notebook:
        notebook.command("notebook:run-all-cells")
        notebook.python("pass")
        notebook.page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 2")
        notebook.command("deck:start")
        widget = notebook.page.locator(".evt:has(.evt-plot)")
        for _ in range(last):
            notebook.page.keyboard.press("Space")
            notebook.page.wait_for_timeout(150)
        expect(widget).to_be_in_viewport(ratio=0.99)
        notebook.page.wait_for_timeout(1000)
        tick = widget.locator(".tick text", has_text="4").last.bounding_box()
        start = handle_of(widget).bounding_box()
        notebook.drag(
            handle_of(widget), tick["x"] + tick["width"] / 2 - start["x"] - start["width"] / 2
        )
        expect(widget.locator(".evt-result")).to_contain_text(re.compile(r"VaR is (3\.9|4\.0)"))
        assert tick["height"] >= 15
        notebook.command("deck:stop")
