"""A report's first page: what is held, what it can lose, and how far to trust that."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape

import numpy as np
import pandas as pd

from evtwidgets.charts.wording import Wording, listed
from evtwidgets.core.arguments import tail_sign
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.risk.result import past_returns, position_of
from evtwidgets.core.tables import with_unit
from evtwidgets.widgets.data_picker import DataPicker
from evtwidgets.widgets.parts.risk_words import holding, model_words
from evtwidgets.widgets.risk_viewer import RiskViewer
from evtwidgets.widgets.state.analysis import store_of
from evtwidgets.widgets.state.naming import raw_words

_OF_THE_LONG_RUN = " The long-run figures are for a day of the sample picked at random."
_OF_ANY_MODEL = "No model foresees a kind of event that its data do not hold."


@dataclass(frozen=True)
class FirstPage:
    """`body` is HTML. `facts` and `model` describe the forecast, if there is one."""

    body: str = ""
    warnings: Sequence[str] = ()
    facts: dict[str, str] = field(default_factory=dict)
    model: str = ""
    is_in_money: bool = False


def forecast_page(viewer: RiskViewer) -> FirstPage:
    risk = viewer.risk
    held = f"A {holding(risk.position, viewer.currency)}" if risk.position else "None given"
    facts = {"As of": label_text(risk.as_of), "Position": held}
    model = f"The model is {model_words(risk.model)}."
    return FirstPage(_plain_answer_html(viewer), (), facts, model, bool(risk.position))


def facts_html(
    picker: DataPicker, data: pd.Series, of_forecast: dict[str, str], comment: str | None
) -> str:
    name = "Not named" if data.name is None else str(data.name)
    if picker.weights:
        name += " of " + listed(f"{100 * x:.4g}% {key}" for key, x in picker.weights.items())
    span = f"{len(data):,} values, {label_text(data.index[0])} to {label_text(data.index[-1])}"
    if picker.excluded:
        span += f", without {len(picker.excluded)} of the {len(picker.flags)} flagged prices"
    facts = {"Instrument": name, "Data": span, **of_forecast}
    facts |= {"Written on": datetime.date.today().isoformat(), "Comment": comment or ""}
    rows = (f"<dt>{key}</dt><dd>{escape(text)}</dd>" for key, text in facts.items() if text)
    return f"<dl>{''.join(rows)}</dl>"


def _plain_answer_html(viewer: RiskViewer) -> str:
    """Say what the VaR means to a reader who has not met the word."""
    risk, position = viewer.risk, position_of(viewer.risk)
    words = raw_words(store_of(viewer.analysis).current, risk.tail)
    with collect_warnings():  # the caveats have them
        row = risk.summary(viewer.level).iloc[0]
    limits = {1: row["square_root_of_time"] / risk.horizon**0.5, risk.horizon: row["estimate"]}
    sizes = tail_sign(risk.tail) * past_returns(risk)
    first = int(np.nanargmax(sizes))
    days = " to ".join(
        map(label_text, viewer.data.index[[first, first + risk.horizon - 1]].unique())
    )
    if position is None:
        outcomes = [f"a {words.noun} above {words.size(var)}" for var in limits.values()]
        record = f"had a {words.noun} of {words.size(sizes[first])}"
    else:
        money, held = partial(with_unit, unit=viewer.currency or ""), abs(position.amount)
        outcomes = [f"losing more than {money(var)} ({var / held:.1%})" for var in limits.values()]
        record = f"would have cost this position {money(float(position.loss(sizes[first])))}"
    text = chance_sentence(viewer.level, dict(zip(limits, outcomes, strict=True)), words)
    text += f" The worst {words.period(risk.horizon)} in the data, {days}, {record}."
    return f"<p class='evt-answer'>{escape(text)}</p>"


def chance_sentence(level: float, outcomes: dict[int, str], words: Wording) -> str:
    """`outcomes` say what passing the VaR means, by horizon."""
    each = (f"of {text} over {words.ahead(days)}" for days, text in outcomes.items())
    return f"There is a chance of 1 in {1 / (1 - level):,.0f} {', and '.join(each)}."


def caveats_html(page: FirstPage, picker: DataPicker) -> str:
    caveats = [f"⚠ {text}" for text in dict.fromkeys([*page.warnings, *picker.cautions])]
    if page.model:
        caveats += [
            "The VaR is the loss that is passed with the stated small chance, and the ES is the "
            "mean loss beyond its own level's VaR. Neither is the worst case.",
            "The interval covers the error in the estimated parameters, and takes the model to be "
            "right. A backtest that finds no fault does not prove that it is.",
            "The forecast follows the market's present calm or storm, and goes out of date within "
            "days." + ("" if picker.holdings else _OF_THE_LONG_RUN),
        ]
        if page.is_in_money:
            caveats.append(
                "The position is held to the end of the horizon at closing prices. The costs of "
                "trading and funding, and any exchange rate, are left out."
            )
    if picker.weights:
        caveats.append("The portfolio is set back to its weights every day, at no cost.")
    items = "".join(f"<li>{escape(text)}</li>" for text in [*caveats, _OF_ANY_MODEL])
    return f"<h3>Caveats</h3><ul>{items}</ul><p class='evt-settings'>{escape(page.model)}</p>"
