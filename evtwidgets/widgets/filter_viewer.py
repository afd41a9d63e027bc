"""The widget for filtering out volatility."""

from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.description import Chart
from evtwidgets.charts.plots import filter as charts
from evtwidgets.charts.plots.series import returns_chart
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.arguments import Progress
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.units import STANDARD_DEVIATIONS
from evtwidgets.core.volatility.dependence import autocorrelations, dependence_tests
from evtwidgets.core.volatility.garch import DISTS, MODELS, STARTS, fit_garch, orders
from evtwidgets.core.volatility.order_search import search_arma
from evtwidgets.core.volatility.result import GarchFit, call_of, fitted_returns
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.settings import DataSettings, ZoomSettings
from evtwidgets.widgets.parts.view import NumberMakers, Page, PanelMakers, Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.hub import Feed
from evtwidgets.widgets.state.memo import Pending
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.traits import Checked, Panels, Zoom

_MODELS = dict(zip(MODELS, ("GARCH", "EGARCH", "FIGARCH", "RiskMetrics"), strict=True))
_DISTS = dict(zip(DISTS, ("Normal", "Student-t", "Skewed t"), strict=True))
_OPTIONS = ("arma", "asymmetric", "dist", "model", "start")
_QUESTIONS = {
    "Ljung-Box (20)": ("Direction predictable? (Ljung-Box)", "autocorrelation"),
    "Ljung-Box of squares (20)": ("Size predictable? (same, of squares)", "volatility clustering"),
    "ARCH-LM (10)": ("Size predictable? (ARCH-LM)", "volatility clustering"),
    "Jarque-Bera": ("Non-normal? (Jarque-Bera)", ""),
}


_PRINTING = [
    "print(garch.params, garch.std_errors, garch.robust_std_errors, garch.bic, sep='\\n')",
    "print(garch.next_volatility, data.std())",
    "print(evt.dependence_tests(data), garch.diagnostics(), sep='\\n')",
]


class _Settings(DataSettings, ZoomSettings, total=False):
    arma: tuple[int, int]
    asymmetric: bool
    dist: str
    model: str
    start: str
    filtered: bool
    search: bool


class FilterViewer(DataWidget):
    """A volatility model, its residuals, and whether they look independent.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    arma, asymmetric, dist, model, start
        As for `fit_garch`.
    filtered : bool
        Feed the standardized residuals to the analysis, and so to every linked tail widget.
    search : bool
        Also rank the 25 ARMA orders from (1,1) to (5,5) by the Schwarz criterion.
    unit : str, optional

    Attributes
    ----------
    fit : GarchFit
        Reading it waits for the fit.
    """

    _PAGES: ClassVar = {
        "filter": Page("Filter", ("volatility", "residuals", "tests", "ranking")),
        "memory": Page(
            "Memory", ("autocorrelation", "autocorrelation-squares", "tests", "ranking")
        ),
        "model": Page("Parameters", ("parameters", "ranking")),
    }

    panels = Panels(
        *("volatility", "residuals", "autocorrelation", "autocorrelation-squares"),
        *("tests", "parameters", "ranking"),
    )
    zoom = Zoom()
    arma = Checked[tuple[int, int], tuple[int, int]]((0, 0), orders)
    asymmetric = tl.Bool(False)
    dist = tl.Enum(DISTS, default_value="normal")
    model = tl.Enum(MODELS, default_value="garch")
    start = tl.Enum(STARTS, default_value="backcast")
    filtered = tl.Bool(False)
    search = tl.Bool(False)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        given = data.garch if isinstance(data, TailAnalysis) else data
        own = {**call_of(given).options, "filtered": True} if isinstance(given, GarchFit) else {}
        self._is_feeding = isinstance(given, GarchFit)
        super().__init__(data, **{**own, **settings})

    @property
    def fit(self) -> GarchFit:
        """The fitted model. Reading it waits for the fit."""
        self._view()
        return self._fit

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._fitting = self._add_task("Fitting the model", patience=0.3)
        self._searching = self._add_task("Ranking 25 ARMA orders")
        common = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (1, 2), (2, 1), (2, 2)]
        name = "ARMA({0[0]},{0[1]})".format
        means = {pair: name(pair) if any(pair) else "Constant" for pair in common}
        feeding = make.check("filtered", "Feed the residuals to the tail widgets")
        return [
            make.menu("arma", "Mean", means, name),
            make.menu("model", "Volatility", _MODELS),
            make.menu("dist", "Innovations", _DISTS),
            make.check("asymmetric", "Asymmetric"),
            make.only(feeding, lambda: self.panels is None),
            make.only(make.check("search", "Rank the ARMA orders"), lambda: self.panels is None),
        ]

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OPTIONS}

    def _describe(self) -> View:
        returns, options = self._derived.raw, self._options()

        def work(progress: Progress) -> tuple[GarchFit, pd.DataFrame, pd.DataFrame]:
            fit = fit_garch(returns, **options, progress=progress)
            return fit, dependence_tests(returns), fit.diagnostics()

        try:
            self._fit, before, after = self._fitting.result((returns, options), work)
        except (Pending, EvtError) as obstacle:
            self._deliver(obstacle)
            raise
        self._deliver(self._fit)
        fit, words = self._fit, raw_words(self._derived)
        residuals, ranking = (
            Wording("residual", STANDARD_DEVIATIONS, words.step),
            self._ranking(returns),
        )
        parameters = _parameter_table(fit)

        def memory(which: int) -> Chart:
            return self._memo("memory", (fit,), lambda: _memory_charts(fit))[which]

        panels: PanelMakers = {
            "volatility": partial(charts.volatility_chart, fit, words),
            "residuals": lambda: returns_chart(
                fit.standardized, residuals, "Standardized residuals"
            ),
            "autocorrelation": partial(memory, 0),
            "autocorrelation-squares": partial(memory, 1),
            "tests": partial(_test_table, before, after),
            "parameters": lambda: parameters,
            "ranking": lambda: ranking,
        }
        numbers: NumberMakers = {"filter": partial(_daily_numbers, fit, words)}
        return View(_sentence(fit, after, words), panels, numbers)

    def _deliver(self, fit: GarchFit | Exception) -> None:
        """Give the analysis the residuals, or have it wait rather than go on with old ones."""
        analysis, was_feeding, self._is_feeding = self._analysis, self._is_feeding, self.filtered
        if self.filtered and isinstance(fit, Exception):
            self._set_feeding(fit)
            return
        if self.filtered or was_feeding:
            analysis.garch = fit if self.filtered and isinstance(fit, GarchFit) else None
        self._set_feeding(None)

    def _analysis_changed(self, change: str) -> None:
        garch = self._analysis.garch
        if change == "garch" and garch is None and self._is_feeding:
            self.filtered = False
        elif change == "garch" and garch is not None and call_of(garch).options != self._options():
            with self.hold_trait_notifications():  # someone else's filter: show that model
                for name, value in {**call_of(garch).options, "filtered": True}.items():
                    setattr(self, name, value)
        elif change in ("data", "awaiting data", "unit"):
            self._refresh()

    def _make_feed(self) -> Feed:
        return Feed("garch", "volatility filter", self._wait)

    def _works_unseen(self) -> bool:
        return self.filtered or self._is_feeding

    def _ranking(self, returns: pd.Series) -> list[Table]:
        if not self._wants_ranking():
            return []
        options = self._search_options()
        with suppress(Pending), self._optional():
            table = self._searching.result(
                (returns, options), lambda report: search_arma(returns, **options, progress=report)
            )
            behind = (table["bic"] - table["bic"].iloc[0]).head(5)
            rows = [[f"ARMA({p},{q})", fixed(gap, 1)] for (p, q), gap in behind.items()]
            return [Table(["Best of 25, with GARCH", "BIC above the best"], rows)]
        return []

    def _wants_ranking(self) -> bool:
        return self.search if self.panels is None else "ranking" in self.panels

    def _search_options(self) -> dict[str, Any]:
        dist = "normal" if self.dist == "normal" else "t"
        return {"asymmetric": self.asymmetric, "dist": dist, "start": self.start}

    def _code(self, data: str | None) -> list[str]:
        lines = [*self._derived.raw_code(data), garch_code(self._fit)]
        if self._wants_ranking():
            lines.append(f"ranking = evt.search_arma(data, **{self._search_options()!r})")
            lines.append("print(ranking['bic'].head() - ranking['bic'].min())")
        return [*lines, *_PRINTING]


