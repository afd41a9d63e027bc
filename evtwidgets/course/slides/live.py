"""A deck as a notebook, which jupyterlab-slideshow shows with its widgets alive."""

from collections.abc import Sequence
from importlib.resources import files

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from evtwidgets.course.handout import KERNEL
from evtwidgets.course.slides.outline import Slide

_HOW = """To show these slides, choose *Run → Run All Cells*, and then *Start Deck* in the \
toolbar. The space bar goes on, and Shift+Space goes back. The cells that are not slides are the \
speaker's notes, and code that the slides need."""


def as_notebook(deck: Sequence[Slide]) -> str:
    style = files(__package__).joinpath("live.css").read_text("utf-8")
    cells = [
        _text(_HOW, "skip"),
        _code(new_code_cell(f"%%html\n<style>\n{style}</style>"), "skip"),
    ]
    for slide in deck:
        cells += [_code(new_code_cell(cell.source), "skip") for cell in slide.before]
        heading = f"{'#' if slide is deck[0] else '###'} {slide.heading}"
        if slide.cell:
            cells.append(_code(slide.cell, "slide"))  # a heading would cost a click, and room
            cells += [_text(slide.text, "fragment")] if slide.text else []
        else:
            cells.append(_text(f"{heading}\n\n{slide.text}", "slide"))
        cells += [_text(note, "notes") for note in slide.notes if note]
    for count, cell in enumerate(cells):
        cell.id = f"cell-{count}"
    return str(nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": KERNEL}))) + "\n"


def _text(source: str, kind: str) -> NotebookNode:
    return new_markdown_cell(source, metadata={"slideshow": {"slide_type": kind}})


def _code(cell: NotebookNode, kind: str) -> NotebookNode:
    metadata = {"slideshow": {"slide_type": kind}, "jupyter": {"source_hidden": True}}
    return new_code_cell(cell.source, outputs=cell.outputs, metadata=metadata)
