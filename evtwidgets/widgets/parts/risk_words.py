"""A risk forecast in words."""

import math

import pandas as pd

from evtwidgets.charts.wording import Wording, number, percent
from evtwidgets.core.backtesting.models import BacktestModel, method_of
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.widgets.parts.risk_estimates import RiskEstimates
from evtwidgets.widgets.parts.view import Table

_NAMES = ("VaR", "ES")


def amount(position: float) -> str:
    return f"{position:,.12g}" if abs(position) < 1e12 else f"{position:,.0f}"


def holding(position: float, currency: str | None) -> str:
    side = "long" if position > 0 else "short"
    return f"{side} position of {amount(abs(position))} {currency or ''}".rstrip()


def sentence(estimates: RiskEstimates, words: Wording) -> str:
    risk, (var, es) = estimates.risk, (row for _, row in estimates.figures.iterrows())
    name = "" if estimates.returns.name is None else f"{estimates.returns.name}, "
    held = f"a {holding(risk.position, words.unit)}" if risk.position else f"the {risk.tail} tail"
    opening = f"{name}as of" if name else "As of"
    ends = (
        "" if math.isnan(var["low"]) else f" (95% interval {words.interval(var[['low', 'high']])})"
    )
    last = estimates.returns.index[-1]
    hidden = (
        "" if last == risk.as_of else f" The data after that, to {label_text(last)}, are not used."
    )
    return (
        f"{opening} {label_text(risk.as_of)}: over {words.ahead(risk.horizon)}, {held} has a "
        f"{percent(var['level'])} VaR of {words.size(var['estimate'])}{ends} and a "
        f"{percent(es['level'])} ES of {words.size(es['estimate'])}, by {risk.model.name}."
        f"{hidden}"
    )


def figure_table(estimates: RiskEstimates, words: Wording) -> Table:
    horizon, rows = estimates.risk.horizon, []
    for name, (_, row) in zip(_NAMES, estimates.figures.iterrows(), strict=True):
        cells = [
            f"{percent(row['level'])} {name}",
            words.size(row["estimate"]),
            "None" if math.isnan(row["low"]) else words.interval(row[["low", "high"]]),
        ]
        if horizon > 1:
            cells += [
                f"± {number(row['simulation_error'], 2)}",
                words.size(row["square_root_of_time"] / math.sqrt(horizon)),
                words.size(row["square_root_of_time"]),
            ]
        rows.append(
            [*cells, "None" if math.isnan(row["long_run"]) else words.size(row["long_run"])]
        )
    header = ["", f"Forecast\nfor {words.ahead(horizon)}", "95% interval\nfor the estimation error"]
    scaled = f", times √{horizon}" if horizon > 1 else ""
    if horizon > 1:
        header += [
            "Simulation\nstandard error",
            f"Forecast\nfor {words.ahead(1)}",
            f"Square root of time\nthat{scaled}",
        ]
    return Table([*header, f"Long run\nany {words.step} of the sample{scaled}"], rows, is_wide=True)


def model_words(model: BacktestModel) -> str:
    """Say what a model does, for a reader who does not know its name."""
    method = method_of(model)
    chosen = {key: getattr(model, key) for key in method.options}
    options = dict(method.options) | {key: x for key, x in chosen.items() if x is not None}
    window = "all the returns" if model.expanding else f"the last {model.window:,} returns"
    if not options:
        return f"{model.name}, fitted to {window}, with no fitted volatility filter"
    mean = "ARMA({},{})-".format(*options["arma"]) if any(options["arma"]) else ""
    text = f"{mean}{'GJR-' if options['asymmetric'] else ''}GARCH, fitted to {window}"
    text += f" by the {options['dist']} likelihood"
    if method.tail_share:
        count = f"{model.k} largest" if model.k else f"largest {method.tail_share:.0%} of its"
        text += f", with a GPD tail on the {count} residuals"
    if options.get("shape_window"):
        text += f", whose shape comes from up to {options['shape_window']:,} returns"
    return f"{model.name}: {text}"


def figure_numbers(estimates: RiskEstimates) -> pd.DataFrame:
    table = estimates.figures.rename(columns={"low": "interval_low", "high": "interval_high"})
    return table.set_axis(list(_NAMES)).rename_axis("measure").reset_index()
