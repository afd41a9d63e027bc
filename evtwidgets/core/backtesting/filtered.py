"""Forecasts from a volatility filter, for one day by formula and for more by simulation.

McNeil and Frey, Estimation of Tail-Related Risk Measures, sections 2 and 5. Barone-Adesi,
Giannopoulos and Vosper, VaR without Correlations, for the residuals alone.
"""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Floats, Progress, Tail, no_progress, part_of
from evtwidgets.core.backtesting import shocks
from evtwidgets.core.backtesting.forecast import TAIL_COLUMNS, Risk, ScaledLaw, descending_sizes
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.compiling import small_job
from evtwidgets.core.gpd.baselines import historical_es, historical_var
from evtwidgets.core.volatility.estimate import check_zeros, parameter_names
from evtwidgets.core.volatility.likelihood import arch_backcast, workspace
from evtwidgets.core.volatility.newton import limits
from evtwidgets.core.volatility.parameters import FIRST_VARIANCE, Model, places
from evtwidgets.core.volatility.recursion import run_back, run_forward
from evtwidgets.core.volatility.rolling import refit

#: Shocks follow the likelihood's own law, or are the residuals, with or without GPD tails.
#: "predictive" tails also allow for the error in their own estimates.
Shocks = Literal["fitted", "residuals", "pareto", "predictive"]
#: A simulation is read at these levels as it goes. Any other needs it to be run again.
USUAL_LEVELS = (0.95, 0.975, 0.99, 0.995, 0.999, 0.9999)
_SMALL_WINDOW = 2000


class Estimated(NamedTuple):
    """A window's filter: what `refit` gives for it, and its model."""

    row: Floats
    model: Model

    def over_window(self, window: Floats) -> tuple[Floats, Floats]:
        """Return the standardized residuals, and the state after them."""
        return run_back(window, self.row, self.model, self.row[FIRST_VARIANCE])

    def tails(self, residuals: Floats, k: int, past: Floats, days: int | None) -> list[float]:
        """Fit the GPD tails, with their shape from the last `days` of the past if given."""
        if days is None:
            return shocks.fit_tails(residuals, k)
        if min(days, len(past)) <= len(residuals) + self.model.p:
            return shocks.fit_tails(residuals, k, residuals)
        longer = past[-days:]
        start = arch_backcast(longer[:75] - self.row[0])
        return shocks.fit_tails(residuals, k, run_back(longer, self.row, self.model, start)[0])


@dataclass(frozen=True, eq=False)
class Filtered(ScaledLaw):
    """`estimates` has a row from `refit` for each forecast, and `tails` one from `fit_tails`."""

    law: Shocks
    estimates: Floats
    tails: Floats | None
    _read: dict[tuple[float, Tail], Risk] = field(default_factory=dict, init=False)

    def risk(self, level: float, tail: Tail) -> Risk:
        if self._is_sampled:
            return self._from_samples(level, tail)
        if self.law == "fitted":
            return super().risk(level, tail)
        var, es = self._rescaled(self._pareto(level, tail), tail)
        inside = 1 - level > self._column(f"{tail}_rate") + 1e-12
        if inside.any():
            sample_var, sample_es = self._from_samples(level, tail)
            return np.where(inside, sample_var, var), np.where(inside, sample_es, es)
        return var, es

    def prepare(self, level: float, progress: Progress) -> None:
        if self._is_sampled and (level, TAILS[-1]) not in self._read:
            self.read([level], progress)

    def mean_beyond(self, level: float, tail: Tail, value: Callable[[Floats], Floats]) -> Floats:
        if not self._is_sampled:
            return super().mean_beyond(level, tail, value)
        samples = map(self.sample, range(len(self.estimates)))
        return np.array(
            [historical_es(value(descending_sizes(x, tail)), len(x), 1 - level) for x in samples]
        )

    def sample(self, i: int) -> Floats:
        """Return forecast i's equally likely returns, in no order; NaN if its fit failed."""
        job = self.job
        if np.isnan(self.estimates[i, 0] + (0 if self.tails is None else self.tails[i].sum())):
            return np.full(4, np.nan)
        estimated = Estimated(self.estimates[i], job.filter)
        residuals, state = self._past(i, estimated)
        if job.horizon == 1:
            return state[0] + np.sqrt(state[1]) * residuals
        table = self.shock_table(i, residuals)
        picks = shocks.picks_for(self._row(i), job.horizon, job.paths, job.seed)
        return run_forward(table, picks, estimated.row, job.filter, state, job.compounding)

    def shock_table(self, i: int, residuals: Floats) -> Floats:
        if self.law != "fitted":
            tails = None if self.tails is None else self._used_tails[i]
            return shocks.residual_table(np.sort(residuals), tails)
        if self.job.filter.student:
            return shocks.student_table(1 / self.estimates[i, places(self.job.filter).nu])
        return shocks.normal_table()

    def read(self, levels: Iterable[float], progress: Progress = no_progress) -> None:
        """Draw every forecast's sample, and keep its VaR and ES at these levels."""
        levels, count = list(levels), len(self.estimates)
        shares, risk = 1 - np.array(levels), np.empty((count, 2, 2, len(levels)))
        for i in range(count):
            if i % 50 == 0:
                progress(i / count)
            ordered = np.sort(self.sample(i))
            n = len(ordered)
            depth = int(n * shares.max()) + 2
            tops = np.array([-ordered[:depth], ordered[: -depth - 1 : -1]])
            risk[i] = historical_var(tops, n, shares), historical_es(tops, n, shares)
        for at, level in enumerate(levels):
            for side, tail in enumerate(TAILS):
                self._read[level, tail] = risk[:, 0, side, at], risk[:, 1, side, at]

    @property
    def _is_sampled(self) -> bool:
        return self.job.horizon > 1 or self.law == "residuals"

    @cached_property
    def _used_tails(self) -> Floats:
        assert self.tails is not None
        if self.law != "predictive":
            return self.tails
        job = self.job
        counts = (job.stops - job.starts)[job.latest_refit] - job.filter.p
        return shocks.predictive(self.tails, counts)

    def _tail_parameters(self, tail: Tail) -> list[Floats]:
        return list(self._used_tails.reshape(-1, 2, 4)[:, TAILS.index(tail)].T)

    def _row(self, i: int) -> int:
        """Return the row that forecast i is for, which seeds its paths."""
        return self.job.first + i

    def _past(self, i: int, estimated: Estimated) -> tuple[Floats, Floats]:
        return estimated.over_window(self.job.window(i))

    def _from_samples(self, level: float, tail: Tail) -> Risk:
        if (level, tail) not in self._read:
            self.read([level])
        return self._read[level, tail]


