"""Choosing ARMA orders by the Schwarz criterion."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats, Progress, choice, no_progress
from evtwidgets.core.errors import EvtError, ReliabilityWarning, warn
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.series import returns_like
from evtwidgets.core.volatility import garch
from evtwidgets.core.volatility.estimate import check_returns
from evtwidgets.core.volatility.native import Problem
from evtwidgets.core.volatility.parameters import Model


def search_arma(
    data: Data,
    orders: Iterable[int] = range(1, 6),
    *,
    asymmetric: bool = False,
    dist: str = "normal",
    start: str = "backcast",
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """Fit ARMA(p,q)-GARCH(1,1) for every p and q in `orders`, and rank the fits.

    Parameters
    ----------
    data, asymmetric, start, progress
        As for `fit_garch`.
    orders : iterable of int
    dist : {"normal", "t"}

    Returns
    -------
    DataFrame
        Indexed by (p, q), best first: `loglik`, `aic`, `bic` and `converged`. All models are
        fitted to the same days, so the values differ a little from `fit_garch`'s.

    References
    ----------
    Aboura, When the U.S. Stock Market Becomes Extreme?, section 3.2.
    """
    choice("dist", dist, ("normal", "t"))
    choice("start", start, garch.STARTS)
    pairs = [
        garch.orders("orders", pair) for pair in itertools.product(sorted(set(orders)), repeat=2)
    ]
    if not pairs:
        raise EvtError("orders is empty. Give some, such as range(3).")
    values, lost = returns_like(data).values, pairs[-1][0] if start == "backcast" else 0
    check_returns(values)
    peaks: dict[tuple[int, int], Floats] = {}
    rows = []
    for done, (p, q) in enumerate(pairs):
        progress(done / len(pairs))
        problem = Problem(
            values[max(lost - p, 0) :], Model(p, q, bool(asymmetric), dist == "t"), start
        )
        # Starting from the smaller models keeps a larger one from ending below them.
        nested = [((p - 1, q), p), ((p, q - 1), p + q)]
        starts = [np.insert(peaks[smaller], at, 0) for smaller, at in nested if smaller in peaks]
        peaks[p, q], loglik, converged = problem.best(starts or problem.starts())
        count, deviance = len(peaks[p, q]), -2 * loglik
        rows.append(
            (
                loglik,
                deviance + 2 * count,
                deviance + count * math.log(len(values) - lost),
                converged,
            )
        )
    index = pd.MultiIndex.from_tuples(pairs, names=["p", "q"])
    table = pd.DataFrame(rows, index, ["loglik", "aic", "bic", "converged"]).sort_values("bic")
    if not table["converged"].iloc[0]:
        warn(ReliabilityWarning("The best model's fit did not converge. Prefer the next that did."))
    return table
