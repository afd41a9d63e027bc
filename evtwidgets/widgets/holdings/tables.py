"""A portfolio's results in words."""

import pandas as pd

from evtwidgets.charts.wording import Wording, counted, number, percent
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.portfolio.stress import CRISES, STRESS_DAYS
from evtwidgets.widgets.holdings.estimates import Estimates, Past
from evtwidgets.widgets.parts.view import Table

MOST_SHOWN = 10


def largest(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """Keep the rows that matter most, in their own order, and add the others up."""
    if len(table) <= MOST_SHOWN:
        return table
    is_shown = table[by].abs().rank(ascending=False, method="first") < MOST_SHOWN
    others = table[~is_shown].sum().rename(f"{(~is_shown).sum():,} others")
    return pd.concat([table[is_shown], others.to_frame().T])


def sentence(estimates: Estimates, words: Wording) -> str:
    risk, table, (level, es_level) = estimates.risk, estimates.table, estimates.levels
    text = (
        f"As of {label_text(risk.as_of)}: over {words.ahead(risk.horizon)}, these holdings have a "
        f"{percent(level)} VaR of {words.size(estimates.var)} and a {percent(es_level)} ES of "
        f"{words.size(estimates.es)}."
    )
    if (table["value"] != 0).sum() > 1:
        top = table.iloc[table["share"].to_numpy().argmax()]
        weight = abs(top["value"]) / table["value"].abs().sum()
        text += (
            f" {top.name} drives {top['share']:.0%} of that ES, with {weight:.0%} of the money. "
            f"The holdings' own ES add up to {words.size(table['alone'].sum())}."
        )
    if (last := estimates.profits.index[-1]) != risk.as_of:
        text += f" The prices after that, to {label_text(last)}, are not used."
    return text


def holdings_table(table: pd.DataFrame, level: float, words: Wording) -> Table:
    def cells(name: object, row: pd.Series) -> list[str]:
        share = f"{round(row['share'], 2) + 0:.0%}".replace("-", "−")
        return [str(name), number(row["value"]), number(row["es"]), share, number(row["alone"])]

    rows = [*(cells(*item) for item in table.iterrows()), cells("Total", table.sum())]
    header = [words.label("Holding"), "Value", f"Part of the {percent(level)} ES", "Share"]
    return Table([*header, "ES alone"], rows)


def crisis_table(past: Past, words: Wording) -> Table:
    rows = [
        [str(name), " to ".join(CRISES[str(name)]), number(profits.sum())]
        for name, profits in past.crises.items()
    ]
    header = ["Crisis", "From close to close", words.label("Profit")]
    return Table(header, rows or [["The prices cover none", "", ""]])


def crisis_sentence(past: Past, crisis: str, words: Wording) -> str:
    total = past.crises[crisis].sum()
    return f"{crisis} would {'cost' if total < 0 else 'earn'} them {words.size(abs(total))}."


def worst_table(past: Past, estimates: Estimates, words: Wording) -> Table:
    """The periods are columns, so that the table is low enough to stand under the plot."""
    worst, level, foot = past.worst, estimates.levels[1], ""
    if stressed := past.stressed:
        es = stressed.es(level)
        foot = (
            f"The worst {counted(STRESS_DAYS, words.step)} for these holdings ran from "
            f"{label_text(stressed.start)} to {label_text(stressed.end)}. Their {percent(level)} "
            f"ES over {counted(stressed.horizon, words.step)} was {words.size(es)}, which is "
            f"{es / estimates.es:.1f} times the forecast."
        )
    rows = [[words.label("Loss"), *map(number, worst["loss"])]]
    header = [f"Worst {words.period(estimates.risk.horizon)}s, by their last close"]
    return Table([*header, *map(label_text, worst["end"])], rows, foot)


def figure_table(figures: pd.DataFrame, horizon: int, words: Wording) -> Table:
    columns = {
        "one_day": f"Forecast\nfor {words.ahead(1)}",
        "by_holding": "Holding by holding\none estimate",
        "as_one_series": "As one series\nanother, of equal weight",
    }
    columns = {name: title for name, title in columns.items() if name in figures}
    rows = [
        [
            f"{percent(row['level'])} {name}",
            words.size(row["estimate"]),
            words.interval(row[["low", "high"]]),
            *(words.size(row[column]) for column in columns),
        ]
        for name, (_, row) in zip(("VaR", "ES"), figures.iterrows(), strict=True)
    ]
    header = ["", f"Forecast\nfor {words.ahead(horizon)}", "95% interval\nfor the estimation error"]
    return Table([*header, *columns.values()], rows, is_wide=True)
