"""The table of threshold rules. An entry here is offered everywhere, in a colour of its own."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from evtwidgets.core.arguments import Progress
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds import bootstrap, forward_stop, regression, turning_point
from evtwidgets.core.thresholds.proposal import Proposal


@dataclass(frozen=True)
class ThresholdRule:
    """`propose` takes the sample, a seed and a progress callback.

    `criterion` and `reference` name the lines of the proposal's curve. A criterion that
    `spans_decades` is drawn on log axes.
    """

    title: str
    propose: Callable[[TailSample, int, Progress], Proposal]
    criterion: str
    _: KW_ONLY
    reference: str = ""
    spans_decades: bool = True
    assumes_heavy_tail: bool = True


RULES = {
    "turning-point": ThresholdRule(
        "Turning point",
        turning_point.propose,
        "Hill estimate",
        reference="Line through the stable stretch",
        spans_decades=False,
    ),
    "amse": ThresholdRule("AMSE", regression.propose, "Estimated squared error"),
    "hall": ThresholdRule("Hall", bootstrap.hall, "Bootstrap squared error"),
    "double-bootstrap": ThresholdRule(
        "Double bootstrap", bootstrap.double, "Bootstrap squared error"
    ),
    "forward-stop": ThresholdRule(
        "ForwardStop",
        forward_stop.propose,
        "Mean of −log(1 − p)",
        reference="5% limit",
        assumes_heavy_tail=False,
    ),
    "five-percent": ThresholdRule(
        "Tested 5%",
        forward_stop.from_five_percent,
        "Mean of −log(1 − p)",
        reference="20% limit",
        assumes_heavy_tail=False,
    ),
}
