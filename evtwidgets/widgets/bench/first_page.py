"""A report's first page: what is held, what it can lose, and how far to trust that."""

import datetime
from collections.abc import Iterable
from html import escape

import pandas as pd

from evtwidgets.charts.wording import listed, number
from evtwidgets.core.arguments import tail_sign
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.periods import between
from evtwidgets.core.risk.result import RiskForecast, position_of
from evtwidgets.widgets.data_picker import DataPicker
from evtwidgets.widgets.parts.risk_words import holding, model_words
from evtwidgets.widgets.risk_viewer import RiskViewer
from evtwidgets.widgets.state.analysis import store_of
from evtwidgets.widgets.state.naming import raw_words

_OF_ANY_MODEL = "No model foresees a kind of event that its data do not hold."


def facts_html(
    picker: DataPicker, data: pd.Series, risk: RiskForecast | None, comment: str | None
) -> str:
    name = "Not named" if data.name is None else str(data.name)
    if picker.weights:
        name += " of " + listed(f"{100 * x:.4g}% {key}" for key, x in picker.weights.items())
    span = f"{len(data):,} values, {label_text(data.index[0])} to {label_text(data.index[-1])}"
    if picker.excluded:
        span += f", without {len(picker.excluded)} of the {len(picker.flags)} flagged prices"
    facts = {"Instrument": name, "Data": span}
    if risk is not None:
        held = f"A {holding(risk.position)}" if risk.position else "None given"
        facts |= {"As of": label_text(risk.as_of), "Position": held}
    facts |= {"Written on": datetime.date.today().isoformat(), "Comment": comment or ""}
    rows = (f"<dt>{key}</dt><dd>{escape(text)}</dd>" for key, text in facts.items() if text)
    return f"<dl>{''.join(rows)}</dl>"


def plain_answer_html(viewer: RiskViewer) -> str:
    """Say what the VaR means to a reader who has not met the word."""
    risk, data = viewer.risk, viewer.data
    words = raw_words(store_of(viewer.analysis).current, risk.tail)
    known = tail_sign(risk.tail) * between(data, None, viewer.as_of)
    day, worst = known.index[int(known.argmax())], known.max()
    with collect_warnings():  # the caveats have them
        var = risk.var(viewer.level)
    if position := position_of(risk):
        share = var / abs(position.amount)
        outcome = f"losing more than {number(var)}, or {share:.1%} of the position,"
        record = f"would have cost this position {number(float(position.loss(worst)))}"
    else:
        outcome, record = (
            f"a {words.noun} above {words.size(var)}",
            f"had a {words.noun} of {words.size(worst)}",
        )
    text = (
        f"There is a chance of 1 in {1 / (1 - viewer.level):,.0f} of {outcome} over "
        f"{words.ahead(risk.horizon)}. The worst single {words.step} in the data, "
        f"{label_text(day)}, {record}."
    )
    return f"<p class='evt-answer'>{escape(text)}</p>"


def caveats_html(warnings: Iterable[str], picker: DataPicker, risk: RiskForecast | None) -> str:
    caveats = [f"⚠ {text}" for text in dict.fromkeys(warnings)]
    if risk is not None:
        caveats += [
            "The VaR is the loss that is passed with the stated small chance, and the ES is the "
            "mean loss beyond its own level's VaR. Neither is the worst case.",
            "The interval covers the error in the estimated parameters, and takes the model to be "
            "right. A backtest that finds no fault does not prove that it is.",
            "The forecast follows the market's present calm or storm, and goes out of date within "
            "days. The long-run figures are for a day of the sample picked at random.",
        ]
        if risk.position:
            caveats.append(
                "The position is held to the end of the horizon at closing prices. The costs of "
                "trading and funding, and any exchange rate, are left out."
            )
    if picker.weights:
        caveats.append("The portfolio is set back to its weights every day, at no cost.")
    items = "".join(f"<li>{escape(text)}</li>" for text in [*caveats, _OF_ANY_MODEL])
    model = f"The model is {model_words(risk.model)}." if risk else ""
    return f"<h3>Caveats</h3><ul>{items}</ul><p class='evt-settings'>{escape(model)}</p>"
