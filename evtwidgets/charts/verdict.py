"""A backtest's conclusion in plain words."""

from typing import Any

import pandas as pd

from evtwidgets.charts.wording import counted, listed, number, pvalue
from evtwidgets.core.backtesting.result import BacktestResult
from evtwidgets.core.backtesting.verdict import (
    SIGNIFICANT,
    faults,
    is_too_short,
    recommend,
    untested,
)

_DOUBTS = {
    "timing": "its violations do not come at random times",
    "es": "its ES is too low",
    "total": "its violations add up to more than its ES allows (Acerbi-Székely)",
    "light": "it has failed lately",
    "waits": "its violations are too few to test their timing",
    "shortfall": "its ES could not be tested",
    "days": "it has no forecast for some of the days",
}


def contest_verdict(result: BacktestResult, summary: pd.DataFrame, asked: dict[str, Any]) -> str:
    """`summary` is indexed by model, and is that of the tail, level and period in `asked`."""
    level = asked["level"]
    if len(summary) == 1:
        return f"Verdict: {_of_one(str(summary.index[0]), summary.iloc[0], level, result.horizon)}"
    best = recommend(result, summary, asked)
    if best is None:
        return "Verdict: no model passes the count of violations, so none can be recommended."
    rows = dict(summary.iterrows())
    row = rows[best.model]
    if is_too_short(row, level):
        return f"Verdict: {_too_short(row, level)}"
    if found := faults(row) + untested(row):
        text = f"no model passes every test. The best that passes the count is {best.model}, but "
        text += f"{listed(_DOUBTS[fault] for fault in found)}."
    else:
        clean = sum(not faults(rows[name]) + untested(rows[name]) for name in best.rivals)
        text = f"use {best.model}. " + (
            "It has the best score of the models that pass every test."
            if clean
            else "It is the only model that passes every test."
        )
    text += _lately(row, result.horizon)
    if close := {name: p for name, p in best.rivals.items() if p >= SIGNIFICANT}:
        names = listed(f"{name} ({pvalue(p)})" for name, p in close.items())
        text += f" The difference in score from {names} may be noise, by the Diebold-Mariano test."
    return f"Verdict: {text}"


def horizon_verdict(name: str, summary: pd.DataFrame, level: float, horizon: int) -> str:
    """Judge one model from rows such as "10-day periods" and "days"."""
    judged = [
        (periods, _of_one(name, row, level, days))
        for (periods, row), days in zip(summary.iterrows(), (horizon, 1), strict=False)
    ]
    if len(judged) == 1:
        return f"Verdict: {judged[0][1]}"
    return f"Verdict: for {' For single '.join(f'{periods}, {text}' for periods, text in judged)}"


def _of_one(name: str, row: pd.Series, level: float, horizon: int) -> str:
    found, due = faults(row), row["days"] * (1 - level)
    counts = (
        f"{counted(row['violations'], 'violation')} where about {due:,.{int(due < 10)}f} were due"
    )
    if horizon > 1:
        counts += f" ({row['ratio_all_days']:.2f} times the due number over all starting days)"
    is_low, lately = row["ratio_all_days"] > 1, _lately(row, horizon)
    # A short record can show far too many violations, but hardly too few.
    if "count" in found and (is_low or not is_too_short(row, level)):
        side = "low" if is_low else "high"
        return f"do not rely on {name}. Its VaR has been too {side}, with {counts}.{lately}"
    if is_too_short(row, level):
        return _too_short(row, level) + lately
    if found or "days" in untested(row):
        doubts = listed(_DOUBTS[doubt] for doubt in found + untested(row))
        return f"use {name} with care. It passes the count of violations, but {doubts}.{lately}"
    if lacking := untested(row):
        doubts = listed(_DOUBTS[doubt] for doubt in lacking)
        return f"{name} passes the tests that could be run, but {doubts}. It had {counts}.{lately}"
    if row["zone"] == "yellow" and horizon == 1:
        return f"{name} passes every test over the whole record, with {counts}.{lately}"
    return f"no test finds fault with {name}. Its VaR had {counts}.{lately}"


def _lately(row: pd.Series, horizon: int) -> str:
    """Return a sentence on the traffic light, with a space before it. It is meant for one day."""
    if pd.isna(row["zone"]) or (horizon > 1 and row["zone"] != "red"):
        return ""
    last = counted(row["zone_days"], "day" if horizon == 1 else "period")
    seen = (
        counted(row["zone_violations"], "violation") if row["zone_violations"] else "no violation"
    )
    basel = (
        "" if pd.isna(row["multiplier"]) else f" and Basel's multiplier is {row['multiplier']:g}"
    )
    return f" The last {last} had {seen}, so the light is {row['zone']}{basel}."


def _too_short(row: pd.Series, level: float) -> str:
    return (
        f"the record is too short to judge, with only {number(row['days'] * (1 - level), 2)} "
        "violations due."
    )
