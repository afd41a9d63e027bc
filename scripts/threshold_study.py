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
from evtwidgets.core.uncertainty.laws import LAWS as LAB_LAWS

SIZE = 4000
Draw = Callable[[int, int], np.ndarray]


def spliced(shape: float, share: float = 0.1) -> Draw:
    """Return draws that are uniform below 3, and GPD in the share above."""

    def draw(size: int, seed: int) -> np.ndarray:
        uniform = np.random.default_rng(seed).uniform(size=size)
        tail = stats.genpareto.ppf(np.maximum(uniform - 1 + share, 0) / share, shape, 3, 0.7)
        return np.where(uniform < 1 - share, 3 * uniform / (1 - share), tail)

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
            fit = evt.fit_hill if RULES[rule].assumes_heavy_tail else evt.fit_gpd
            choices = [evt.select_threshold(sample, rule) for sample in data]
            ks, flagged = [c.k for c in choices], np.mean([not c.reliable for c in choices])
            rows.append((rule, int(np.median(ks)), error(fit, ks), *best[fit], flagged))
    return pd.DataFrame(rows, columns=["rule", "k", "error", "best_error", "best_k", "flagged"])


def from_lab(name: str) -> Draw:
    return lambda size, seed: LAB_LAWS[name].draw(np.random.default_rng(seed), size)


#: For each law, its draws and its true 99.99% VaR.
FAR_VARS: dict[str, tuple[Draw, float]] = {
    "Student-t(4)": (LAWS["Student-t(4)"][1], stats.t.isf(1e-4, 4)),
    "Fréchet(2)": (LAWS["Fréchet(2)"][1], stats.invweibull.isf(1e-4, 2)),
    "Normal": (from_lab("normal"), stats.norm.isf(1e-4)),
    "GPD from 2.5%": (spliced(0.3, 0.025), stats.genpareto.isf(1e-4 / 0.025, 0.3, 3, 0.7)),
    "Normal mixture": (from_lab("mixture"), LAB_LAWS["mixture"].size_at(1e-4)),
    "GARCH": (from_lab("garch"), LAB_LAWS["garch"].size_at(1e-4)),
}


def far_var_study(law: str, size: int, samples: int) -> dict[str, tuple[float, float]]:
    """Return the error in the log of the 99.99% VaR, and its interval's coverage, by rule."""
    draw, truth = FAR_VARS[law]
    found: dict[str, list[tuple[float, bool]]] = {
        "plain": [],
        "five-percent": [],
        "forward-stop": [],
    }
    with collect_warnings():
        for seed in range(samples):
            sample = tail_sample(draw(size, seed), "upper")
            for rule, outcomes in found.items():
                k = None if rule == "plain" else evt.select_threshold(sample, rule).k
                fit = evt.fit_gpd(sample, k=k)
                low, high = fit.var_interval(0.9999)
                outcomes.append((np.log(fit.var(0.9999) / truth) ** 2, low <= truth <= high))
    means = {rule: np.mean(outcomes, axis=0) for rule, outcomes in found.items()}
    return {rule: (square**0.5, covered) for rule, (square, covered) in means.items()}


def far_var_table() -> pd.DataFrame:
    rows = [
        [law, f"{n:,}", *(f"{e:.2f} ({c:.0%})" for e, c in far_var_study(law, n, 400).values())]
        for law in FAR_VARS
        for n in (SIZE, 4 * SIZE)
    ]
    return pd.DataFrame(rows, columns=["Law", "n", "Plain 5%", "five-percent", "forward-stop"])


if __name__ == "__main__":
    table = pd.concat({law: study(law, 200) for law in LAWS}).round(3).droplevel(1).reset_index()
    table["flagged"] = table["flagged"].map("{:.0%}".format)
    table.columns = ["Law", "Rule", "Median k", "Error", "Error at best k", "Best k", "Flagged"]
    fill("threshold-rules.md", "errors", table)
    fill("threshold-rules.md", "far_var", far_var_table())
