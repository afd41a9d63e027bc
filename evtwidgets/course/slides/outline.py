"""Which of a lesson's cells become slides, and in which sitting."""

import re
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from evtwidgets.course.handout import PASSAGES, TRIED

_SOLUTION = re.compile(r"<summary>Solution</summary>.*?~~~python\n(def .*?)\n+check\(", re.DOTALL)
_YOURS = re.compile(r'yours\("[\w-]+", (\w+)\)')
_STANDS_IN = re.compile(r"Our version of \w+ stands in.*\n")
_FOLD = re.compile(r"</?details>|</?summary>")
_AFTER_A_PICTURE = "<details><summary>What you should see"


@dataclass
class Slide:
    """It shows `text`, or the output of `cell`. Then `text` is the moral beneath it.

    `before` are the cells that must have run by then, and `notes` are for the speaker.
    `tried` has the settings in which the lesson's step leaves a widget.
    """

    heading: str
    text: str = ""
    cell: NotebookNode | None = None
    before: list[NotebookNode] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tried: dict[str, Any] = field(default_factory=dict)

    @property
    def guess(self) -> str | None:
        return self.cell.source.split('"')[1] if self.cell and _is_guess(self.cell) else None


def decks_of(lesson: NotebookNode) -> list[list[Slide]]:
    """Return the slides of each sitting, the first of which is its title."""
    cells = [deepcopy(cell) for cell in lesson.cells]
    title = _heading(cells[0])
    decks, heading = [[Slide(title)]], title
    done: list[NotebookNode] = []
    waiting: list[NotebookNode] = []

    def add(text: str = "", cell: NotebookNode | None = None) -> None:
        decks[-1].append(Slide(heading, text, cell, waiting.copy()))
        waiting.clear()

    end = next(i for i, cell in enumerate(cells) if cell.source.startswith("## Exercises"))
    for previous, cell in pairwise([cells[-1], *cells[:end]]):
        if cell.cell_type == "code":
            if "check(" not in cell.source:
                _use_the_solutions(cell)
                add(cell=cell) if cell.outputs else waiting.append(cell)
                done += [] if _is_guess(cell) else [cell]
            continue
        if cell.source.startswith("#"):
            heading = _heading(cell)
        if " sitting: " in heading and cell.source.startswith("## "):
            if not heading.startswith("First"):
                decks.append([Slide(title)])
                waiting[:] = done
            decks[-1][0].text = heading
        if solution := _SOLUTION.search(cell.source):
            done.append(new_code_cell(solution[1]))
            waiting.append(done[-1])
            add(f"```python\n{solution[1]}\n```")
            continue
        slides, passages = decks[-1], list(cell.metadata.get(PASSAGES, []))
        is_below = slides[-1].cell is previous and not slides[-1].guess
        noted = len(slides)
        if is_below and passages and _is_a_caption(passages[0], cell):
            slides[-1].text, noted = passages.pop(0), noted - 1
        if TRIED in cell.metadata:
            slides[-1].tried = dict(cell.metadata[TRIED])
        for passage in passages:
            add(passage)
        slides[min(noted, len(slides) - 1)].notes.append(_as_notes(cell.source))
    summary = next(cell for cell in cells if cell.source.startswith("## What to remember"))
    heading = _heading(summary)
    for point in re.findall(r"^- (.+(?:\n  .+)*)", summary.source, re.MULTILINE):
        add(point)
    return decks


def _heading(cell: NotebookNode) -> str:
    return str(cell.source.partition("\n")[0].lstrip("# "))


def _is_guess(cell: NotebookNode) -> bool:
    return bool(cell.source.startswith("guess("))


def _is_a_caption(passage: str, cell: NotebookNode) -> bool:
    """It is if it opens the text below an output, or comes from the fold there."""
    opening = cell.source.partition("\n\n")[0]
    return "$$" not in passage and (opening.startswith(_AFTER_A_PICTURE) or passage in opening)


def _use_the_solutions(cell: NotebookNode) -> None:
    cell.source = _YOURS.sub(r"\1", cell.source)
    for output in cell.outputs:
        if "text" in output:
            output.text = _STANDS_IN.sub("", output.text)
    cell.outputs = [output for output in cell.outputs if output.get("text") != ""]


def _as_notes(text: str) -> str:
    text = text.partition("\n")[2] if text.startswith("#") else text
    return _FOLD.sub("", re.sub("<summary>(.*?)</summary>", r"**\1.**", text)).strip()
