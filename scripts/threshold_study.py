"""Measure each threshold rule on samples with a known tail, for docs/threshold-rules.md."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from pages import fill
from scipy import stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.inputs.sample import tail_sample
from evtwidgets.core.thresholds.rules import RULES

SIZE = 4000
Draw = Callable[[int, int], np.ndarray]


def spliced(shape: float) -> Draw:
    """Return draws that are uniform below 3, and GPD in the 10% above."""

    def draw(size: int, seed: int) -> np.ndarray:
        uniform = np.random.default_rng(seed).uniform(size=size)
        tail = stats.genpareto.ppf(np.maximum(uniform - 0.9, 0) / 0.1, shape, 3, 0.7)
        return np.where(uniform < 0.9, uniform / 0.3, tail)

    return draw


LAWS: dict[str, tuple[float, Draw]] = {
    "Student-t(4)": (0.25, lambda size, seed: stats.t.rvs(4, size=size, random_state=seed)),
    "Fréchet(2)": (0.5, lambda size, seed: stats.invweibull.rvs(2, size=size, random_state=seed)),
    "Burr(2, 1)": (0.5, lambda size, seed: stats.burr12.rvs(2, 1, size=size, random_state=seed)),
    "Spliced GPD": (0.3, spliced(0.3)),
}


def study(law: str, samples: int) -> pd.DataFrame:
    """Return each rule's root mean squared error in the shape, and that of the best fixed k."""
    truth, draw = LAWS[law]
    data = [tail_sample(draw(SIZE, seed), "upper") for seed in range(samples)]

    def error(fit: Callable, ks: list[int]) -> float:
        try:
            shapes = [fit(sample, k=k).shape for sample, k in zip(data, ks, strict=True)]
        except evt.FitError:
            return np.inf
        return float(np.sqrt(np.mean((np.array(shapes) - truth) ** 2)))

    # Below the splice Hill's bias changes sign, and a k at that crossing would win by a fluke.
    most = SIZE // 10 if "Spliced" in law else 1800
    rows = []
    with collect_warnings():
        best = {
            fit: min((error(fit, [k] * samples), k) for k in np.geomspace(30, most, 30).astype(int))
            for fit in (evt.fit_hill, evt.fit_gpd)
        }
        for rule in RULES:
            fit = evt.fit_gpd if rule == "forward-stop" else evt.fit_hill
            choices = [evt.select_threshold(sample, rule) for sample in data]
            ks, flagged = [c.k for c in choices], np.mean([not c.reliable for c in choices])
            rows.append((rule, int(np.median(ks)), error(fit, ks), *best[fit], flagged))
    return pd.DataFrame(rows, columns=["rule", "k", "error", "best_error", "best_k", "flagged"])


if __name__ == "__main__":
    table = pd.concat({law: study(law, 200) for law in LAWS}).round(3).droplevel(1).reset_index()
    table["flagged"] = table["flagged"].map("{:.0%}".format)
    table.columns = ["Law", "Rule", "Median k", "Error", "Error at best k", "Best k", "Flagged"]
    fill("threshold-rules.md", "errors", table)
