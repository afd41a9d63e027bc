"""Which model a backtest speaks for, and how firmly."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from evtwidgets.core.backtesting.result import BacktestResult

SIGNIFICANT = 0.05
_FEWEST_EXPECTED = 5
#: A model whose fit fails on more of the days than this has not been tested on the hard ones.
_MOST_FAILED = 0.01
_TESTS = {
    "count": ["kupiec_p"],
    "timing": ["independence_p", "duration_p"],
    "es": ["es_p"],
    "total": ["acerbi_szekely_p"],
}


def faults(row: pd.Series) -> list[str]:
    """Return the tests that a row of the summary fails, and "light" if that is red."""
    found = [name for name, tests in _TESTS.items() if any(row[p] < SIGNIFICANT for p in tests)]
    if "total" in found and {"count", "es"} & set(found):  # it would say the same again
        found.remove("total")
    return [*found, "light"] if row["zone"] == "red" else found


def untested(row: pd.Series) -> list[str]:
    """Return what could not be tested, which is no pass: "waits", "shortfall" or some "days"."""
    is_lacking = {
        "waits": pd.isna(row["duration_p"]),
        "shortfall": pd.isna(row["es_p"]),
        "days": row["failed"] > _MOST_FAILED * row["days"],
    }
    return [name for name, lacking in is_lacking.items() if lacking]


def is_too_short(row: pd.Series, level: float) -> bool:
    """Whether so few violations were due that passing shows nothing."""
    return bool(row["days"] * (1 - level) < _FEWEST_EXPECTED - 1e-9)


@dataclass(frozen=True)
class Recommendation:
    """`rivals` has the p-value of the difference from each other model that passes the count."""

    model: str
    rivals: dict[str, float]


def recommend(
    result: BacktestResult, summary: pd.DataFrame, asked: dict[str, Any]
) -> Recommendation | None:
    """Of the models that pass the count, take those that pass most else, and then the least loss.

    `summary` is indexed by model, and is that of the tail, level and period in `asked`.
    """
    passing = summary[(summary["kupiec_p"] >= SIGNIFICANT) & summary["rank"].notna()]
    if passing.empty:
        return None
    order = {
        str(name): (row["zone"] == "red", len(faults(row) + untested(row)), row["rank"])
        for name, row in passing.iterrows()
    }
    best, *others = sorted(order, key=order.__getitem__)
    return Recommendation(best, {x: result.compare(best, x, **asked).pvalue for x in others})
