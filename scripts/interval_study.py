"""Measure the coverage and width of the tail intervals, for docs/calibration.md.

The robust interval was designed without looking at "Stochastic volatility".
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd
from scipy import signal

import evtwidgets as evt
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path
from evtwidgets.core.uncertainty.laws import LAWS
from evtwidgets.core.uncertainty.methods import INTERVALS

RUNS, CAUTIOUS_RUNS, LONG_RUN, BURN_IN = 1000, 200, 20_000_000, 1000
Rng = np.random.Generator


def asymmetric_garch(rng: Rng, n: int) -> np.ndarray:
    """Return the losses of a GJR-GARCH with Student-t(7) noise."""
    shocks = rng.standard_t(7, n + BURN_IN) * (5 / 7) ** 0.5
    return -garch_path(shocks, 1.0, 0.02, 0.02, 0.9, 0.12)[BURN_IN:]


def stochastic_volatility(rng: Rng, n: int) -> np.ndarray:
    log_variance = signal.lfilter([0.18], [1, -0.98], rng.standard_normal(n + BURN_IN))
    return np.exp(log_variance[BURN_IN:] / 2) * rng.standard_normal(n)


DRAWS = {
    "Pareto(3)": LAWS["pareto"].draw,
    "Student-t(4)": LAWS["t"].draw,
    "Normal mixture": LAWS["mixture"].draw,
    "GARCH": LAWS["garch"].draw,
    "Asymmetric GARCH-t": asymmetric_garch,
    "Stochastic volatility": stochastic_volatility,
}
#: For each quantity, its interval from a sample's fits, given the method and the truths.
QUANTITIES: dict[str, Callable] = {
    "99% VaR": lambda gpd, hill, method, true: gpd.var_interval(0.99, method=method),
    "99.9% VaR": lambda gpd, hill, method, true: gpd.var_interval(0.999, method=method),
    "99% ES": lambda gpd, hill, method, true: gpd.es_interval(0.99, method=method),
    "10-year level": lambda gpd, hill, method, true: gpd.return_level_interval(10, method=method),
    "Its period": lambda gpd, hill, method, true: gpd.return_period_interval(
        true["10-year level"], method=method
    ),
    "Shape": lambda gpd, hill, method, true: gpd.shape_interval(method=method),
    "Hill shape": lambda gpd, hill, method, true: hill.shape_interval(method=method),
}


@cache
def truths(law: str) -> dict[str, float]:
    """Read them from a long run. The shapes are those that its own top 5% gives."""
    run = DRAWS[law](np.random.default_rng(99), LONG_RUN)
    var, far, level = np.quantile(run, [0.99, 0.999, 1 - 1 / 2500])
    shapes = [fit(run, k=LONG_RUN // 20, tail="upper").shape for fit in (evt.fit_gpd, evt.fit_hill)]
    quarters = run[: LONG_RUN // 63 * 63].reshape(-1, 63).max(axis=1)
    found = dict(
        zip(QUANTITIES, [var, far, run[run > var].mean(), level, 10, *shapes], strict=True)
    )
    return found | {"quarterly level": np.quantile(quarters, 1 - 1 / 40)}


@cache
def intervals(law: str, n: int, method: str, runs: int = RUNS) -> dict[str, np.ndarray]:
    rng, found = np.random.default_rng(0), {name: [] for name in QUANTITIES}
    names = list(QUANTITIES)[: None if method not in ("delta", "block-bootstrap") else 2]
    for _ in range(min(runs, CAUTIOUS_RUNS) if method == "cautious" else runs):
        with suppress(evt.FitError):
            sample = DRAWS[law](rng, n)
            fits = [fit(sample, k=n // 20, tail="upper") for fit in (evt.fit_gpd, evt.fit_hill)]
            for name in names if n >= 2500 else names[:2]:
                with suppress(evt.EvtError):  # an ES that does not exist
                    found[name].append(QUANTITIES[name](*fits, method, truths(law)))
    return {name: np.array(ends) for name, ends in found.items()}


def cell(ends: np.ndarray, truth: float, with_width: bool = True) -> str:
    low, high = ends.T
    covered = f"{100 * np.mean((low <= truth) & (truth <= high)):.0f}"
    return f"{covered} ({np.median(high - low) / truth:.2f})" if with_width else covered


def var_coverage() -> pd.DataFrame:
    sizes = {law: (2500,) for law in list(DRAWS)[:3]}
    sizes |= {law: (2500, 15_000) for law in list(DRAWS)[3:]}
    rows = [
        [law, f"{n:,}", name.split()[0]]
        + [cell(intervals(law, n, method)[name], truths(law)[name]) for method in INTERVALS]
        for law in DRAWS
        for n in sizes[law]
        for name in ("99% VaR", "99.9% VaR")
    ]
    return pd.DataFrame(rows, columns=["Law", "n", "VaR", *INTERVALS])


def quantity_coverage() -> pd.DataFrame:
    names = list(QUANTITIES)[2:]
    rows = [
        [law, f"{n:,}", method]
        + [cell(intervals(law, n, method)[name], truths(law)[name], False) for name in names]
        for law, n in [
            ("Pareto(3)", 2500),
            ("GARCH", 2500),
            *((x, 15_000) for x in list(DRAWS)[3:]),
        ]
        for method in ("robust", "cautious", "profile")
    ]
    return pd.DataFrame(rows, columns=["Law", "n", "Method", *names])


def interval_scores() -> pd.DataFrame:
    """Gneiting and Raftery, Strictly Proper Scoring Rules, Prediction, and Estimation, 6.2."""

    def score(law: str, n: int, method: str, name: str) -> str:
        (low, high), truth = intervals(law, n, method)[name].T, truths(law)[name]
        miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
        scores = (high - low + 40 * miss) / (1 if name == "Shape" else truth)
        endless = f" ({count} endless)" if (count := np.isinf(scores).sum()) else ""
        return f"{scores[np.isfinite(scores)].mean():.2f}{endless}"

    names = ["99% VaR", "99% ES", "10-year level", "Shape"]
    cases = [("Student-t(4)", 2500), *((law, 2500) for law in list(DRAWS)[3:])]
    rows = [
        [law, method, *(score(law, n, method, name) for name in names)]
        for law, n in cases
        for method in ("robust", "cautious", "profile-rate")
    ]
    return pd.DataFrame(rows, columns=["Law", "Method", *names])


def short_coverage() -> pd.DataFrame:
    rows = [
        [law, f"{n:,}", method]
        + [cell(intervals(law, n, method)[x], truths(law)[x]) for x in ("99% VaR", "99.9% VaR")]
        for law in ("Student-t(4)", "GARCH")
        for n in (500, 1000)
        for method in ("robust", "cautious")
    ]
    return pd.DataFrame(rows, columns=["Law", "n", "Method", "99% VaR", "99.9% VaR"])


def other_dependent_coverage() -> pd.DataFrame:
    rows = []
    for law in ("Student-t(4)", "GARCH"):
        rng, ends = np.random.default_rng(0), []
        for _ in range(RUNS // 2):
            sample = DRAWS[law](rng, 10_080)
            gev = evt.fit_gev(sample, 63, tail="upper", per_year=252)
            history = evt.fit_historical(sample, tail="upper")
            ends.append(
                [gev.return_level_interval(10, method=m) for m in ("robust", "profile")]
                + [history.var_interval(0.99, method=m) for m in ("robust", "independent")]
            )
        names = ["quarterly level"] * 2 + ["99% VaR"] * 2
        columns = zip(np.array(ends).transpose(1, 0, 2), names, strict=True)
        rows.append([law, *(cell(found, truths(law)[name]) for found, name in columns)])
    methods = ["GEV robust", "GEV profile", "Historical robust", "Historical independent"]
    return pd.DataFrame(rows, columns=["Law", *methods])
