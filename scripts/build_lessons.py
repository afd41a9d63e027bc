"""Rebuild lessons/*.ipynb from lessons/source/*.md: all of them, or those whose number is given.

In the prose, {=fit.shape:.2f=} is an f-string field, filled from the cells above it.
"""

import ast
import contextlib
import io
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient

from evtwidgets.core.errors import collect_warnings

LESSONS = Path(__file__).parent.parent / "lessons"
SOURCES = sorted((LESSONS / "source").glob("*.md"))
FIELD = re.compile(r"\{=(.+?)=\}")
SOLUTION = re.compile(r"<summary>Solution</summary>.*?~~~python\n(.*?)~~~", re.DOTALL)
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}

# A saved widget view reads "Loading widget..." where no kernel runs, so a picture replaces it.
SAVE_PICTURES = """
def _save_pictures():
    import base64, io
    from PIL import Image
    from evtwidgets.charts.static import png
    from evtwidgets.widgets.parts.base import EvtWidget

    def bundle(widget, **_):
        forms = {"text/plain": repr(widget)}  # as nbval will see it, before any waiting
        widget._wait()
        if widget._outcome.value:
            small = io.BytesIO()
            picture = Image.open(io.BytesIO(png(widget.figure(), 90))).convert("RGB")
            picture.quantize(128, Image.Quantize.FASTOCTREE).save(small, "png", optimize=True)
            forms["image/png"] = base64.b64encode(small.getvalue()).decode()
        return forms

    EvtWidget._repr_mimebundle_ = bundle

_save_pictures()
"""


def run(code: str, names: dict[str, Any]) -> Any:
    """Run a cell and return the value of its last line."""
    tree = ast.parse(code)
    last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(tree, "<cell>", "exec"), names)
        return eval(ast.unparse(last), names) if last else None


def render(
    source: Path, on_solution: Callable[[str, Any], None] = lambda code, verdict: None
) -> nbformat.NotebookNode:
    """Return the notebook, unexecuted, with the numbers in its prose filled in."""
    names: dict[str, Any] = {}

    def fill(field: re.Match[str]) -> str:
        with collect_warnings():  # the lesson's widgets show them
            text = eval(f"f'''{{{field[1]}}}'''", names)
        return re.sub(r"^-(?=\d)", "−" if text.strip("-0.") else "", text)

    notebook = jupytext.read(source)
    notebook.metadata = nbformat.from_dict(METADATA)
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", nbformat.from_dict({})
        if cell.cell_type == "code":
            run(cell.source, names)
            continue
        after_solutions = dict(names)
        for code in SOLUTION.findall(cell.source):
            on_solution(code, run(code, after_solutions))
        outside, names = names, after_solutions
        cell.source = FIELD.sub(fill, cell.source)
        names = outside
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
    nbformat.write(notebook, LESSONS / f"{source.stem}.ipynb")
    print(f"Built {source.stem}.ipynb")


if __name__ == "__main__":
    for source in SOURCES:
        if len(sys.argv) == 1 or source.name[0] in sys.argv[1:]:
            build(source)
