"""A backtest's summary in words."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from evtwidgets.charts.wording import Wording, number, percent, pvalue
from evtwidgets.core.backtesting.result import BacktestResult
from evtwidgets.core.backtesting.verdict import SIGNIFICANT
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.view import Table

_TESTS = [
    *("Count\nKupiec", "Back to back\nChristoffersen", "Waits\nduration test"),
    "ES\nMcNeil-Frey",
]


def count_verdict(row: pd.Series) -> str:
    if row["kupiec_p"] >= SIGNIFICANT:
        return "About right"
    return "Too many" if row["ratio_all_days"] > 1 else "Too few"


def scoreboard(
    summary: pd.DataFrame, verdict: str, last: Mapping[str, Sequence[str]], first: str = ""
) -> Table:
    """Describe one tail and level, best first. `last` has more columns, in the summary's order.

    With a heading for the `first` column, the rows are no contest, and have no rank.
    """
    rows, is_contest = [], not first
    for at in summary.reset_index().sort_values("rank", kind="stable").index:
        name, row = str(summary.index[at]), summary.iloc[at]
        if pd.isna(row["rate"]):
            rows.append([name, "No forecasts", *[""] * (5 + len(last))])
            continue
        failed = f" ({row['failed']:,} fits failed)" if row["failed"] else ""
        rows.append(
            [
                (f"{row['rank']}.\u00a0" if is_contest else "") + name + failed,
                f"{row['violations']:,} ({row['rate']:.2%})" + _over_all_days(row),
                _with_pvalue(count_verdict(row), row["kupiec_p"]),
                _verdict(
                    row["independence_p"] if row["violations"] else None, "Not random", "Random"
                ),
                _verdict(row["duration_p"], "Memory", "Random"),
                _verdict(row["es_p"], "Too low", "Holds"),
                row["zone"].capitalize(),
                *(column[at] for column in last.values()),
            ]
        )
    first = first or "Rank\nquantile loss"
    return Table([first, "Violations", *_TESTS, "Light\nlast 250", *last], rows, verdict)


def _over_all_days(row: pd.Series) -> str:
    """Periods of several days give another rate for each day that they start on."""
    if math.isclose(row["ratio"], row["ratio_all_days"]) or pd.isna(row["ratio_all_days"]):
        return ""
    return f"\n{row['ratio_all_days']:.2f} times due, on all days"


def score_table(
    result: BacktestResult, summary: pd.DataFrame, asked: dict[str, Any], verdict: str
) -> Table:
    ranked = summary.dropna(subset="rank").sort_values("rank")
    first, rows = str(ranked.index[0]), []
    for name, row in ranked.iterrows():
        p = result.compare(first, str(name), **asked).pvalue
        rows.append(
            [
                f"{row['rank']}.\u00a0{name}",
                number(row["quantile_loss"], 4),
                "" if name == first else _verdict(p, "Worse", "Within noise"),
                number(row["joint_loss"], 4),
                _verdict(row["acerbi_szekely_p"], "Too low", "Holds"),
                f"{number(row['var_mean'])} ± {number(row['var_std'], 2)}",
            ]
        )
    header = ["Rank", "Score of the VaR\nquantile loss", "Against the first\nDiebold-Mariano"]
    header += ["Score of VaR and ES\nFissler-Ziegel", "ES, with the count\nAcerbi-Székely"]
    return Table([*header, "VaR\nmean ± sd"], rows, verdict)


def _verdict(p: Any, rejected: str, accepted: str) -> str:
    return (
        "Cannot tell" if pd.isna(p) else _with_pvalue(rejected if p < SIGNIFICANT else accepted, p)
    )


def _with_pvalue(verdict: str, p: float) -> str:
    """On a narrow page the line may break between the two, and nowhere else."""
    return " ".join(part.replace(" ", "\u00a0") for part in (verdict, f"({pvalue(p)})"))


def daily_numbers(
    sizes: pd.Series, var: Mapping[str, pd.Series], level: float, rows: slice, words: Wording
) -> pd.DataFrame:
    """Return a row for each day, and a column for each model."""
    forecasts = {words.label(f"{name} {percent(level)} VaR"): line for name, line in var.items()}
    return by_time({words.label(): sizes, **forecasts}, sizes.index).iloc[rows]


def violation_numbers(sizes: pd.Series, var: pd.Series, name: str, words: Wording) -> pd.DataFrame:
    hits = sizes.to_numpy() > var.to_numpy()
    columns = {words.label(): sizes[hits], words.label(f"VaR of {name}"): var[hits]}
    return by_time(
        columns | {"Times the VaR": sizes[hits] / var[hits].to_numpy()}, sizes.index[hits]
    )


def violation_table(violations: pd.DataFrame) -> Table:
    rows = [
        [label_text(day), *map(number, values)]
        for day, *values in violations.itertuples(index=False)
    ]
    return Table(list(violations.columns), rows or [["None", "", "", ""]])
