"""Ordered tests of fit with the ForwardStop rule.

Bader, Yan and Zhang, Automated Threshold Selection for Extreme Value Analysis via Ordered
Goodness-of-Fit Tests with Adjustment for False Discovery Rate. The GPD is tested at rising
thresholds. The first j are rejected, for the largest j at which the mean of -log(1 - p) over them
is at most the false discovery rate, and the next threshold is chosen.
"""

from contextlib import suppress

import numpy as np

from evtwidgets.core.arguments import Floats, Progress
from evtwidgets.core.errors import FitError, collect_warnings
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.proposal import FEWEST_K, Proposal, curve_of, geometric_ks

_AT_FIRST = "the first threshold tried already passes, so the data did not choose it"


def propose(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    """The paper's rule, from half of the tail upward, at a false discovery rate of 5%."""
    most = sample.n_positive // 2
    ks = geometric_ks(min(50, most // 2), most, 25)[::-1]
    return _stop(ks, _pvalues(sample, ks, seed, progress), rate=0.05)


def from_five_percent(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    """Keep the plain k of 5% unless the GPD is rejected there at the 1% level.

    A test of fit cannot see the slight misfit that biases a far quantile, so passing it is no
    reason to go lower. Once the GPD is known to fail, one rejection too many costs less than one
    too few, and ForwardStop goes on at a rate of 20%.
    """
    most = sample.default_k()
    ks = geometric_ks(min(most, max(FEWEST_K, min(50, most // 2))), most, 15)[::-1]
    pvalues = _pvalues(sample, ks, seed, progress)
    proposal = _stop(ks, pvalues, rate=0.2)
    return proposal if pvalues[0] < 0.01 else Proposal(most, proposal.curve)


def _pvalues(sample: TailSample, ks: np.ndarray, seed: int, progress: Progress) -> Floats:
    pvalues = np.zeros(len(ks))
    for i, k in enumerate(ks):
        progress(i / len(ks))
        with collect_warnings(), suppress(FitError):  # no fit counts as a rejection
            pvalues[i] = fit_gpd(sample, k=k).goodness_of_fit(seed=seed).pvalue
    return pvalues


def _stop(ks: np.ndarray, pvalues: Floats, rate: float) -> Proposal:
    running = np.cumsum(-np.log1p(-np.minimum(pvalues, 1 - 1e-9))) / np.arange(1, len(ks) + 1)
    passed = np.flatnonzero(running <= rate)
    rejected = int(passed[-1]) + 1 if passed.size else 0
    limit = np.full(len(ks), rate)
    curve = curve_of(ks, forward_stop=running, reference=limit, pvalue=pvalues).sort_index()
    if rejected == len(ks):
        return Proposal(int(ks[-1]), curve, ("the GPD is rejected at every threshold tried",))
    return Proposal(int(ks[rejected]), curve, ((_AT_FIRST,) if rejected == 0 else ()))
