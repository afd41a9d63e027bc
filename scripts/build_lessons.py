"""Rebuild lessons/*.ipynb from lessons/source/*.md: all of them, or those whose number is given.

In the prose, {=fit.shape:.2f=} is an f-string field, filled from the cells above it, and a line
<!-- assert fit.shape > 0 --> stops the build unless the claim that it stands by is true. A line
<!-- let x = ... --> names a value for the fields and claims from there on. A passage between
<slide> and </slide> goes on a slide too, and a line <!-- tried level=0.999 --> gives the slides
the settings in which the step above leaves its widget.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jupytext
import matplotlib.pyplot as plt
import nbformat
from nbclient import NotebookClient
from spoilers import guesses, result_cell, spoilers

from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.cells import ONLY_SHOWN, run
from evtwidgets.course.handout import EDITION, KERNEL, PASSAGES, TRIED

LESSONS = Path(__file__).parent.parent / "lessons"
SOURCES = sorted((LESSONS / "source").glob("*.md"))
FIELD = re.compile(r"\{=(.+?)=\}")
CLAIM = re.compile(r"\n<!-- assert (.+) -->")
LET = re.compile(r"\n<!-- let (.+) -->")
SOLUTION = re.compile(r"<summary>Solution</summary>.*?~~~python\n(.*?)~~~", re.DOTALL)
SETTINGS = re.compile(r"\n<!-- tried (.+) -->")
SLIDE = re.compile(r"<slide>(.+?)</slide>", re.DOTALL)
NOTES = "## Notes on"
METADATA = {
    "kernelspec": KERNEL,
    "language_info": {"name": "python"},
}

# A saved widget view reads "Loading widget..." where no kernel runs, so a picture replaces it.
SAVE_PICTURES = """
def _save_pictures():
    import base64, os
    from evtwidgets.charts.static import small_png
    from evtwidgets.widgets.parts.base import EvtWidget
    from evtwidgets.widgets.parts.view import tables_html

    def bundle(widget, **_):
        forms, extras = {"text/plain": str(widget)}, {}
        shown = widget._in_view()
        if shown._final().view:
            forms["image/png"] = base64.b64encode(small_png(widget.figure(), 945)).decode()
            if tables := shown._excerpt().tables:  # for the book; nbval leaves metadata alone
                extras["tables"] = tables_html(tables)
        return forms, extras

    EvtWidget._repr_mimebundle_ = bundle
    os.environ["EVTWIDGETS_SAVE_PICTURES"] = "0"  # they would follow the changes of later cells

_save_pictures()
"""


def split_at_headings(cell: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    """JupyterLab folds, and runs up to, a heading only if it starts a cell.

    A new cell also sets a folded part off from the text after it.
    """
    if cell.cell_type == "code":
        return [cell]
    if cell.source.count("<details>") != cell.source.count("</details>"):
        raise ValueError(f"Two blank lines end a cell, and have cut this one:\n{cell.source}")
    parts = re.split(r"\n+(?=^#{2,3} )|(?<=</details>)\n+", cell.source, flags=re.MULTILINE)
    notes = [part.split("\n\n", 1) if part.startswith(NOTES) else [part] for part in parts]
    return [nbformat.v4.new_markdown_cell(text) for texts in notes for text in texts]


def fold_answers(notebook: nbformat.NotebookNode) -> None:
    """Fold the saved output that follows a guess. Running its cell opens it."""
    for _, below in guesses(notebook):
        if result := result_cell(below):
            result.metadata["jupyter"] = {"outputs_hidden": True}


def render(
    source: Path,
    on_solution: Callable[[str, Any], None] = lambda code, verdict: None,
    is_solved: bool = False,
) -> nbformat.NotebookNode:
    """Return the notebook, unexecuted, with the numbers in its prose filled in.

    With `is_solved`, later cells get the solutions' functions, as a learner's would.
    """
    names: dict[str, Any] = {}

    def fill(field: re.Match[str]) -> str:
        with collect_warnings():  # the lesson's widgets show them
            text = eval(f"f'''{{{field[1]}}}'''", names)
        return re.sub(r"^-(?=\d)", "−" if text.strip("-0.") else "", text)

    def verify(claim: re.Match[str]) -> str:
        with collect_warnings():
            if not eval(claim[1], names):
                raise AssertionError(f"{source.name} says what is not so: {claim[1]}")
        return ""

    notebook = jupytext.read(source)
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.cells = [part for cell in notebook.cells for part in split_at_headings(cell)]
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", nbformat.from_dict({})
        if cell.cell_type == "code":
            if not ONLY_SHOWN.fullmatch(cell.source):
                run(cell.source, names)
            plt.close("all")
            continue
        with collect_warnings():
            exec("\n".join(LET.findall(cell.source)), names)
        cell.source, after_solutions = LET.sub("", cell.source), dict(names)
        for code in SOLUTION.findall(cell.source):
            on_solution(code, run(code, after_solutions))
            if is_solved and code.startswith("def "):
                run(code, names)
        outside, names = names, after_solutions
        cell.source = FIELD.sub(fill, CLAIM.sub(verify, cell.source))
        names = outside
        if tried := SETTINGS.search(cell.source):
            cell.source = SETTINGS.sub("", cell.source)
            cell.metadata[TRIED] = eval(f"dict({tried[1]})")
        if passages := SLIDE.findall(cell.source):
            cell.source, cell.metadata[PASSAGES] = SLIDE.sub(r"\1", cell.source), passages
        if cell.source.startswith(NOTES):
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
    text = "".join(cell.source for cell in notebook.cells)
    notebook.metadata[EDITION] = hashlib.sha256(text.encode()).hexdigest()[:12]
    return notebook


def build(source: Path) -> None:
    notebook = render(source)
    client = NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    with client.setup_kernel():
        client.wait_for_reply(client.kc.execute(SAVE_PICTURES, silent=True))
        for number, cell in enumerate(notebook.cells):
            client.execute_cell(cell, number)
            if any(output.get("name") == "stderr" for output in cell.get("outputs", [])):
                sys.exit(f"{source.name} warns, and a warning names a path:\n{cell.outputs}")
            for output in cell.get("outputs", []):  # without its view, a guess shows its question
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    fold_answers(notebook)
    if found := spoilers(notebook):
        sys.exit("\n".join([f"{source.name} gives away the answer to a guess:", *found]))
    nbformat.write(notebook, LESSONS / f"{source.stem}.ipynb")
    print(f"Built {source.stem}.ipynb")


if __name__ == "__main__":
    for source in SOURCES:
        if len(sys.argv) == 1 or source.name[0] in sys.argv[1:]:
            build(source)
