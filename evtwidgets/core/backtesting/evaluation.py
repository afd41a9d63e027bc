"""Tests and scores of one series of VaR forecasts."""

from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import bdtr, chdtrc

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import GRAVE, DataWarning, warn

BASEL_DAYS = 250
_FEWEST_VIOLATIONS = 5
_RESAMPLES = 999
_OTHER_UNIT = 25
#: Basel's multiplier of the 99% VaR, by the violations in 250 days. From ten it is 4.
_MULTIPLIERS = (3.0, 3.0, 3.0, 3.0, 3.0, 3.4, 3.5, 3.65, 3.75, 3.85, 4.0)


def evaluate(sizes: Floats, var: Floats, es: Floats, share: float, seed: int) -> dict[str, Any]:
    """Score the days that have a forecast. What cannot be tested is NaN, and `note` says why."""
    from arch.univariate import backtest as tests  # slow to import

    made = np.isfinite(var)
    sizes, var, es = sizes[made], var[made], es[made]
    hits = sizes > var
    row: dict[str, Any] = {
        "days": len(var),
        "failed": int((~made).sum()),
        "violations": int(hits.sum()),
    }
    if len(var) < 2:
        return {**row, "note": "fewer than two days have a forecast"}
    row |= {
        "rate": hits.mean(),
        "ratio": hits.mean() / share,
        "kupiec_p": tests.kupiec_pof(-sizes, var, share).pval,
        "independence_p": tests.christoffersen_independence(-sizes, var).pval,
        "christoffersen_p": tests.christoffersen_conditional_coverage(-sizes, var, share).pval,
        "var_mean": var.mean(),
        "var_std": var.std(ddof=1),
        "var_min": var.min(),
        "var_max": var.max(),
        "note": "",
    }
    if hits.sum() < _FEWEST_VIOLATIONS:
        return {**row, "note": f"the duration and ES tests need {_FEWEST_VIOLATIONS} violations"}
    row["duration_p"] = duration_pvalue(hits)
    testable = hits & np.isfinite(es) & (var > 0)
    if testable.sum() < _FEWEST_VIOLATIONS:
        return {**row, "note": "there is no finite ES to test"}
    row["es_p"] = shortfall_pvalue((sizes - es)[testable] / var[testable], seed)
    has_es = es > 0
    ratios = (sizes / np.where(has_es, es, 1))[hits & has_es]
    row["acerbi_szekely_p"] = acerbi_szekely_pvalue(ratios, int(has_es.sum()), share, seed)
    if not has_es.all():
        row["note"] = "the joint loss needs an ES above zero on every day"
    return row


def warn_if_in_another_unit(what: str, forecasts: Floats, sizes: Floats, level: float) -> None:
    """No model is wrong by a factor of 25 on a typical day, but percent and decimals are by 100."""
    made = np.isfinite(forecasts) & np.isfinite(sizes) & (forecasts != 0)  # nothing held
    if not made.any():
        return
    typical, seen = np.median(forecasts[made]), np.quantile(np.abs(sizes[made]), 2 * level - 1)
    if seen > 0 and not 1 / _OTHER_UNIT < typical / seen < _OTHER_UNIT:
        warn(
            DataWarning(
                f"{what} is typically {typical:.3g}, where the returns suggest about {seen:.3g}. "
                "It seems to be in another unit: give both in percent, or both as decimals."
            ),
            GRAVE,
        )


def traffic_light(sizes: Floats, var: Floats, share: float, horizon: int) -> dict[str, Any]:
    """Judge the last 250 days with a forecast.

    Basel Committee, Supervisory Framework for the Use of "Backtesting" in Conjunction with the
    Internal Models Approach to Market Risk Capital Requirements, table 2.
    """
    from arch.univariate import backtest as tests  # slow to import

    made = np.flatnonzero(np.isfinite(var))[-BASEL_DAYS:]
    count = int(np.count_nonzero(sizes[made] > var[made]))
    is_basel = len(made) == BASEL_DAYS and horizon == 1 and abs(share - 0.01) < 1e-9
    zone = (
        tests.traffic_light(-sizes[made], var[made], share, len(made)).zone if made.size else None
    )
    multiplier = _MULTIPLIERS[min(count, 10)] if is_basel else np.nan
    return {
        "zone": zone,
        "zone_days": len(made),
        "zone_violations": count,
        "multiplier": multiplier,
    }


