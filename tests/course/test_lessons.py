"""nbval checks the lessons' outputs. These check their prose, solutions and form."""

import re
import subprocess
import sys

import nbformat
import pytest
from build_lessons import LESSONS, SOURCES, render

from evtwidgets.course.exercises import QUESTIONS

each_lesson = pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)


def built(source):
    return nbformat.read(LESSONS / f"{source.stem}.ipynb", 4)


@pytest.mark.slow
@each_lesson
def test_prose_is_current_and_solutions_are_right(source):
    verdicts = []
    fresh = render(source, lambda code, verdict: verdicts.append(verdict))
    assert [cell.source for cell in fresh.cells] == [cell.source for cell in built(source).cells]
    assert len(verdicts) == source.read_text("utf-8").count(">Solution<") >= 3
    assert all(verdict.correct for verdict in verdicts), verdicts


@each_lesson
def test_form(source):
    cells = built(source).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for part in ("**Goals.**", "**Prerequisites.**", "**Time.**", "## What to remember"):
        assert part in prose
    assert "**Try.**" in prose and ">What you should see<" in prose
    assert all((LESSONS / link).exists() for link in re.findall(r"\]\(([^)]+\.ipynb)\)", prose))
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert not any(re.search(r"\._|evtwidgets\.(core|charts|widgets|data)", c.source) for c in code)
    forms = [form for cell in code for output in cell.outputs for form in output.get("data", {})]
    assert set(forms) == {"text/plain", "text/html", "image/png"}


@each_lesson
def test_a_lesson_has_guesses_functions_to_build_and_a_judgement(source):
    text = "\n".join(cell.source for cell in built(source).cells)
    assert text.count('guess("') >= 3 and "**Build.**" in text
    assert "Your judgement.**" in text and "model answer" in text


def test_every_guess_is_used_once_and_what_answers_it_is_saved_folded():
    code = [c for source in SOURCES for c in built(source).cells if c.cell_type == "code"]
    asked = [at for at, cell in enumerate(code) if cell.source.startswith("guess(")]
    assert sorted(code[at].source.split('"')[1] for at in asked) == sorted(QUESTIONS)
    for at in asked:
        assert "The answer is" not in str(code[at].outputs)
        assert "check(" in code[at + 1].source or code[at + 1].metadata.jupyter.outputs_hidden


def test_a_false_claim_stops_the_build(tmp_path):
    source = tmp_path / "lesson.md"
    source.write_text(
        "```python\nx = 2\n```\n\nIt is {=x=}, which is small.\n<!-- assert x < 3 -->\n"
    )
    assert render(source).cells[-1].source == "It is 2, which is small."
    source.write_text(source.read_text().replace("x = 2", "x = 4"))
    with pytest.raises(AssertionError, match="x < 3"):
        render(source)


def test_nbval_fails_when_a_digit_of_a_widget_changes(tmp_path):
    notebook = built(SOURCES[0])
    at = next(i for i, cell in enumerate(notebook.cells) if "VaRExplorer(" in cell.source)
    del notebook.cells[at + 1 :]
    forms = notebook.cells[at].outputs[0].data
    forms["text/plain"] = forms["text/plain"].replace("VaR is 1.49%", "VaR is 1.48%")
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "changed.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert re.search(r"1 failed, \d passed", result.stdout), result.stdout
