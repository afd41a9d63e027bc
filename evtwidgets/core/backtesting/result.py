"""The result of a backtest."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Progress, Tail, choice, one_share, part_of, tail_sign
from evtwidgets.core.backtesting.evaluation import evaluate, traffic_light
from evtwidgets.core.backtesting.forecast import Forecast, Risk
from evtwidgets.core.backtesting.losses import SCORES, diebold_mariano
from evtwidgets.core.backtesting.windows import Job
from evtwidgets.core.errors import EvtError, ReliabilityWarning, warn
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.periods import period_rows
from evtwidgets.core.inputs.units import PERCENT
from evtwidgets.core.tables import table_html, with_unit
from evtwidgets.core.uncertainty.hypothesis_test import TestResult

_COLUMNS = [
    *("days", "failed", "violations", "rate", "ratio", "kupiec_p", "independence_p"),
    *("christoffersen_p", "duration_p", "es_p", "zone", "quantile_loss"),
    *("var_mean", "var_std", "var_min", "var_max", "acerbi_szekely_p", "joint_loss"),
    *("ratio_all_days", "zone_days", "zone_violations", "multiplier", "note"),
]
_MOST_STARTS = 20


@dataclass(frozen=True, eq=False)
class Run:
    """All the returns, those before the first test day included, and each model's forecasts.

    `usable` marks the test days that count, where a given series has no forecast for some.
    """

    returns: pd.Series
    forecasts: dict[str, Forecast]
    usable: np.ndarray | None = None

    @property
    def job(self) -> Job:
        """Any model's job, for the test days, levels and seed that they all share."""
        return next(iter(self.forecasts.values())).job

    @cached_property
    def whole(self) -> np.ndarray:
        """The test days that start a whole period."""
        days = np.arange(len(self.job.outcomes) - self.job.horizon + 1)
        return days if self.usable is None else days[self.usable[days]]

    @cached_property
    def tilings(self) -> list[np.ndarray]:
        """The days of periods that do not overlap, for each day that the first could start on."""
        horizon = self.job.horizon
        skipped = np.unique(np.linspace(0, horizon, _MOST_STARTS, endpoint=False).astype(int))
        return [_apart(self.whole[skip:], horizon) for skip in skipped]

    @property
    def tested(self) -> np.ndarray:
        return self.tilings[0]

    def prepare(self, level: float, progress: Progress) -> None:
        """Do the slow part of reading a new level, where that needs a simulation again."""
        for done, forecast in enumerate(self.forecasts.values()):
            forecast.prepare(level, part_of(progress, done, len(self.forecasts)))

    def days(self, start: Any, end: Any, among: np.ndarray | None = None) -> np.ndarray:
        """Return the tested days, or those `among` others, whose periods lie within a stretch."""
        job, days = self.job, self.tested if among is None else among
        rows = period_rows(self.returns.iloc[job.first :], start, end)
        return days[(days >= rows.start) & (days + job.horizon <= rows.stop)]


def _apart(days: np.ndarray, horizon: int) -> np.ndarray:
    chosen, free = [], 0
    for day in days.tolist():
        if day >= free:
            chosen.append(day)
            free = day + horizon
    return np.array(chosen, dtype=int)


