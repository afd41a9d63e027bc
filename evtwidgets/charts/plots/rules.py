"""The threshold rules' choices, and the curve behind one."""

from collections.abc import Sequence

import numpy as np

from evtwidgets.charts.axis import Axis, Kind, axis_over
from evtwidgets.charts.description import Chart, Line, Mark, Rule, Spans
from evtwidgets.charts.palette import Color, colors_by_place
from evtwidgets.core.thresholds.choice import ThresholdChoice
from evtwidgets.core.thresholds.rules import RULES

_COLORS: tuple[Color, ...] = ("green", "purple", "olive", "ink", "sky", "indigo", "wine")


def rule_color(method: str) -> Color:
    return colors_by_place(RULES, RULES, _COLORS)[method]


def choice_marks(choices: Sequence[ThresholdChoice], against: str, y: Axis) -> list[Mark]:
    """Return a tick for each rule at the foot of a plot. Heights differ so that none is hidden."""
    return [
        Spans(
            RULES[choice.method].title,
            np.array([getattr(choice, against)]),
            np.array([y.low]),
            np.array([y.value_at(0.17 - 0.02 * i)]),
            width=3.5,
            color=rule_color(choice.method),
            legend=False,
        )
        for i, choice in enumerate(choices)
    ]


def criterion_chart(choice: ThresholdChoice, k: int) -> Chart:
    curve, rule = choice.curve, RULES[choice.method]
    label, reference = rule.criterion, rule.reference
    ks, values = curve.index.to_numpy(), curve.iloc[:, 0].to_numpy()
    marks: list[Mark] = [Line(label, ks, values, color="blue")]
    if reference:
        marks.append(Line(reference, ks, curve["reference"].to_numpy(), True, color="orange"))
    marks += [
        Rule(
            f"The rule's k = {choice.k:,}", choice.k, dashed=False, color=rule_color(choice.method)
        ),
        Rule("Your k (drag ◆)", k, handle="k", color="red"),
    ]
    kind: Kind = "log" if rule.spans_decades else "linear"
    shown = np.maximum(values, values.max() * 1e-4) if rule.spans_decades else values
    return Chart(
        f"Behind the choice: {rule.title}",
        axis_over("Exceedances k", ks, kind=kind, pad=0.02),
        axis_over(
            label if len(label) < 16 else "Criterion", shown, curve.get("reference", []), kind=kind
        ),
        marks,
        per_row=1,
        height=160,
    )
