"""One series of returns from several prices."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import finite
from evtwidgets.core.errors import DataError, DataWarning, EvtError, naming, warn
from evtwidgets.core.inputs.column import one_column
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.foreign import as_pandas
from evtwidgets.core.inputs.pairing import together
from evtwidgets.core.inputs.returns import simple_returns
from evtwidgets.core.inputs.series import CheckedSeries, one_price_at_a_time
from evtwidgets.core.inputs.units import PERCENT, note_unit


def portfolio_returns(
    prices: pd.DataFrame | Mapping[Any, pd.Series], weights: Mapping[Any, float] | pd.Series
) -> pd.Series:
    """Compute the log returns, in percent, of a portfolio that is rebalanced every day.

    Parameters
    ----------
    prices : DataFrame, or dict of Series
        A column for each holding, all in one currency. Columns with no weight are ignored.
    weights : dict or Series
        The share of the portfolio's value in each, negative if short. Whatever they leave of 1
        is cash, which earns nothing.

    Returns
    -------
    Series
        log(1 + sum(w_i R_i)), where R_i are the holdings' simple returns.

    Warns
    -----
    DataWarning
        With the number of days on which a holding has no price. Those are dropped, and the next
        return spans them. Also when the weights do not sum to 1.
    """
    shares = checked_weights(weights)
    table = price_table(prices, list(shares))
    held = together({name: own_prices(table, name) for name in shares}, "price")
    changes = [simple_returns(held[name], percent=False) for name in shares]
    growth = sum(share * x.to_numpy() for share, x in zip(shares.values(), changes, strict=True))
    if (ruined := np.flatnonzero(np.less_equal(growth, -1))).size:
        raise DataError(
            f"The portfolio loses all its value on {label_text(changes[0].index[ruined[0]])}, "
            "which has no log return. Give the weights as shares, such as 0.7 and 0.3."
        )
    if abs((total := sum(shares.values())) - 1) > 1e-3:
        rest = "is cash that earns nothing" if total < 1 else "is borrowed at no cost"
        warn(DataWarning(f"The weights sum to {total:g}, not 1. The difference {rest}."))
    returns = next(iter(held.values())).dated_like(100 * np.log1p(growth), "Portfolio")
    return note_unit(returns, PERCENT, is_log=True)


def checked_weights(weights: Any) -> dict[Any, float]:
    shares = checked_amounts(weights, "weight", "{'AAA': 0.7, 'BBB': 0.3}")
    return {name: share for name, share in shares.items() if share}


def checked_holdings(holdings: Any) -> dict[Any, float]:
    return checked_amounts(holdings, "value", "{'AAA': 7_000_000, 'BBB': -3_000_000}")


def checked_amounts(amounts: Any, what: str, example: str) -> dict[Any, float]:
    if not isinstance(amounts, Mapping | pd.Series):
        raise EvtError(f"The {what}s name their columns, as in {example}.")
    given = {name: finite(f"The {what} of {name!r}", x) for name, x in amounts.items()}
    if len(given) < len(amounts) or any(x.ndim for x in given.values()):
        raise EvtError(f"Give each holding one {what}, as in {example}.")
    if not any(given.values()):
        raise EvtError(f"Give at least one holding a {what} other than zero.")
    return {name: float(x) for name, x in given.items()}


def price_table(prices: Any, names: list[Any]) -> Any:
    """Return a frame or a mapping with a column of prices for each instrument."""
    prices = as_pandas(prices)
    if not isinstance(prices, Mapping | pd.DataFrame):
        raise DataError("A portfolio needs a frame of prices, with a column for each holding.")
    if isinstance(prices, pd.DataFrame) and pd.api.types.is_integer_dtype(prices.index):
        _refuse_dates_in_a_column(prices.drop(columns=names, errors="ignore"))
    return prices


def own_prices(table: Any, name: Any) -> CheckedSeries:
    """Return one holding's prices, on the days that it has one."""
    if name not in table:
        known = [str(key) for key in table]
        near = sorted(get_close_matches(str(name), known, 8, 0))
        raise DataError(
            f"A holding cannot be {name!r}, which has no prices. Add them, or use one of "
            f"{', '.join(map(repr, near))}{', …' if len(known) > len(near) else '.'}"
        )
    with naming(name):
        prices = one_price_at_a_time(one_column(table[name]).dropna())
    if np.mean(prices.values < 0) > 0.1:
        raise DataError(
            f"{name} is often negative, so these seem to be returns. Give prices, or add simple "
            "returns up with their weights, as in returns[list(weights)] @ pd.Series(weights)."
        )
    return prices


def _refuse_dates_in_a_column(others: pd.DataFrame) -> None:
    """Unread, they would leave a table that has its newest row on top running backwards."""
    for name, column in others.items():
        is_written = column.head(5).astype(str).str.contains(r"\d[-/.]\w+[-/.]\d").all()
        if is_written or re.search("date|time", str(name), re.IGNORECASE):
            raise DataError(
                f"The dates are in the column {name!r}. Make them the index first: "
                f"prices.set_index(pd.to_datetime(prices[{name!r}]))."
            )
