"""The forecasts that other histories, written by the fitted model, would have led to.

Each history is refitted, and its parameters are then run over the real returns, since today's
state is known whatever the parameters are (Christoffersen and Gonçalves, Estimation Risk in
Financial Risk Management).
"""

from dataclasses import dataclass, field, replace

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.backtesting import shocks
from evtwidgets.core.backtesting.filtered import Estimated, Filtered, parameter_table
from evtwidgets.core.backtesting.windows import PATHS
from evtwidgets.core.errors import FitError
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path
from evtwidgets.core.volatility.likelihood import workspace
from evtwidgets.core.volatility.newton import limits
from evtwidgets.core.volatility.parameters import LOGLIK, variance_parameters
from evtwidgets.core.volatility.rolling import refit

_HISTORIES = 300


@dataclass(frozen=True, eq=False)
class Replicas(Filtered):
    """Row 0 is the real fit, with as few paths as the others, so that their noise cancels."""

    pasts: list[tuple[Floats, Floats]]
    _samples: dict[int, Floats] = field(default_factory=dict, init=False)

    def sample(self, i: int) -> Floats:
        if i not in self._samples:
            self._samples[i] = super().sample(i)
        return self._samples[i]

    def _row(self, i: int) -> int:
        return self.job.first

    def _past(self, i: int, estimated: Estimated) -> tuple[Floats, Floats]:
        return self.pasts[i]


def replicas_of(forecast: Filtered) -> Replicas:
    from scipy.signal import lfilter  # slow to import

    job, model, window = forecast.job, forecast.job.filter, forecast.job.window(0)
    real = Estimated(forecast.estimates[0], model)
    x, p, q = real.row, model.p, model.q
    rows, pasts = [x], [real.over_window(window)]
    tails = [] if forecast.tails is None else [forecast.tails[0].tolist()]
    table = forecast.shock_table(0, pasts[0][0])
    table = (table - table.mean()) / table.std()
    shape_window, rng = job.option("shape_window"), np.random.default_rng(job.seed)
    days = max(len(window), min(shape_window or 0, len(job.values)))
    rules, work = limits(model), workspace(model, len(window) - p)
    omega, alpha, beta, gamma = variance_parameters(x, model)
    drift = x[0] / (1 - x[1 : 1 + p].sum())
    for _ in range(_HISTORIES):
        drawn = table[rng.integers(shocks.SIZE, size=days)]
        errors = garch_path(drawn, window.var(), omega, alpha, beta, gamma)
        history = drift + lfilter([1, *x[1 + p : 1 + p + q]], [1, *-x[1 : 1 + p]], errors)
        # With persistence near 1 a history can wander to any scale, which the real one did not.
        recent = history[-len(window) :]
        history = drift + (history - drift) * (window.std() / recent.std())
        recent, row = history[-len(window) :], np.empty(len(x))
        peaks = np.array([x[:LOGLIK], np.full_like(x[:LOGLIK], np.nan)])
        if not refit(recent, model, rules, work, peaks, 1, row):
            continue
        refitted = Estimated(row, model)
        residuals = refitted.over_window(recent)[0]
        if tails:
            fitted = refitted.tails(residuals, int(job.ks[0]), history, shape_window)
            if np.isnan(fitted).any():
                continue
            tails.append(fitted)
        rows.append(row)
        pasts.append((residuals, refitted.over_window(window)[1]))
    if len(rows) < 0.9 * _HISTORIES:
        raise FitError(
            f"The model could be refitted to only {len(rows) - 1} of {_HISTORIES} simulated "
            "histories, so there is no interval. Use more data, or a simpler model."
        )
    estimates, kept = np.array(rows), np.array(tails) if tails else None
    parameters = parameter_table(model, estimates, np.array([s[:2] for _, s in pasts]), kept)
    return Replicas(replace(job, paths=PATHS), parameters, forecast.law, estimates, kept, pasts)
