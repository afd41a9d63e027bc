"""Choosing a threshold by a rule."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Progress, Tail, choice, no_progress, whole
from evtwidgets.core.errors import FitError, ReliabilityWarning, collect_warnings, warn
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import TailSample, tail_sample
from evtwidgets.core.tables import ShowsFields
from evtwidgets.core.thresholds.proposal import FEWEST_K
from evtwidgets.core.thresholds.rules import RULES

_FEWEST, _FEW = 50, 450


@dataclass(frozen=True, eq=False)
class ThresholdChoice(ShowsFields):
    """The result of `select_threshold`.

    `curve` is indexed by k, with the rule's criterion in its first column. `doubts` holds the
    reasons not to trust the choice.
    """

    method: str
    tail: Tail
    k: int
    threshold: float
    doubts: tuple[str, ...]
    curve: pd.DataFrame = field(repr=False)

    @property
    def reliable(self) -> bool:
        """Whether the rule found no reason for doubt."""
        return not self.doubts


def select_threshold(
    data: Data,
    method: str = "five-percent",
    *,
    tail: Tail | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> ThresholdChoice:
    """Choose the number of exceedances by a rule.

    Parameters
    ----------
    data, tail
        As for `fit_gpd`.
    method : {"five-percent", "forward-stop", "turning-point", "amse", "hall", "double-bootstrap"}
        "five-percent" keeps the top 5% unless a test rejects the GPD there, and then goes higher.
        "forward-stop" seeks the lowest threshold at which the GPD passes, which is often too low
        for a far quantile. Both suit any tail. The others serve Hill's estimator, and assume a
        heavy tail.
    seed : int
        For the bootstraps.
    progress : callable, optional
        Called with the share of the work done.

    Returns
    -------
    ThresholdChoice

    Warns
    -----
    ReliabilityWarning
        With few data, a choice at the edge of the search, seeds that disagree, or a light tail.

    References
    ----------
    Each module of `evtwidgets.core.thresholds` gives its rule's source and exact form.
    """
    choice("method", method, RULES)
    sample = tail_sample(data, tail)
    if len(np.unique(sample.descending[: sample.n_positive])) < _FEWEST:
        raise FitError(
            f"A threshold rule needs at least {_FEWEST} different values in the {sample.tail} "
            "tail. Use more data, or choose the threshold from the plots."
        )
    proposal = RULES[method].propose(sample, whole("seed", seed, 0), progress)
    k = int(np.clip(proposal.k, FEWEST_K, sample.n_positive - 1))
    doubts = list(proposal.doubts)
    if k != proposal.k:
        doubts.append(f"its own answer, k = {proposal.k:,}, cannot be used")
    if sample.n_positive < _FEW:
        doubts.append(f"{sample.n_positive} values on this side of zero are too few")
    if RULES[method].assumes_heavy_tail and _looks_light(sample):
        doubts.append("it assumes a heavy tail, and this one looks light")
    if doubts:
        warn(
            ReliabilityWarning(
                f"The {method} rule's k = {k:,} is in doubt: {'; '.join(doubts)}. "
                "Compare it with the other rules and the plots."
            )
        )
    threshold = sample.threshold_for(k)
    return ThresholdChoice(method, sample.tail, k, threshold, tuple(doubts), proposal.curve)


def _looks_light(sample: TailSample) -> bool:
    try:
        with collect_warnings():
            return fit_gpd(sample).shape <= 0
    except FitError:
        return True
