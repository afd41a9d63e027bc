"""The threshold rules' choices, and the curve behind one."""

from collections.abc import Mapping

import numpy as np

from evtwidgets.charts.axis import Axis, axis_over
from evtwidgets.charts.description import Chart, Line, Mark, Rule, Spans
from evtwidgets.charts.palette import Color
from evtwidgets.core.threshold_choice import ThresholdChoice

RULE_NAMES = {
    "turning-point": "Turning point",
    "amse": "AMSE",
    "hall": "Hall",
    "double-bootstrap": "Double bootstrap",
    "forward-stop": "ForwardStop",
}
RULE_COLORS: dict[str, Color] = dict(
    zip(RULE_NAMES, ("green", "purple", "olive", "ink", "sky"), strict=True)
)
_CRITERIA = {
    "hill": ("Hill estimate", "Line through the stable stretch"),
    "amse": ("Estimated squared error", ""),
    "mse": ("Bootstrap squared error", ""),
    "forward_stop": ("Mean of −log(1 − p)", "5% limit"),
}


def choice_marks(choices: Mapping[str, ThresholdChoice], against: str, y: Axis) -> list[Mark]:
    """Return a tick for each rule at the foot of a plot. Heights differ so that none is hidden."""
    return [
        Spans(
            RULE_NAMES[method],
            np.array([getattr(choice, against)]),
            np.array([y.low]),
            np.array([y.value_at(0.17 - 0.025 * i)]),
            width=3.5,
            color=RULE_COLORS[method],
            legend=False,
        )
        for i, (method, choice) in enumerate(choices.items())
    ]


def criterion_chart(choice: ThresholdChoice, k: int) -> Chart:
    curve = choice.curve
    label, reference = _CRITERIA[curve.columns[0]]
    ks, values = curve.index.to_numpy(), curve.iloc[:, 0].to_numpy()
    marks: list[Mark] = [Line(label, ks, values, color="blue")]
    if reference:
        marks.append(Line(reference, ks, curve["reference"].to_numpy(), True, color="orange"))
    marks += [
        Rule(
            f"The rule's k = {choice.k:,}", choice.k, dashed=False, color=RULE_COLORS[choice.method]
        ),
        Rule("Your k (drag ◆)", k, handle="k", color="red"),
    ]
    is_hill = curve.columns[0] == "hill"
    shown = values if is_hill else np.maximum(values, values.max() * 1e-4)
    return Chart(
        f"Behind the choice: {RULE_NAMES[choice.method]}",
        axis_over("Exceedances k", ks, kind="linear" if is_hill else "log", pad=0.02),
        axis_over(label, shown, curve.get("reference", []), kind="linear" if is_hill else "log"),
        marks,
        per_row=1,
        height=220,
    )
