"""How the estimates change with the threshold."""

from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtwidgets.core.arguments import Floats, Tail, finite, one_share
from evtwidgets.core.errors import EvtError, FitError, collect_warnings
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.gpd.hill import fit_hill
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.sample import MIN_EXCEEDANCES, TailSample, tail_sample
from evtwidgets.core.inputs.series import Data
from evtwidgets.core.uncertainty.intervals import normal_multiplier

_CURVES = ("mean_excess", "hill", "shape", "modified_scale", "var")
_COLUMNS = [name + end for name in _CURVES for end in ("", "_low", "_high")]


def scan_thresholds(
    data: Data,
    thresholds: ArrayLike | None = None,
    *,
    tail: Tail | None = None,
    level: float = 0.99,
) -> pd.DataFrame:
    """Estimate the tail at many thresholds: the numbers behind the diagnostic plots.

    Parameters
    ----------
    data, tail
        As for `fit_gpd`.
    thresholds : array, optional
        By default up to 120 observed sizes, from the top quarter of the data to the top 15 values.
    level : float
        Of the VaR.

    Returns
    -------
    DataFrame
        A row per threshold, ascending: `threshold`, `k`, then `mean_excess`, `hill`, `shape`,
        `modified_scale` and `var`, each with a 95% normal band in `_low` and `_high`. Where a
        value does not exist it is NaN, and `problem` says why.

    Notes
    -----
    Above a threshold u at which the GPD holds, the mean excess is a straight line in u, and the
    shape and the modified scale (scale - shape u) are constant.

    References
    ----------
    Coles, An Introduction to Statistical Modeling of Extreme Values, sections 4.3.1 and 4.3.4.
    """
    one_share(level)
    sample = tail_sample(data, tail)
    grid = (
        default_grid(sample) if thresholds is None else np.unique(finite("thresholds", thresholds))
    )
    with collect_warnings():  # a scan goes to unreliable thresholds on purpose
        rows = [_row(sample, float(threshold), level) for threshold in grid]
    return pd.DataFrame(rows, columns=["threshold", "k", *_COLUMNS, "problem"])


def default_grid(sample: TailSample, most: int | None = None) -> Floats:
    most = min(most or max(sample.n // 4, 60), sample.n_positive - 1)
    if most <= MIN_EXCEEDANCES:
        raise FitError(
            f"The {sample.tail} tail holds only {sample.n_positive} values, too few to compare "
            "thresholds. Use more data, or the other tail."
        )
    least = int(np.clip(most // 10, MIN_EXCEEDANCES, 15))
    return np.unique(sample.descending[np.geomspace(least, most, 120).round().astype(int)])


def _row(sample: TailSample, threshold: float, level: float) -> dict[str, object]:
    k = sample.count_above(threshold)
    row: dict[str, object] = {"threshold": threshold, "k": k, "problem": ""}
    z = normal_multiplier(0.95)

    def add(name: str, value: float, margin: float) -> None:
        row.update({name: value, f"{name}_low": value - margin, f"{name}_high": value + margin})

    try:
        sample.resolve_threshold(threshold, None)
        top = sample.descending[:k]
        add("mean_excess", top.mean() - threshold, z * top.std(ddof=1) / np.sqrt(k))
        with suppress(FitError):
            hill = fit_hill(sample, threshold)
            add("hill", hill.shape, z * hill.shape / np.sqrt(k))
        fit = fit_gpd(sample, threshold)
        add("shape", fit.shape, z * fit.shape_se)
        gradient = np.array([-threshold, 1, 0])
        spread = np.sqrt(gradient @ estimate_of(fit).covariance @ gradient)
        add("modified_scale", fit.scale - fit.shape * threshold, z * spread)
        low, high = fit.var_interval(level, method="delta")
        add("var", fit.var(level), (high - low) / 2)
    except EvtError as error:
        row["problem"] = str(error)
    return row
