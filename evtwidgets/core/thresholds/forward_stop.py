"""Ordered tests of fit with the ForwardStop rule.

Bader, Yan and Zhang, Automated Threshold Selection for Extreme Value Analysis via Ordered
Goodness-of-Fit Tests with Adjustment for False Discovery Rate. The GPD is tested at rising
thresholds. The first j are rejected, for the largest j at which the mean of -log(1 - p) over them
is at most 0.05, and the next threshold is chosen.
"""

from contextlib import suppress

import numpy as np

from evtwidgets.core.arguments import Progress
from evtwidgets.core.errors import FitError, collect_warnings
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.proposal import Proposal, curve_of, geometric_ks

_FALSE_DISCOVERY_RATE = 0.05


def propose(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    most = sample.n_positive // 2
    ks = geometric_ks(min(50, most // 2), most, 25)[::-1]
    pvalues = np.zeros(len(ks))
    for i, k in enumerate(ks):
        progress(i / len(ks))
        with collect_warnings(), suppress(FitError):  # no fit counts as a rejection
            pvalues[i] = fit_gpd(sample, k=k).goodness_of_fit(seed=seed).pvalue
    running = np.cumsum(-np.log1p(-np.minimum(pvalues, 1 - 1e-9))) / np.arange(1, len(ks) + 1)
    passed = np.flatnonzero(running <= _FALSE_DISCOVERY_RATE)
    rejected = passed[-1] + 1 if passed.size else 0
    limit = np.full(len(ks), _FALSE_DISCOVERY_RATE)
    curve = curve_of(ks, forward_stop=running, reference=limit, pvalue=pvalues).sort_index()
    if rejected == len(ks):
        return Proposal(int(ks[-1]), curve, ("the GPD is rejected at every threshold tried",))
    return Proposal(int(ks[rejected]), curve)
