"""Our figures for a paper's own market, in the rows and columns of its tables."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from evtwidgets.core.arguments import Progress
from evtwidgets.core.backtesting.backtest import backtest
from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.gev.fit import GEVFit, fit_gev
from evtwidgets.core.gpd.baselines import fit_historical, fit_normal
from evtwidgets.core.gpd.fit import fit_gpd
from evtwidgets.core.inputs.summary import summarize
from evtwidgets.course.figures import published

#: By the name of the published table, what `beside` takes as ours.
Figures = dict[str, Any]


@dataclass(frozen=True)
class Paper:
    """`markets` are the downloads that fit it, and `threshold` its way of setting one."""

    markets: tuple[str, ...]
    end: str
    threshold: dict[str, float]
    figures: Callable[[pd.Series, str, Progress], Figures]
    remark: str


def andreev(returns: pd.Series, market: str, progress: Progress) -> Figures:
    fit, levels = fit_gpd(returns, k=294), published("andreev", "var").columns
    models: dict[str, Any] = {
        "Normal": fit_normal(returns),
        "Historical": fit_historical(returns),
        "GPD": fit,
    }
    fitted = {name: getattr(fit, name) for name in ("threshold", "shape", "shape_se", "scale")}
    return {
        "summary": summarize(-returns).to_series()[published("andreev", "summary").index],
        "gpd": {"k": fit.n_exceedances, **fitted},
        "var": {name: model.var(levels) for name, model in models.items()},
    }


def calderon(returns: pd.Series, market: str, progress: Progress) -> Figures:
    fit, levels = fit_gpd(returns, 1.0), [0.95, 0.99]
    gains = fit_gpd(returns, 1.0, tail="upper")
    return {
        "yearly": _gev_figures(fit_gev(returns, "year")),
        "quarterly": _gev_figures(fit_gev(returns, "quarter")),
        "gpd": {"shape": fit.shape, "scale": fit.scale, "shape_other_tail": gains.shape},
        "risk": {"VaR": fit.var(levels), "ES": fit.es(levels)},
    }


def danielsson(returns: pd.Series, market: str, progress: Progress) -> Figures:
    row, table = {
        "yen-1971": ("JPY/USD 1979-99", "violations_yen"),
        "wti": ("WTI 1983-99", "violations_oil"),
    }.get(market, ("TOPIX 1949-99", "violations_topix"))
    models: list[Any] = ["normal", "garch-normal", "garch-t", BacktestModel("hill", window=1500)]
    result = backtest(returns, models, progress=progress)
    rates = 100 * result.summary()["rate"]
    moments = summarize(returns).to_series()[published("danielsson", "summary").columns]
    return {"summary": {row: moments}, table: {name: rates[name] for name in result.models}}


def _gev_figures(gev: GEVFit) -> dict[str, float]:
    fitted = {name: getattr(gev, name) for name in ("n_blocks", "location", "scale", "shape")}
    record = {"largest": gev.maxima.max(), "record": 100 * gev.record_probability()}
    return {**fitted, **record, "level": gev.return_level(40)}


PAPERS = {
    "andreev": Paper(
        ("rts",),
        "2009-07-01",
        {"k": 294},
        andreev,
        "The paper's 3,447 returns need one day more than its stated end, 30 June 2009.",
    ),
    "calderon": Paper(
        ("lima",),
        "2013-05-31",
        {"threshold": 1.0},
        calderon,
        "The paper starts in 1990, and the bank's series in 2006, so the fits will differ.",
    ),
    "danielsson": Paper(
        ("nikkei", "yen-1971", "wti"),
        "1999-07-30",
        {},
        danielsson,
        "The Nikkei, or a file of yours, stands in for the TOPIX. Yen and oil are other vendors'.",
    ),
}
