"""A backtest's summary in words."""

import pandas as pd

from evtwidgets.charts.wording import number, pvalue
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