def duration_pvalue(hits: np.ndarray) -> float:
    """Test that the waits between violations have no memory, by the likelihood ratio.

    Christoffersen and Pelletier, Backtesting Value-at-Risk: A Duration-Based Approach, with the
    discrete Weibull law of Haas, Improved Duration-Based Backtesting of Value-at-Risk: a wait
    outlasts d days with probability exp(-(a d)^b), and b = 1 is no memory.
    """
    days = np.flatnonzero(hits)
    waits, counts = np.unique(np.diff(days), return_counts=True)
    cut_off = np.array([days[0], len(hits) - 1 - days[-1]])
    rate = counts.sum() / (waits @ counts + cut_off.sum())
    if rate == 1:
        return 1.0

    def deviance(logs: Any) -> float:
        a, b = np.exp(logs)
        before, after = (a * (waits - 1)) ** b, (a * waits) ** b
        ended = counts @ (np.log(-np.expm1(before - after)) - before)
        return float(-2 * (ended - ((a * cut_off) ** b).sum()))

    no_memory = np.array([np.log(-np.log1p(-rate)), 0])
    simplex = no_memory + np.array([[0, 0], [0.2, 0], [0, -0.2]])
    with np.errstate(all="ignore"):
        best = minimize(
            deviance,
            no_memory,
            method="Nelder-Mead",
            bounds=[(-25, 5), (-4, 3)],
            options={"initial_simplex": simplex},
        )
    return float(chdtrc(1, max(deviance(no_memory) - best.fun, 0)))


def shortfall_pvalue(residuals: Floats, seed: int) -> float:
    """Test that violations exceed their ES by zero on average, against more, by a bootstrap.

    McNeil and Frey, Estimation of Tail-Related Risk Measures, section 4.3. They divide by the
    day's volatility; the VaR stands in for it here, since every model has one.
    """

    def studentized(values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return values.mean(axis=-1) / values.std(axis=-1)

    rng, centred = np.random.default_rng(seed), residuals - residuals.mean()
    null = np.concatenate(
        [studentized(rng.choice(centred, (_RESAMPLES // 9, len(centred)))) for _ in range(9)]
    )
    return float((1 + np.count_nonzero(null >= studentized(residuals))) / (1 + len(null)))


def acerbi_szekely_pvalue(ratios: Floats, days: int, share: float, seed: int) -> float:
    """Test that the violations, each over its ES, sum to days * share, against more.

    Acerbi and Székely, Backtesting Expected Shortfall, test 2. They simulate each day's whole
    forecast law. A VaR and an ES are all that we ask of a model, so the count is drawn from its
    binomial law, and the sizes from the `ratios` seen, scaled to their true mean of 1.
    """
    if not ratios.sum() > 0:
        return 1.0
    rng, scaled = np.random.default_rng(seed), ratios / ratios.mean()
    counts = rng.binomial(days, share, _RESAMPLES)
    null = np.concatenate([_sums(scaled, part, rng) for part in np.array_split(counts, 9)])
    return float((1 + np.count_nonzero(null >= ratios.sum())) / (1 + len(null)))


def _sums(values: Floats, counts: np.ndarray, rng: np.random.Generator) -> Floats:
    totals = np.append(0, np.cumsum(rng.choice(values, counts.sum())))
    return np.diff(totals[np.append(0, np.cumsum(counts))])


def violation_band(days: np.ndarray, share: float) -> tuple[Floats, Floats]:
    """Return the binomial 95% range of the number of violations in so many days."""
    from scipy.stats import binom  # slow to import

    low, high = (np.asarray(binom.ppf(edge, days, share)) for edge in (0.025, 0.975))
    return low, high


def zone_limits(share: float) -> tuple[int, int]:
    """Return the counts in 250 days that turn the Basel light yellow and red: 5 and 10 at 99%."""
    at_most = bdtr(np.arange(BASEL_DAYS + 1), BASEL_DAYS, share)
    yellow, red = np.searchsorted(at_most, [0.95, 0.9999])
    return int(yellow), int(red)
