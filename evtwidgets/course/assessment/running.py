"""Having otter-grader run one notebook, on a copy and in a process that can be stopped.

Otter's test only collects the answers. They are judged elsewhere, so that a student's kernel never
holds the truth.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import numpy as np
import pandas as pd
import psutil

from evtwidgets.course.assessment.assignment import Answers
from evtwidgets.course.assessment.issuing import PRICES
from evtwidgets.course.handout import KERNEL

_TEST = """
from otter.test_files import test_case

OK_FORMAT = False
name = "answers"

@test_case()
def collect(env):
    from evtwidgets.course.assessment.running import save_answers
    save_answers(env, {names!r}, {path!r})
"""
_ENVIRONMENT = {
    "JUPYTER_PREFER_ENV_PATH": "1",
    "EVTWIDGETS_SAVE_PICTURES": "0",
    "OPENBLAS_NUM_THREADS": "1",
}


class Run(NamedTuple):
    """`errors` has a sentence for each cell that failed, or for why there are no `answers`."""

    answers: Answers | None
    errors: list[str]


def run_notebook(
    notebook: dict[str, Any], prices: bytes, names: Sequence[str], seconds: float
) -> Run:
    """Raise subprocess.TimeoutExpired if it takes longer than `seconds`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        answers, errors = folder / "answers.json", folder / "errors.json"
        nbformat.write(_code_of(notebook), folder / "submission.ipynb")
        (folder / PRICES).write_bytes(prices)
        (folder / "collect.py").write_text(_TEST.format(names=names, path=str(answers)), "utf-8")
        with (folder / "otter.log").open("wb") as log:
            otter = psutil.Popen(
                [sys.executable, "-m", __name__],
                cwd=folder,
                env=os.environ | _ENVIRONMENT | {"TMPDIR": name},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        try:
            otter.wait(seconds)
        except psutil.TimeoutExpired:
            raise subprocess.TimeoutExpired("otter", seconds) from None
        finally:
            _end(otter)
        try:
            return Run(json.loads(answers.read_bytes()), json.loads(errors.read_bytes()))
        except (OSError, ValueError):
            last = (folder / "otter.log").read_text("utf-8", "replace").strip().rpartition("\n")[2]
            return Run(None, [f"The notebook did not get to its end. {last:.200}"])


def _code_of(notebook: dict[str, Any]) -> nbformat.NotebookNode:
    """Saved outputs, tags and the student's own kernel have no say in the marking."""
    sources = ["".join(x["source"]) for x in notebook["cells"] if x["cell_type"] == "code"]
    cells = [nbformat.v4.new_code_cell(x, metadata={"place": i}) for i, x in enumerate(sources, 1)]
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def _end(process: psutil.Process) -> None:
    """A kernel is in a session of its own, so it has to be found among the descendants."""
    with suppress(psutil.NoSuchProcess):
        for member in [*process.children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


def save_answers(variables: dict[str, Any], names: Sequence[str], path: str) -> None:
    """This runs in the student's kernel, after their last cell."""
    given = {name: variables.get(name) for name in names}
    answers = {name: _plain(x) for name, x in given.items() if x is not None and x is not ...}
    Path(path).write_text(json.dumps(answers), "utf-8")


def _plain(value: Any) -> float | str:
    if isinstance(value, np.ndarray | pd.Series | pd.Index | list) and len(np.ravel(value)) == 1:
        value = np.ravel(value)[0]
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, np.datetime64):
            return float(value) if np.isfinite(float(value)) else str(value)
    with suppress(TypeError, ValueError):
        return f"{pd.to_datetime(str(value), format='ISO8601'):%Y-%m-%d}"
    return str(value)[:80]


def _grade_here() -> None:
    from otter.execute import grade_notebook

    test = str(Path("collect.py").resolve())
    results = grade_notebook("submission.ipynb", tests_glob=[test], test_dir=".")
    errors = [
        f"Code cell {cell.metadata.place} failed with {output.ename}: {output.evalue:.200}"
        for cell in results.notebook.cells
        for output in cell.outputs
        if output.output_type == "error" and "place" in cell.metadata
    ]
    Path("errors.json").write_text(json.dumps(errors), "utf-8")


if __name__ == "__main__":
    _grade_here()