def filtered(job: Job, progress: Progress, *, law: Shocks) -> Filtered:
    is_small = len(job.stops) == 1 and len(job.window(0)) <= _SMALL_WINDOW
    with small_job() if is_small else nullcontext():
        return fit_filters(job, progress, law)


def fit_filters(job: Job, progress: Progress, law: Shocks) -> Filtered:
    model, every = job.filter, job.model.refit_every or 1
    check_zeros(job.values, "t" if model.student else "normal")
    is_sampled, count = job.horizon > 1 or law == "residuals", len(job.stops)
    fitting = part_of(progress, 0, 1 + is_sampled * (3 if job.horizon > 1 else 1))
    size, has_tails = len(parameter_names(model)), law in ("pareto", "predictive")
    rules, peaks, work = limits(model), np.full((2, size), np.nan), np.empty((0, 0))
    estimates, states = np.full((count, size + 2), np.nan), np.full((count, 2), np.nan)
    tails, ks = np.full((count, len(TAIL_COLUMNS)), np.nan), job.ks
    for i in range(count):
        if i % 50 == 0:
            fitting(i / count)
        window, turn = job.window(i), -1 if i % every else i // every
        if work.shape[1] != len(window) - model.p:
            work = workspace(model, len(window) - model.p)
        if not refit(window, model, rules, work, peaks, turn, estimates[i]):
            estimates[i] = np.nan
            continue
        estimated = Estimated(estimates[i], model)
        residuals, state = estimated.over_window(window)
        states[i] = state[:2]
        if has_tails and turn >= 0:
            past = job.values[: job.first + i]
            tails[i] = estimated.tails(residuals, int(ks[i]), past, job.option("shape_window"))
    kept = tails[job.latest_refit] if has_tails else None
    forecast = Filtered(job, parameter_table(model, estimates, states, kept), law, estimates, kept)
    if is_sampled and count > 1:
        done = 0.25 if job.horizon > 1 else 0.5
        forecast.read({*job.levels, *USUAL_LEVELS}, lambda x: progress(done + (1 - done) * x))
    return forecast


def parameter_table(
    model: Model, estimates: Floats, states: Floats, tails: Floats | None
) -> pd.DataFrame:
    table = pd.DataFrame(estimates[:, :FIRST_VARIANCE], columns=[*parameter_names(model), "loglik"])
    if model.student:
        table["nu"] = 1 / table["nu"]
    table["sigma"] = np.sqrt(states[:, 1])
    if model.p or model.q:
        table["mean"] = states[:, 0]
    return table if tails is None else table.join(pd.DataFrame(tails, columns=TAIL_COLUMNS))
