"""What a widget leaves in a notebook that a program runs, in Colab, and in an old kernel."""

import base64
import gc
import io
import subprocess
import sys
import tomllib
import types

import nbformat
import pytest
from gallery import returns
from known import ROOT
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from PIL import Image

import evtwidgets as evt
from evtwidgets.course import guess
from evtwidgets.course.exercises import QUESTIONS
from evtwidgets.widgets import OLDEST

CELLS = [
    "import os, ipywidgets, evtwidgets as evt\n"
    "analysis = evt.TailAnalysis(evt.load_returns('sp500', '2000'), k=300)",
    "evt.ThresholdExplorer(analysis, panels=['shape'])",
    "ipywidgets.HBox([ipywidgets.Label('Mine'), evt.TailFitViewer(analysis, panels=['qq'])])",
    "evt.RiskViewer(analysis, panels=['figures'])",
    "analysis.k = 123",
    "os.environ['EVTWIDGETS_SAVE_PICTURES'] = '0'\nevt.ShapeExplorer()",
]


def heights(cell):
    pictures = [x.data["image/png"] for x in cell.outputs if "image/png" in x.get("data", {})]
    return [Image.open(io.BytesIO(base64.b64decode(picture))).height for picture in pictures]


@pytest.mark.slow
def test_an_executed_notebook_has_the_last_pictures_and_passes_nbval(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    NotebookClient(notebook).execute()
    assert [len(heights(cell)) for cell in notebook.cells] == [0, 2, 2, 2, 0, 0]
    assert all(heights(cell)[1] > 200 for cell in notebook.cells[1:3])
    del notebook.metadata["widgets"]
    page = HTMLExporter().from_notebook_node(notebook)[0]
    assert "300 losses" not in page and "Forecasting" not in page
    for cell in notebook.cells[1:3]:
        still = cell.outputs[1]
        assert "123 losses" in still.metadata["image/png"]["alt"]
        assert still.data["image/png"] in page

    nbformat.write(notebook, tmp_path / "own.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "own.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "6 passed" in result.stdout, result.stdout


def test_colab_gets_a_picture_the_sentence_and_the_reason(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", types.ModuleType("google.colab"))
    viewer = evt.ThresholdExplorer(returns(), k=150, show_rules=False)
    forms = viewer._repr_mimebundle_()
    assert set(forms) == {"text/plain", "text/html", "image/png"}
    assert all(text in forms["text/html"] for text in ("Colab cannot", "150 losses", "<img"))
    viewer.k = 2
    assert "Lower the threshold" in viewer._repr_mimebundle_()["text/html"]
    assert "<details>" in guess(next(iter(QUESTIONS)))._repr_mimebundle_()["text/html"]


def test_an_old_library_in_the_kernel_asks_for_a_restart():
    program = "import traitlets, evtwidgets; traitlets.__version__ = '5.7.1'; evtwidgets.RiskViewer"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
    assert b"traitlets 5.7.1" in result.stderr and b"restart the kernel" in result.stderr
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = {line.split(",")[0] for line in project["dependencies"]}
    assert {f"{name}>={version}" for name, version in OLDEST.items()} <= floors


def test_a_widget_that_acts_stays_though_nothing_refers_to_it():
    analysis, seen = evt.TailAnalysis(returns()), []
    evt.TailFitViewer(analysis).observe(lambda change: seen.append(change.new), "k")
    str(evt.FilterViewer(analysis, filtered=True))
    gc.collect()
    analysis.data = evt.load_returns("nasdaq", "2000", "2009")
    analysis.k = 99
    assert analysis.garch is not None and seen[-1] == 99
