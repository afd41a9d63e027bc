import itertools
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import evtwidgets as evt
from evtwidgets.core import compiling
from evtwidgets.core.gpd.compiled import fit_excesses
from evtwidgets.core.gpd.likelihood import maximize


@pytest.mark.parametrize("k", [5, 12, 29, 30, 400])
def test_the_compiled_gpd_fit_is_the_plain_one(k):
    rng = np.random.default_rng(k)
    for shape in np.linspace(-0.9, 1.5, 60):
        excesses = stats.genpareto.rvs(shape, size=k, random_state=rng)
        assert fit_excesses(excesses) == approx(maximize(excesses), abs=1e-7, rel=1e-7, nan_ok=True)


def test_the_first_pictures_need_no_compiler():
    program = """
import sys, evtwidgets as evt
explorer = evt.ThresholdExplorer(evt.load_returns("sp500"))
others = evt.TailFitViewer(explorer.analysis), evt.ReturnLevelPlot(explorer.analysis)
others += (evt.Workbench(),)
print([len(widget.to_frame()) > 0 for widget in (explorer, *others)], "numba" in sys.modules)
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True)
        == f"{[True] * 4} False\n"
    )


def test_a_damaged_cache_is_compiled_again_and_then_serves(tmp_path):
    program = """
import numpy as np
from evtwidgets.core.compiling import on_compiling
from evtwidgets.core.volatility.compiled import dot
with on_compiling(lambda: print("compiling")):
    print(dot(np.ones(3), np.ones(3)))
"""

    def run():
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)

    assert run() == "compiling\n3.0\n"
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"")
    assert [run(), run()] == ["compiling\n3.0\n", "3.0\n"]


def test_a_first_forecast_waits_for_no_compiler_and_is_the_compiled_one(tmp_path):
    program = """
import evtwidgets as evt
from evtwidgets.core.compiling import on_compiling
with on_compiling(lambda: print("compiling")):
    print(evt.forecast_risk(evt.load_returns("sp500")).es())
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert float(printed) == approx(evt.forecast_risk(evt.load_returns("sp500")).es(), rel=1e-10)


def test_a_loop_of_small_jobs_is_compiled_and_so_is_what_python_cannot_do(monkeypatch):
    monkeypatch.setattr(compiling, "MOST_SMALL_JOBS", 2)
    monkeypatch.setattr(compiling, "_small_jobs", itertools.count())
    monkeypatch.setattr("evtwidgets.core.code_cache.folders", tuple)
    monkeypatch.setattr("evtwidgets.core.code_cache.Caches.save_overload", lambda *_: None)

    def compiles(value):
        root, told = compiling.jit()(lambda x: math.sqrt(x)), []
        with compiling.on_compiling(lambda: told.append(True)), compiling.small_job():
            assert root(value) == approx(2 if value > 0 else math.nan, nan_ok=True)
        return bool(told)

    assert [compiles(4.0), compiles(-4.0), compiles(4.0)] == [False, True, True]
