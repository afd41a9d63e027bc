"""Each lesson as a learner meets it: saved, and then run."""

import re

import pytest
from build_lessons import LESSONS
from playwright.sync_api import expect

PANE = 647
# For each widget: its height, and the distance from the top of its instruction to its foot.
HEIGHTS = """() => [...document.querySelectorAll('.jp-CodeCell:has(.evt)')].map(cell => {
    const box = cell.querySelector('.jp-OutputArea').getBoundingClientRect();
    const before = [...cell.previousElementSibling.querySelectorAll('p')];
    const step = before.find(p => p.innerText.startsWith('Try.'));
    return [box.height, step ? box.bottom - step.getBoundingClientRect().top : 0];
})"""

# Each instruction as it is written, and the text that can be seen in the cell after it.
STEPS = """() => window.jupyterapp.shell.currentWidget.content.widgets.flatMap((cell, i, all) => {
    const step = cell.model.sharedModel.getSource().split('**Try.**')[1];
    const output = all[i + 1]?.node.querySelector('.jp-OutputArea:has(.evt)');
    return step && output ? [[step.replaceAll('\\n', ' '), output.innerText]] : [];
})"""


@pytest.mark.parametrize("path", sorted(LESSONS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_step_fits_the_screen_and_a_guess_waits_for_nobody(lab, path):
    with lab.notebook(copy_of=path, run=False, sidebar=True, width=1366, height=768) as notebook:
        page = notebook.page
        expect(page.locator(".jp-OutputPlaceholder").first).to_be_attached()
        expect(page.locator("p:visible", has_text=re.compile("^Its "))).to_have_count(
            0
        )  # the notes
        notebook.command("notebook:run-all-cells")
        notebook.python("pass")
        expect(page.locator(".evt-task:not(.evt-hidden)")).to_have_count(0)
        expect(
            page.locator(".jp-OutputPlaceholder, .evt-failure, .evt-guess .evt-note")
        ).to_have_count(0)
        heights, steps = zip(*page.evaluate(HEIGHTS), strict=True)
        assert 300 < max(heights) <= 520 and 300 < max(steps) <= PANE
        asking = page.locator(".evt-guess:has(input)").first
        asking.locator("input").fill("3")
        asking.get_by_role("button").click()
        expect(asking.locator(".evt-result")).to_contain_text("You guessed 3")
        for step, cell in page.evaluate(STEPS):
            named = re.findall(r"(?:[Ss]et|[Tt]ick|[Ss]lide|[Cc]lick|into) \*\*(.+?)\*\*", step)
            assert [name for name in named if name not in cell] == [], step
        assert notebook.errors == []
