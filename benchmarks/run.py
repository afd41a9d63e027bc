"""Run the benchmarks, all or those named, and write their tables into docs/benchmarks.md. Linux."""

import os
import platform
import re
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path[1:1] = [str(ROOT / "scripts"), str(ROOT / "tests")]
ALL_CORES = os.sched_getaffinity(0)
ONE_CORE = {min(ALL_CORES)}


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    names = ("numpy", "scipy", "numba", "arch", "pyextremes", "jupyterlab")
    versions = ", ".join(f"{name} {version(name)}" for name in names)
    name = processor[1] if processor else platform.machine()
    return (
        f"{name}, {len(ALL_CORES)} cores, no GPU. Python {platform.python_version()}, {versions}."
    )


def main() -> None:
    os.sched_setaffinity(0, ONE_CORE)  # before numpy starts its threads
    warnings.simplefilter("ignore")
    import backtests
    import cold_start
    import estimators
    import interaction
    import portfolios
    import reading
    from pages import fill

    tables = [machine, estimators.beside_peers, estimators.without_peers, estimators.start_up]
    tables += [backtests.beside_arch, backtests.richer_models, backtests.all_models]
    tables += [portfolios.many_holdings, portfolios.book_beside_arch]
    tables += [cold_start.first_use, cold_start.processors, reading.files, reading.largest_file]
    tables += [interaction.widgets, interaction.lessons, interaction.browser]
    for table in tables:
        if table.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            os.sched_setaffinity(0, ALL_CORES if table is interaction.browser else ONE_CORE)
            fill("benchmarks.md", table.__name__, table())


if __name__ == "__main__":
    main()
