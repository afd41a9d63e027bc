"""A new installation, which has compiled nothing yet."""

import compileall
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import duration, measured

LIBRARIES = (
    "import numpy, pandas, scipy.special, scipy.optimize, numba, ipywidgets, bqplot, anywidget"
)
THREE_WIDGETS = """import evtwidgets as evt
explorer = evt.ThresholdExplorer(evt.log_returns(evt.load_prices("sp500")))
evt.TailFitViewer(explorer.analysis), evt.ReturnLevelPlot(explorer.analysis)"""
FORECAST = """import evtwidgets as evt
evt.forecast_risk(evt.load_returns("sp500"), horizon=10, position=10_000_000).var()"""
BACKTEST = "import evtwidgets as evt\nstr(evt.BacktestViewer(evt.load_returns('sp500')))"
WARM_UP = "from evtwidgets.course.warm_up import warm_up\nwarm_up()"
LOOPS = (
    "evt.backtest(returns, ['garch-t', 'gjr-evt'])",
    "evt.backtest(returns, ['fhs'], horizon=10)",
)


def first_use() -> pd.DataFrame:
    tasks = {
        "Import our libraries": (LIBRARIES, 7),
        "Import and build the README's three widgets": (THREE_WIDGETS, 7),
        "The README's ten-day forecast": (FORECAST, 3),
        "A first BacktestViewer on the S&P 500": (BACKTEST, 1),
        "Compile everything": (WARM_UP, 1),
    }
    compileall.compile_dir(Path(__file__).parent.parent / "evtwidgets", quiet=1)  # as pip does
    times = {name: [] for name in tasks}
    for turn in range(7):  # in turns, so that a change in the machine's pace hits all alike
        for name in (name for name, (_, repeats) in tasks.items() if turn < repeats):
            with tempfile.TemporaryDirectory() as empty:
                twice = [measured("", tasks[name][0], NUMBA_CACHE_DIR=empty)[0] for _ in range(2)]
            times[name].append(twice)
    rows = [[name, *map(duration, np.median(found, axis=0))] for name, found in times.items()]
    return pd.DataFrame(rows, columns=["In a new process", "Nothing compiled", "The second time"])


def processors() -> pd.DataFrame:
    rows, setup = (
        [],
        f"{WARM_UP}\nimport evtwidgets as evt\nreturns = evt.load_returns('sp500', '1980')",
    )
    for name in ("This one", "x86-64-v3", "generic"):
        named = {} if name == "This one" else {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": ""}
        with tempfile.TemporaryDirectory() as folder:
            times = [measured(setup, work, NUMBA_CACHE_DIR=folder, **named)[0] for work in LOOPS]
        rows.append([name, *map(duration, times)])
    return pd.DataFrame(rows, columns=["Compiled for", "garch-t and gjr-evt", "fhs at ten days"])
