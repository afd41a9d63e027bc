"""The turning point of the Hill plot, after Andreev, Ovchinnikova, Parahin and Tinyakov.

They take the last point below k = n / 10 with "a relatively large deviation" from a line fitted
to the stable stretch, and define neither. Here the stretch is the last half of that range, the
line is its least-squares line, and large is over two residual standard deviations.
"""

import numpy as np

from evtwidgets.core.arguments import Progress
from evtwidgets.core.gpd.hill import hill_path
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.proposal import FEWEST_K, Proposal, curve_of


def propose(sample: TailSample, seed: int, progress: Progress) -> Proposal:
    most = min(max(sample.n // 10, 2 * FEWEST_K), sample.n_positive - 1)
    ks = np.arange(FEWEST_K, most + 1)
    hill = hill_path(sample.descending[: most + 1])[ks - 1]
    stable = ks >= most / 2
    line = np.polynomial.Polynomial.fit(ks[stable], hill[stable], 1)(ks)
    distance = np.abs(hill - line)
    departs = ks[distance > 2 * np.sqrt(np.mean(distance[stable] ** 2))]
    curve = curve_of(ks, hill=hill, reference=line)
    if not departs.size:
        return Proposal(most, curve, ("no point departs from the line",))
    k = int(departs[-1])
    doubts = ("the plot is still bending at the edge, n / 10",) if k == most else ()
    return Proposal(k, curve, doubts)
