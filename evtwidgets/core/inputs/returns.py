"""Returns from prices."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.series import one_price_at_a_time
from evtwidgets.core.inputs.units import PERCENT, note_unit


def log_returns(prices: Data, *, percent: bool = True) -> pd.Series:
    """Compute log returns, log(P_t / P_{t-1}).

    Parameters
    ----------
    prices : Series, one-column frame, array or list
        Positive prices. Missing ones are left out with a warning, and the return spans the gap.
        A date that is repeated with the same price counts once.
    percent : bool
        Multiply by 100.

    Returns
    -------
    Series
        One value fewer than the prices, each dated by the later of its two days.

    References
    ----------
    Daniélsson and Morimoto, Forecasting Extreme Financial Risk, equation 2.
    """
    return _returns(prices, np.log, percent)


def simple_returns(prices: Data, *, percent: bool = True) -> pd.Series:
    """Compute simple returns, P_t / P_{t-1} - 1.

    Parameters and result are those of `log_returns`.

    References
    ----------
    Daniélsson and Morimoto, Forecasting Extreme Financial Risk, equation 1.
    """
    return _returns(prices, lambda ratio: ratio - 1, percent)


def _returns(prices: Data, from_ratio: Callable[[Floats], Floats], percent: bool) -> pd.Series:
    series = one_price_at_a_time(prices)
    values, labels = series.values, series.labels
    if len(values) < 2:
        raise DataError("A return needs two prices, and there is one. Choose a longer period.")
    wrong = np.flatnonzero(values <= 0)
    if wrong.size:
        named = ", ".join(f"{values[i]:g} at {label_text(labels[i])}" for i in wrong[:3])
        more = f" and {wrong.size - 3:,} more" if wrong.size > 3 else ""
        raise DataError(
            f"A price at or below zero has no return: {named}{more}. Correct or drop such "
            "prices; if these values are returns already, use them as they are."
        )
    changes = series.dated_like(
        (100 if percent else 1) * from_ratio(values[1:] / values[:-1]), series.name
    )
    return note_unit(changes, PERCENT if percent else "", is_log=from_ratio is np.log)
