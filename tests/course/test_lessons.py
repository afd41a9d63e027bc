"""nbval checks the lessons' outputs. These check their prose, solutions and form."""

import re
import subprocess
import sys

import nbformat
import pytest
from build_lessons import LESSONS, SOURCES, render

from evtwidgets.core.errors import collect_warnings
from evtwidgets.course import check
from evtwidgets.course.exercises import EXERCISES

each_lesson = pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)


def built(source):
    return nbformat.read(LESSONS / f"{source.stem}.ipynb", 4)


@each_lesson
def test_prose_is_current_and_solutions_are_right(source):
    verdicts = []
    fresh = render(source, lambda code, verdict: verdicts.append(verdict))
    assert [cell.source for cell in fresh.cells] == [cell.source for cell in built(source).cells]
    assert len(verdicts) >= 3 and all(verdict.correct for verdict in verdicts), verdicts


@each_lesson
def test_form(source):
    cells = built(source).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for part in ("**Goals.**", "**Prerequisites.**", "**Time.**", "## What to remember"):
        assert part in prose
    assert prose.count("**Predict.**") == prose.count("**Try.**") == prose.count(">Explain<") > 1
    assert all((LESSONS / link).exists() for link in re.findall(r"\]\(([^)]+\.ipynb)\)", prose))
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert not any(re.search(r"\._|evtwidgets\.(core|charts|widgets|data)", c.source) for c in code)
    forms = [form for cell in code for output in cell.outputs for form in output.get("data", {})]
    assert set(forms) == {"text/plain", "text/html", "image/png"}


@pytest.mark.parametrize("name", EXERCISES)
def test_each_usual_mistake_gets_its_own_hint(name):
    for hint, mistake in EXERCISES[name].mistakes.items():
        with collect_warnings():
            verdict = check(name, mistake())
        assert not verdict and hint in verdict.message
    assert "No answer yet" in check(name, ...).message
    assert "one number" in check(name, [1, 2]).message


def test_nbval_fails_when_a_digit_of_a_widget_changes(tmp_path):
    notebook = built(SOURCES[0])
    at = next(i for i, cell in enumerate(notebook.cells) if "SeriesOverview(" in cell.source)
    del notebook.cells[at + 1 :]
    forms = notebook.cells[at].outputs[0].data
    forms["text/plain"] = forms["text/plain"].replace("Kurtosis is 28.6", "Kurtosis is 28.7")
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert re.search(r"1 failed, \d passed", result.stdout), result.stdout
