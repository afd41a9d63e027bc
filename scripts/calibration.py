"""Measure the coverage of every interval and the size of every test, for docs/calibration.md.

Arguments, if any, name the tables to rebuild.
"""

import sys
from collections.abc import Callable
from contextlib import suppress

import interval_study
import numpy as np
import pandas as pd
from pages import fill
from scipy import signal, stats

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.uncertainty.garch_bootstrap import garch_path
from evtwidgets.core.uncertainty.laws import LAWS

RUNS = 1000
Rng = np.random.Generator


def share(trial: Callable[[Rng], object], runs: int = RUNS) -> np.ndarray:
    """Return how often a trial is true, or each of its answers, over the samples with a fit."""
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(runs):
        with suppress(evt.FitError):
            outcomes.append(trial(rng))
    return np.mean(outcomes, axis=0)


def percents(shares: object) -> list[str]:
    return [f"{100 * value:.1f}" for value in np.atleast_1d(shares)]


def covers(ends: tuple[float, float], truth: float) -> bool:
    return bool(ends[0] <= truth <= ends[1])


def gev_coverage() -> pd.DataFrame:
    gev = stats.genextreme(-0.25)

    def gev_trial(blocks: int, ask: Callable, truth: float) -> Callable[[Rng], object]:
        def trial(rng: Rng) -> list[bool]:
            fit = evt.fit_gev(gev.rvs(blocks, random_state=rng), None)
            return [covers(ask(fit, method), truth) for method in ("profile", "delta")]

        return trial

    def shape(fit: object, method: str) -> tuple[float, float]:
        return fit.shape_interval(method=method)

    def level(fit: object, method: str) -> tuple[float, float]:
        return fit.return_level_interval(40, method=method)

    trials = {
        "GEV shape, 64 maxima": gev_trial(64, shape, 0.25),
        "GEV 40-block level, 64 maxima": gev_trial(64, level, gev.isf(1 / 40)),
        "GEV 40-block level, 24 maxima": gev_trial(24, level, gev.isf(1 / 40)),
    }
    rows = [[name, *percents(share(trial))] for name, trial in trials.items()]
    return pd.DataFrame(rows, columns=["Quantity", "profile", "delta"])


def baseline_coverage() -> pd.DataFrame:
    def trial(fit: Callable, law: object, truths: tuple[float, float]) -> Callable[[Rng], object]:
        def run(rng: Rng) -> list[bool]:
            model = fit(law.rvs(size=2500, random_state=rng), tail="upper")
            return list(map(covers, (model.var_interval(0.99), model.es_interval(0.99)), truths))

        return run

    rows = []
    for name, fit, law in (
        ("Normal, on normal data", evt.fit_normal, stats.norm()),
        ("Historical, on Student-t(4)", evt.fit_historical, stats.t(4)),
    ):
        truths = law.isf(0.01), law.expect(lb=law.isf(0.01), conditional=True)
        rows.append([name, *percents(share(trial(fit, law, truths)))])
    return pd.DataFrame(rows, columns=["Method", "99% VaR", "99% ES"])


def test_sizes() -> pd.DataFrame:
    def fit_test(k: int) -> Callable[[Rng], float]:
        return lambda rng: evt.fit_gpd(rng.pareto(4, k), 0).goodness_of_fit().pvalue

    def gumbel(blocks: int) -> Callable[[Rng], float]:
        return lambda rng: evt.fit_gev(rng.gumbel(size=blocks), None).gumbel_test().pvalue

    tests = {
        "GPD test of fit, k = 30": fit_test(30),
        "GPD test of fit, k = 200": fit_test(200),
        "Gumbel test, 24 maxima": gumbel(24),
        "Gumbel test, 64 maxima": gumbel(64),
    }
    rows = [[name, *percents(share(lambda rng, p=p: p(rng) <= 0.05))] for name, p in tests.items()]
    names = ["Ljung-Box (20)", "Ljung-Box of squares (20)", "ARCH-LM (10)", "Jarque-Bera"]
    found = share(lambda rng: evt.dependence_tests(rng.normal(size=2500))["pvalue"][names] <= 0.05)
    rows += [
        [f"{name}, n = 2,500", text] for name, text in zip(names, percents(found), strict=True)
    ]
    return pd.DataFrame(rows, columns=["Test", "Rejects"])


def residual_sizes() -> pd.DataFrame:
    names, rows = ["Ljung-Box (10)", "Ljung-Box of squares (5)", "Ljung-Box of squares (20)"], []
    noises = {"independent": lambda rng, n: rng.normal(size=n), "GARCH": LAWS["garch"].draw}
    means = {"ARMA(1,1)": ([0.5], [0.3]), "AR(4)": ([0.3, -0.2, 0.1, 0.1], [])}
    for mean, (ar, ma) in means.items():
        for noise, draw in noises.items():

            def trial(rng: Rng, ar: list = ar, ma: list = ma, draw: Callable = draw) -> object:
                returns = signal.lfilter([1, *ma], [1, *np.negative(ar)], draw(rng, 2500))
                fit = evt.fit_garch(returns, arma=(len(ar), len(ma)))
                return fit.diagnostics()["pvalue"][names] <= 0.05

            rows.append([mean, noise, *percents(share(trial))])
    return pd.DataFrame(rows, columns=["Mean", "Noise", *names])


