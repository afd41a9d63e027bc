"""Measuring, shared by the benchmarks."""

import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd


def seconds(work: Callable[[], object], budget: float = 1.0) -> float:
    """Return the median time of `work`, after one call that pays for compiling and caches."""
    repeats = int(np.clip(budget / once(work), 3, 200))
    return statistics.median(once(work) for _ in range(repeats))


def once(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def allocated(work: Callable[[], object]) -> str:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.1f} MB"


def duration(time: float) -> str:
    return f"{float(f'{time:.3g}'):,g} s" if time >= 0.9995 else f"{1000 * time:.3g} ms"


def in_new_process(setup: str, work: str) -> list[str]:
    taken, peak = measured(setup, work)
    return [duration(taken), f"{peak / 1e6:.0f} MB"]


def measured(setup: str, work: str, **environment: str) -> tuple[float, float]:
    """Return the seconds of `work` in a new process, and its peak resident bytes (Linux)."""
    program = (
        f"{setup}\nimport time\nstart = time.perf_counter()\n{work}\n"
        "peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0]\n"
        "print(time.perf_counter() - start, peak)"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **environment}
    output = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    taken, peak = map(float, output.split()[-2:])
    return taken, peak * 1024


def repeated(returns: pd.Series, times: int) -> pd.Series:
    """Lay copies end to end, slightly disturbed so that no values tie."""
    if times == 1:
        return returns
    values = np.tile(returns, times) * np.random.default_rng(0).normal(
        1, 0.01, times * len(returns)
    )
    return pd.Series(values, pd.date_range("1700", periods=len(values)))
