"""A backtest's summary in words."""

from collections.abc import Mapping

import pandas as pd

from evtwidgets.charts.wording import Wording, number, percent, pvalue
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.view import Table

_SIGNIFICANT = 0.05


def count_verdict(row: pd.Series) -> str:
    if row["kupiec_p"] >= _SIGNIFICANT:
        return "About right"
    return "Too many" if row["ratio"] > 1 else "Too few"


def scoreboard(summary: pd.DataFrame, tomorrow: dict[str, str], last_day: str) -> Table:
    """Describe one tail and level, indexed by model, best first."""
    rows = []
    for name, row in summary.sort_values("rank").iterrows():
        if pd.isna(row["rate"]):
            rows.append([str(name), "No forecasts", *[""] * 6])
            continue
        failed = f" ({row['failed']:,} fits failed)" if row["failed"] else ""
        rows.append(
            [
                f"{row['rank']}.\u00a0{name}{failed}",
                f"{row['violations']:,} ({row['rate']:.2%})",
                _with_pvalue(count_verdict(row), row["kupiec_p"]),
                _verdict(row["duration_p"], "Has memory", "Random"),
                _verdict(row["es_p"], "Too low", "Holds"),
                row["zone"].capitalize(),
                f"{number(row['var_mean'])} ± {number(row['var_std'], 2)}",
                tomorrow[str(name)],
            ]
        )
    header = ["Rank by quantile loss", "Violations", "Count", "Timing", "ES", "Last light"]
    return Table([*header, "VaR: mean ± sd", f"VaR after {last_day}"], rows)


def _verdict(p: float, rejected: str, accepted: str) -> str:
    return (
        "Cannot tell" if pd.isna(p) else _with_pvalue(rejected if p < _SIGNIFICANT else accepted, p)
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
