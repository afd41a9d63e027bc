"""A backtest's conclusion in plain words."""

from typing import Any

import pandas as pd

from evtwidgets.charts.wording import counted, listed, number, pvalue
from evtwidgets.core.backtesting.result import BacktestResult
from evtwidgets.core.backtesting.verdict import SIGNIFICANT, faults, is_too_short, recommend

_FAULTS = {"timing": "its violations do not come at random times", "es": "its ES is too low"}


def contest_verdict(result: BacktestResult, summary: pd.DataFrame, asked: dict[str, Any]) -> str:
    """`summary` is indexed by model, and is that of the tail, level and period in `asked`."""
    level = asked["level"]
    if len(summary) == 1:
        return f"Verdict: {_of_one(str(summary.index[0]), summary.iloc[0], level)}"
    best = recommend(result, summary, asked)
    if best is None:
        return "Verdict: no model passes the count of violations, so none can be recommended."
    rows = dict(summary.iterrows())
    row = rows[best.model]
    if is_too_short(row, level):
        return f"Verdict: {_too_short(row, level)}"
    if found := faults(row):
        text = f"no model passes every test. The best that passes the count is {best.model}, but "
        text += f"{listed(_FAULTS[fault] for fault in found)}."
    else:
        clean = sum(not faults(rows[name]) for name in best.rivals)
        text = f"use {best.model}. " + (
            "It has the best score of the models that fail no test."
            if clean
            else "It is the only model that fails no test."
        )
    if close := {name: p for name, p in best.rivals.items() if p >= SIGNIFICANT}:
        names = listed(f"{name} ({pvalue(p)})" for name, p in close.items())
        text += f" The difference in score from {names} may be noise, by the Diebold-Mariano test."
    return f"Verdict: {text}"


def horizon_verdict(name: str, summary: pd.DataFrame, level: float) -> str:
    """Judge one model from rows such as "10-day periods" and "days"."""
    if len(summary) == 1:
        return f"Verdict: {_of_one(name, summary.iloc[0], level)}"
    parts = (f"{periods}, {_of_one(name, row, level)}" for periods, row in summary.iterrows())
    return f"Verdict: for {' For single '.join(parts)}"


def _of_one(name: str, row: pd.Series, level: float) -> str:
    found, seen = faults(row), int(row["violations"])
    due = row["days"] * (1 - level)
    counts = f"{counted(seen, 'violation')} where about {due:,.{int(due < 10)}f} were due"
    # A short record can show far too many violations, but hardly too few.
    if "count" in found and (row["ratio"] > 1 or not is_too_short(row, level)):
        side = "low" if row["ratio"] > 1 else "high"
        return f"do not rely on {name}. Its VaR has been too {side}, with {counts}."
    if is_too_short(row, level):
        return _too_short(row, level)
    if found:
        doubts = listed(_FAULTS[fault] for fault in found)
        return f"use {name} with care. It passes the count of violations, but {doubts}."
    untested = " Its ES could not be tested." if pd.isna(row["es_p"]) else ""
    return f"no test finds fault with {name}. Its VaR had {counts}.{untested}"


def _too_short(row: pd.Series, level: float) -> str:
    return (
        f"the record is too short to judge, with only {number(row['days'] * (1 - level), 2)} "
        "violations due."
    )
