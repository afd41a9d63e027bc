"""VaR and ES by every method, side by side."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Tail, choice, one_share
from evtwidgets.core.errors import EvtError, ReliabilityWarning, warn
from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.gpd.fit import GPDFit, fit_gpd
from evtwidgets.core.gpd.hill import fit_hill
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.uncertainty.hypothesis_test import TestResult
from evtwidgets.core.uncertainty.methods import INTERVALS

Rows = dict[str, list[float]]
_COLUMNS = ["var", "var_low", "var_high", "es", "es_low", "es_high"]


def compare_methods(
    data: Data,
    threshold: float | None = None,
    *,
    k: int | None = None,
    tail: Tail | None = None,
    level: float = 0.99,
    interval: str = "robust",
) -> pd.DataFrame:
    """Estimate VaR and ES by the GPD, Hill, historical and normal methods.

    Parameters
    ----------
    data, threshold, k, tail
        As for `fit_gpd`.
    level : float
    interval : str
        A method of `GPDFit.var_interval`, for the GPD and Hill rows. The historical row allows for
        clusters if that method does. The normal row assumes independent normal data.

    Returns
    -------
    DataFrame
        A row per method, with `var` and `es` and their 95% intervals in `_low` and `_high`.
        What a method cannot give is NaN, with a ReliabilityWarning that says why.

    References
    ----------
    Andreev, Ovchinnikova, Parahin and Tinyakov, An Application of EVT, GPD and POT Methods in the
    Russian Stock Market, Table 2.
    """
    fit = fit_gpd(data, threshold, k=k, tail=tail)
    warn_if_poor(fit.goodness_of_fit(), fit.tail)
    sample = estimate_of(fit).sample
    return risk_table(tail_rows(fit, level, interval), baseline_rows(sample, level, interval))


def warn_if_poor(test: TestResult, tail: Tail) -> None:
    if test.pvalue < 0.05:
        found = "p < 0.001" if test.pvalue < 0.001 else f"p = {test.pvalue:.3f}"
        warn(
            ReliabilityWarning(
                f"The GPD fits the {tail} tail poorly (Anderson-Darling test, {found}). Try a "
                "higher threshold."
            )
        )


def tail_rows(fit: GPDFit, level: float, interval: str) -> Rows:
    one_share(level)
    choice("interval", interval, INTERVALS)
    sample, options = estimate_of(fit).sample, {"method": interval}
    return {
        "GPD": _row(lambda: fit, level, options),
        "Hill": _row(lambda: fit_hill(sample, fit.threshold), level, options),
    }


def baseline_rows(sample: TailSample, level: float, interval: str) -> Rows:
    """Return the rows that no threshold changes."""
    method = "robust" if INTERVALS[interval].allows_for_clusters else "independent"
    return {
        "Historical": _row(lambda: fit_historical(sample), level, {"method": method}),
        "Normal": _row(lambda: fit_normal(sample), level, {}),
    }


def risk_table(*parts: Rows) -> pd.DataFrame:
    rows = {name: row for part in parts for name, row in part.items()}
    return pd.DataFrame(np.array(list(rows.values())), index=list(rows), columns=_COLUMNS)


def _row(fit: Callable[[], Any], level: float, options: dict[str, str]) -> list[float]:
    row = [np.nan] * len(_COLUMNS)
    try:
        model = fit()
        row[:3] = model.var(level), *model.var_interval(level, **options)
        row[3:] = model.es(level), *model.es_interval(level, **options)
    except EvtError as error:
        warn(ReliabilityWarning(str(error)))
    return row