@dataclass(frozen=True, eq=False, repr=False)
class BacktestResult:
    """Forecasts by the day they are for. Built-in models answer at any level without a refit.

    A day on which a model's fit failed has NaN for its forecast, and is left out of its tests.
    """

    _run: Run
    tails: tuple[Tail, ...]

    @property
    def models(self) -> list[str]:
        return list(self._run.forecasts)

    @property
    def levels(self) -> tuple[float, ...]:
        """The levels of `summary` and `tomorrow`."""
        return self._run.job.levels

    @property
    def horizon(self) -> int:
        """The days in the period that a forecast is for. The first of them dates it."""
        return self._run.job.horizon

    @property
    def returns(self) -> pd.Series:
        """The return of each test day's period; NaN for the last ones, which have not ended."""
        returns = self._run.returns.iloc[self._run.job.first :].copy()
        returns[:] = self._run.job.outcomes
        return returns

    def var(self, model: str, level: float = 0.99, *, tail: Tail | None = None) -> pd.Series:
        """Return the VaR forecast for each test day, as a positive size."""
        return self._dated(self._risk(model, level, tail)[0], model)

    def es(self, model: str, level: float = 0.99, *, tail: Tail | None = None) -> pd.Series:
        """Return the ES forecast for each test day."""
        return self._dated(self._risk(model, level, tail)[1], model)

    def violations(self, model: str, level: float = 0.99, *, tail: Tail | None = None) -> pd.Series:
        """Return whether each tested day or period went strictly beyond its VaR."""
        var = self.var(model, level, tail=tail).iloc[self._run.tested]
        return (var < self._sizes(tail)[self._run.tested])[var.notna().to_numpy()]

    def parameters(self, model: str) -> pd.DataFrame:
        """Return what was fitted for each test day. `sigma` is that day's volatility forecast."""
        choice("model", model, self._run.forecasts)
        return self._run.forecasts[model].parameters.iloc[:-1].set_axis(self.returns.index).copy()

    def tomorrow(self) -> pd.DataFrame:
        """Return `var` and `es` for the day after the data, which takes no part in the tests."""
        cases = self._cases(None, None)
        rows = [[measure[-1] for measure in self._risk(m, level, tail)] for m, tail, level in cases]
        table = pd.DataFrame(rows, cases, ["var", "es"])
        if table["var"].isna().any():
            warn(
                ReliabilityWarning("A failed fit, or a given series, has no VaR for tomorrow: NaN.")
            )
        return table

    def summary(
        self,
        *,
        tail: Tail | None = None,
        level: float | None = None,
        start: Any = None,
        end: Any = None,
    ) -> pd.DataFrame:
        """Evaluate the forecasts.

        Parameters
        ----------
        tail, level : optional
            Only this tail or level.
        start, end : str or date, optional
            Only this stretch, and the periods wholly within it. Without dates, row numbers among
            the test days.

        Returns
        -------
        DataFrame
            A row per model, tail and level. `days` counts the days or periods tested, `rate` is
            violations per one of them and `ratio` that over 1 - level. The p-values test the
            count (`kupiec_p`), back-to-back violations (`independence_p`), both
            (`christoffersen_p`), memory in the waits (`duration_p`), whether the ES is too low
            for the violations that came (`es_p`), and for their number and size together
            (`acerbi_szekely_p`). `zone` is the Basel light of the last `zone_days`, with their
            `zone_violations` and Basel's `multiplier`. `rank` orders the models by
            `quantile_loss`, 1 for the best, on the days that all have a forecast for.
            `joint_loss` scores VaR and ES together. `note` explains any NaN.

            Over several days, the counts are of periods from the first test day on, and each
            p-value is the median over the days that they could start on. `ratio_all_days` and the
            losses take in every period, though they overlap.

        References
        ----------
        Kupiec, Techniques for Verifying the Accuracy of Risk Measurement Models.
        Christoffersen, Evaluating Interval Forecasts.
        Acerbi and Székely, Backtesting Expected Shortfall.
        Fissler and Ziegel, Higher Order Elicitability and Osband's Principle.
        """
        days, cases = self._run.days(start, end), self._cases(tail, level)
        if level is not None and len(days) * (1 - level) < 10:
            warn(
                ReliabilityWarning(
                    "With under 10 violations expected, the tests can detect little. Widen the "
                    "period or lower the level."
                )
            )
        rows = [
            self._tests(model, at, side, start, end) | self._scores(model, at, side, start, end)
            for model, side, at in cases
        ]
        table = pd.DataFrame(rows, cases, _COLUMNS)
        ranks = table.groupby(["tail", "level"])["quantile_loss"].rank(method="min")
        table.insert(_COLUMNS.index("var_mean"), "rank", ranks.astype("Int64"))
        return table

    def compare(
        self,
        model: str,
        other: str,
        level: float | None = None,
        *,
        tail: Tail | None = None,
        score: str = "quantile",
        start: Any = None,
        end: Any = None,
    ) -> TestResult:
        """Test whether two models' losses differ by more than noise.

        Parameters
        ----------
        model, other : str
        level : float, optional
            By default 0.99, or the first of `levels` if that is not among them.
        tail, start, end : optional
            As for `summary`.
        score : {"quantile", "joint"}
            The loss of the VaR alone, or of VaR and ES together.

        Returns
        -------
        TestResult
            Its `statistic` is negative when `model` has the lower loss. The test is two-sided,
            over the days for which both have a forecast. Its `pvalue` allows for few violations
            and for errors that last, and so can be larger than the statistic suggests.

        References
        ----------
        Diebold and Mariano, Comparing Predictive Accuracy.
        """
        choice("score", score, SCORES)
        level = usual_level(self) if level is None else level
        days = self._run.days(start, end, self._run.whole)
        risks = [self._risk(name, level, tail) for name in (model, other)]
        days = days[np.isfinite(risks[0][0][days] + risks[1][0][days])]
        if len(days) < 2:
            raise EvtError("The two models share fewer than two forecasts. Widen the period.")
        (var, es), (other_var, other_es) = ((x[days] for x in risk) for risk in risks)

        def difference(sizes: np.ndarray) -> np.ndarray:
            one = SCORES[score](sizes, var, es, 1 - level)
            return one - SCORES[score](sizes, other_var, other_es, 1 - level)

        differences = difference(self._sizes(tail)[days])
        if not np.isfinite(differences).all():
            raise EvtError(
                "The joint loss needs a finite ES above zero from both models on every day. "
                "Use score='quantile'."
            )
        beyond = np.fmax(np.maximum(var, other_var), np.minimum(es, other_es))
        beyond = beyond if score == "joint" else np.maximum(var, other_var)
        jumps = difference(beyond) - difference(np.minimum(var, other_var))
        return diebold_mariano(differences, jumps, 1 - level, self.horizon)

    def __repr__(self) -> str:
        days = self.returns.index
        period = f"{len(days):,} test days, {label_text(days[0])} to {label_text(days[-1])}"
        horizon = f", horizon {self.horizon}" if self.horizon > 1 else ""
        return f"BacktestResult({', '.join(self.models)}: {period}{horizon})"

    def _repr_html_(self) -> str:
        levels, rows = self.levels, {}
        for tail in self.tails:
            for model in self.models:
                shares = [self.violations(model, level, tail=tail).mean() for level in levels]
                rows[f"{model}, {tail} tail"] = [with_unit(100 * x, PERCENT) for x in shares]
        days = self.returns.index
        periods = "Days" if self.horizon == 1 else f"{self.horizon}-day periods"
        title = f"{periods} beyond the VaR, {label_text(days[0])} to {label_text(days[-1])}"
        return table_html(title, rows, [f"{100 * (1 - x):.6g}% promised" for x in levels])

    def _tests(self, model: str, level: float, tail: Tail, start: Any, end: Any) -> dict[str, Any]:
        run, sizes, (var, es) = self._run, self._sizes(tail), self._risk(model, level, tail)
        rows, lights = [], []
        for tiling in run.tilings:
            days, so_far = run.days(start, end, tiling), run.days(None, end, tiling)
            rows.append(evaluate(sizes[days], var[days], es[days], 1 - level, run.job.seed))
            lights.append(traffic_light(sizes[so_far], var[so_far], 1 - level, self.horizon))
        pvalues = pd.DataFrame(rows).filter(like="_p")
        medians = pvalues.loc[:, pvalues.notna().mean() >= 0.5].median().reindex(pvalues.columns)
        light = sorted(lights, key=lambda light: light["zone_violations"])[len(lights) // 2]
        return rows[0] | {str(name): p for name, p in medians.items()} | light

    def _scores(self, model: str, level: float, tail: Tail, start: Any, end: Any) -> dict[str, Any]:
        """A model that skips the hard days must gain nothing by that."""
        days = self._run.days(start, end, self._run.whole)
        made = {x: np.isfinite(self._risk(x, level, tail)[0][days]) for x in self.models}
        shared = days[np.all([made[model], *(x for x in made.values() if x.sum() >= 2)], axis=0)]
        if len(shared) < 2:
            return {}
        sizes, (var, es), own = self._sizes(tail), self._risk(model, level, tail), days[made[model]]
        return {"ratio_all_days": np.mean(sizes[own] > var[own]) / (1 - level)} | {
            f"{name}_loss": losses(sizes[shared], var[shared], es[shared], 1 - level).mean()
            for name, losses in SCORES.items()
        }

    def _cases(self, tail: Tail | None, level: float | None) -> pd.MultiIndex:
        if level is not None:
            one_share(level)
        axes: list[Any] = [
            self.models,
            [tail] if tail else self.tails,
            self.levels if level is None else [level],
        ]
        # Unlike from_product, this keeps the given order and still counts as sorted for .loc.
        codes = np.indices([len(axis) for axis in axes]).reshape(3, -1)
        return pd.MultiIndex(axes, codes.tolist(), names=["model", "tail", "level"])

    def _risk(self, model: str, level: float, tail: Tail | None) -> Risk:
        choice("model", model, self._run.forecasts)
        choice("tail", tail, (*TAILS, None))
        one_share(level)
        return self._run.forecasts[model].risk(float(level), tail or self.tails[0])

    def _sizes(self, tail: Tail | None) -> np.ndarray:
        return tail_sign(tail or self.tails[0]) * self._run.job.outcomes

    def _dated(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values[:-1], self.returns.index, name=name, copy=True)


def usual_level(result: BacktestResult) -> float:
    return 0.99 if 0.99 in result.levels else result.levels[0]


def run_of(result: BacktestResult) -> Run:
    """Return what the result was computed from, so that it can be extended without a refit."""
    return result._run  # noqa: SLF001