def _memory_charts(fit: GarchFit) -> list[Chart]:
    before, after = map(autocorrelations, (call_of(fit).series, fit.standardized))
    return charts.autocorrelation_charts(before, after)


def _daily_numbers(fit: GarchFit, words: Wording) -> pd.DataFrame:
    columns = {words.label(): fitted_returns(fit), words.label("Volatility"): fit.volatility}
    return by_time(columns | {"Standardized residual": fit.standardized}, fit.volatility.index)


def _sentence(fit: GarchFit, tests: pd.DataFrame, words: Wording) -> str:
    rejected = tests.index[tests["pvalue"] < 0.05]
    left = dict.fromkeys(
        what for test, (_, what) in _QUESTIONS.items() if what and test in rejected
    )
    independence = f"still show {' and '.join(left)}" if left else "look independent"
    normality = "are not normal" if "Jarque-Bera" in rejected else "look normal"
    return (
        f"{fit.name}: the next {words.step}'s volatility is {words.size(fit.next_volatility)}, "
        f"against {words.size(call_of(fit).returns.std())} over the whole sample. The residuals "
        f"{independence}, and {normality}."
    )


def _test_table(before: pd.DataFrame, after: pd.DataFrame) -> Table:
    def answer(tests: pd.DataFrame, name: str) -> str:
        if name not in tests.index:
            return "–"
        p = tests["pvalue"][name]
        return f"{'Yes' if p < 0.05 else 'No sign'} ({pvalue(p)})"

    rows = [
        [ask, answer(before, name), answer(after, name)] for name, (ask, _) in _QUESTIONS.items()
    ]
    return Table(["Test", "Returns", "Residuals"], rows)


def _parameter_table(fit: GarchFit) -> Table:
    errors, robust = fit.std_errors, fit.robust_std_errors
    rows = [
        [name, number(value, 4), number(errors[name], 2), number(robust[name], 2)]
        for name, value in zip(fit.params.index, fit.params, strict=True)
    ]
    return Table(
        ["Parameter", "Estimate", "Standard error", "Robust"],
        [*rows, ["BIC", fixed(fit.bic, 1), "", ""]],
    )