def backtest_sizes() -> pd.DataFrame:
    columns = ["kupiec_p", "independence_p", "christoffersen_p", "duration_p", "es_p"]
    columns.append("acerbi_szekely_p")
    law, rows = stats.t(4), []
    for n, level in ((1000, 0.99), (2500, 0.99), (2500, 0.95), (10_000, 0.99)):
        var = np.full(n, law.ppf(level))
        es = np.full(n, law.expect(lb=var[0], conditional=True))

        def trial(
            rng: Rng, var: np.ndarray = var, es: np.ndarray = es, level: float = level
        ) -> object:
            result = evt.backtest_var(rng.standard_t(4, len(var)), var, level, es=es)
            return result.summary()[columns].to_numpy(dtype=float)[0] <= 0.05

        rows.append([f"{n:,}", f"{100 * level:g}%", *percents(share(trial))])
    names = ["Kupiec", "Independence", "Christoffersen", "Duration", "McNeil-Frey"]
    return pd.DataFrame(rows, columns=["Days", "VaR", *names, "Acerbi-Székely"])


def comparison_sizes() -> pd.DataFrame:
    """Two models miss the truth by errors of one law, each lasting some days."""
    law, rows = stats.t(4), []
    cases = [(250, 0.99, 10), (1000, 0.99, 20), (2500, 0.99, 20), (2500, 0.99, 250)]
    for n, level, days in [*cases, (2500, 0.95, 250), (10_000, 0.99, 250)]:
        var = law.ppf(level)
        es = law.expect(lb=var, conditional=True)

        def trial(
            rng: Rng,
            n: int = n,
            level: float = level,
            var: float = var,
            es: float = es,
            days: int = days,
        ) -> object:
            errors = {name: rng.lognormal(0, 0.1, n // days).repeat(days) for name in "ab"}
            lines = [{name: size * x for name, x in errors.items()} for size in (var, es)]
            result = evt.backtest_var(rng.standard_t(4, n), lines[0], level, es=lines[1])
            return [result.compare("a", "b", score=x).pvalue <= 0.05 for x in ("quantile", "joint")]

        rows.append([f"{n:,}", f"{100 * level:g}%", days, *percents(share(trial))])
    losses = ["On the quantile loss", "On the joint loss"]
    return pd.DataFrame(rows, columns=["Days", "VaR", "An error lasts", *losses])


def forecast_coverage() -> pd.DataFrame:
    omega, alpha, beta, gamma, unit = 0.02, 0.02, 0.9, 0.12, np.sqrt(3 / 5)

    def trial(n: int, horizon: int) -> Callable[[Rng], object]:
        def run(rng: Rng) -> list[bool]:
            shocks = np.append(unit * rng.standard_t(5, n + 500), 1)
            *history, volatility = garch_path(shocks, 1.0, omega, alpha, beta, gamma)
            variance, losses = np.full(200_000, volatility**2), 0
            for _ in range(horizon):
                day = np.sqrt(variance) * unit * rng.standard_t(5, len(variance))
                variance = omega + (alpha + gamma * (day < 0)) * day**2 + beta * variance
                losses = losses - day
            risk, losses = evt.forecast_risk(history[500:], horizon=horizon), np.sort(losses)
            return [
                covers(risk.var_interval(0.99), losses[-2000]),
                covers(risk.es_interval(0.975), losses[-5000:].mean()),
            ]

        return run

    cases = ((1000, 1), (5000, 1), (5000, 10))
    rows = [[f"{n:,}", days, *percents(share(trial(n, days), 300))] for n, days in cases]
    return pd.DataFrame(rows, columns=["Returns", "Horizon", "99% VaR", "97.5% ES"])


def cluster_sizes() -> pd.DataFrame:
    rows = []
    for n in (2500, 12_500):
        for level in (0.95, 0.975, 0.99, 0.995):
            rates = [
                share(
                    lambda rng, law=law, n=n, q=level: (
                        evt.cluster_test(law.draw(rng, n), q).pvalue <= 0.05
                    ),
                    2 * RUNS,
                )
                for law in (LAWS["t"], LAWS["garch"])
            ]
            rows.append([f"{n:,}", f"{100 * level:g}%", *percents(rates)])
    return pd.DataFrame(
        rows, columns=["Days", "Level", "Rejects i.i.d. Student-t", "Rejects GARCH"]
    )


if __name__ == "__main__":
    tables = (
        interval_study.var_coverage,
        interval_study.quantity_coverage,
        interval_study.interval_scores,
        interval_study.short_coverage,
        interval_study.other_dependent_coverage,
        gev_coverage,
        baseline_coverage,
        test_sizes,
        residual_sizes,
        backtest_sizes,
        comparison_sizes,
        forecast_coverage,
        cluster_sizes,
    )
    with collect_warnings():
        for table in tables:
            if table.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                fill("calibration.md", table.__name__, table())
