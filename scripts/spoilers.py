"""Finding an answer that can be read below its guess, before the learner has made one."""

import re

import nbformat

from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.exercises import QUESTIONS

_FOLDED = re.compile(r"<details>.*?</details>", re.DOTALL)
_NUMBER = re.compile(r"(?<![\w.,])(?<!ection )(?<!esson )\d[\d,]*(?:\.\d+)?")
_NO_MORAL = ("<details>", "#", "**Build.**")
#: About what a laptop's screen holds.
_LETTERS = 1500

Cells = list[nbformat.NotebookNode]


def guesses(notebook: nbformat.NotebookNode) -> list[tuple[str, Cells]]:
    """Return the name of each guess, with the cells below it."""
    return [
        (cell.source.split('"')[1], notebook.cells[at + 1 :])
        for at, cell in enumerate(notebook.cells)
        if cell.cell_type == "code" and cell.source.startswith("guess(")
    ]


def result_cell(below: Cells) -> nbformat.NotebookNode | None:
    """Return the cell that shows a guess's result: the next one of code, in the same section."""
    for cell in below:
        if cell.cell_type == "code":
            return None if re.search(r"\b(guess|check)\(", cell.source) else cell
        if cell.source.startswith("#"):
            break
    return None


def spoilers(notebook: nbformat.NotebookNode) -> list[str]:
    found = []
    for name, below in guesses(notebook):
        text = " ".join(map(_visible, below))[:_LETTERS]
        found += [f"{name}: {what}" for what in _giveaways(name, text) + _open_moral(below)]
    return found


def _visible(cell: nbformat.NotebookNode) -> str:
    """Of a folded output, JupyterLab shows the first line. Code's own constants do not count."""
    if cell.cell_type == "markdown":
        return re.sub(r"^#+ \d+\.", "", _FOLDED.sub("", cell.source))
    texts = [x.get("text") or x.get("data", {}).get("text/plain", "") for x in cell.outputs]
    text = "\n".join(text for text in texts if not text.startswith("<Figure"))
    return text.partition("\n")[0] if _is_folded(cell) else text


def _is_folded(cell: nbformat.NotebookNode) -> bool:
    return bool(cell.metadata.get("jupyter", {}).get("outputs_hidden"))


def _giveaways(name: str, text: str) -> list[str]:
    question = QUESTIONS[name]
    with collect_warnings():
        answer = float(question.result())
    if question.choices:
        words = [question.choices[int(answer)], *question.giveaways]
        return [f"“{word}” is in view" for word in words if word.lower() in text.lower()]
    if _mentions(question.text, answer):  # the surprise is then that nothing changes
        return []
    return [f"{written} is in view" for written in _mentions(text, answer)]


def _mentions(text: str, answer: float) -> list[str]:
    return [
        written
        for written in _NUMBER.findall(text)
        for value, decimals in [(float(written.replace(",", "")), len(written.partition(".")[2]))]
        if round(answer, decimals) == value and abs(value - answer) <= 0.05 * abs(answer)
    ]


def _open_moral(below: Cells) -> list[str]:
    """Words can betray an answer with no number, so the text after its result must be folded."""
    result = result_cell(below)
    after = below[below.index(result) + 1] if result else below[0]
    if after.cell_type == "markdown" and not after.source.startswith(_NO_MORAL):
        return [f"the text after its result is not folded: {after.source[:40]!r}"]
    return []
