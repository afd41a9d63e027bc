"""The widget for filtering out volatility."""

from functools import partial
from typing import Any, ClassVar

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.description import Chart
from evtwidgets.charts.plots import filter as charts
from evtwidgets.charts.plots.series import returns_chart
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.arguments import Progress
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.units import STANDARD_DEVIATIONS
from evtwidgets.core.volatility.dependence import autocorrelations, dependence_tests
from evtwidgets.core.volatility.garch import DISTS, MODELS, STARTS, fit_garch, orders
from evtwidgets.core.volatility.order_search import search_arma
from evtwidgets.core.volatility.result import GarchFit, call_of, fitted_returns
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.drawing import optional
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, Tab, Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.settings import Checked, Flag, Option, Panels, Zoom
from evtwidgets.widgets.state.store import Member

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


class FilterViewer(DataWidget):
    """A volatility model, its residuals, and whether they look independent.

    Parameters
    ----------
    data : Series, one-column frame, array, list, GarchFit or TailAnalysis

    Attributes
    ----------
    fit : GarchFit
        Reading it waits for the fit.
    """

    _TABS: ClassVar = {
        "filter": Tab("Filter", ("volatility", "residuals", "tests", "ranking")),
        "memory": Tab("Memory", ("autocorrelation", "autocorrelation-squares", "tests", "ranking")),
        "model": Tab("Parameters", ("parameters", "ranking")),
    }

    panels = Panels(
        *("volatility", "residuals", "autocorrelation", "autocorrelation-squares"),
        *("tests", "parameters", "ranking"),
    )
    zoom: Zoom = Zoom()
    arma: Checked[tuple[int, int], tuple[int, int]] = Checked(
        (0, 0), orders, "The orders of the mean.", "Mean"
    )
    asymmetric: Flag = Flag(False, "Let falls raise the volatility more than rises.", "Asymmetric")
    dist: Option[str] = Option(_DISTS, "normal", "The law of the innovations.", "Innovations")
    model: Option[str] = Option(_MODELS, "garch", "The model of the volatility.", "Volatility")
    start: Option[str] = Option(STARTS, "backcast", "As for `fit_garch`.")
    filtered: Flag = Flag(
        False,
        "Feed the standardized residuals to the analysis, and so to every linked tail widget.",
        "Feed the residuals to the tail widgets",
    )
    search: Flag = Flag(
        False,
        "Also rank the 25 ARMA orders from (1,1) to (5,5) by the Schwarz criterion.",
        "Rank the ARMA orders",
    )

    @property
    def fit(self) -> GarchFit:
        """The fitted model. Reading it waits for the fit."""
        return self._view().result

    def _initialize(self, data: Data | TailAnalysis, **settings: Any) -> None:
        given = data.garch if isinstance(data, TailAnalysis) else data
        own = {**call_of(given).options, "filtered": True} if isinstance(given, GarchFit) else {}
        self._is_feeding = bool(own)
        super()._initialize(data, **own | settings)

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        common = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (1, 2), (2, 1), (2, 2)]
        name = "ARMA({0[0]},{0[1]})".format
        means = {pair: name(pair) if any(pair) else "Constant" for pair in common}
        return [
            make.menu("arma", means, name),
            *map(make, ("model", "dist", "asymmetric")),
            make("filtered", lambda: self.panels is None),
            make("search", lambda: self.panels is None),
        ]

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OPTIONS}

    def _fitted(self) -> tuple[GarchFit, pd.DataFrame, pd.DataFrame]:
        return self._slow("Fitting the model", _fit_and_test, self._choices.raw, self._options())

    def _reads(self, key: str) -> bool:
        return key in ("data", "unit")

    def _describe(self) -> View:
        fit, before, after = self._fitted()
        words, ranking = raw_words(self._choices), self._ranking(self._choices.data)
        residuals = Wording("residual", STANDARD_DEVIATIONS, words.step)
        parameters = _parameter_table(fit)

        def memory(which: int) -> Chart:
            return self._memo(_memory_charts, fit)[which]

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
        sentence = _sentence(fit, after, words)
        return View(sentence, panels, numbers, result=fit, times=self._choices.data.index)

    def _joined(self) -> None:
        self._feed()

    def _adjust(self, source: Member, names: set[str]) -> None:
        garch = self._choices.garch
        if source is not self and "garch" in names:  # show the filter that someone else chose
            if garch is None:
                self.filtered = False
            elif call_of(garch).options != self._options():
                self._store.assign(self, **call_of(garch).options, filtered=True)
        elif "data" in names or (source is self and names & {*_OPTIONS, "filtered"}):
            self._feed()

    def _feed(self) -> None:
        """Have the analysis wait for this model's residuals, rather than go on with others."""
        garch, was_feeding, self._is_feeding = self._choices.garch, self._is_feeding, self.filtered
        self._store.stop_expecting("garch", self)
        if self.filtered:
            self._store.keep(self, "filter")
        if self.filtered and (garch is None or call_of(garch).options != self._options()):
            self._store.expect("garch", self, self._deliver)
        elif was_feeding and not self.filtered:
            self._store.choose(self, "garch", None)

    def _deliver(self) -> None:
        self._store.choose(self, "garch", self._fitted()[0])

    def _ranking(self, returns: pd.Series) -> list[Table]:
        if not self._wants_ranking():
            return []
        with optional():
            options = self._search_options()
            table = self._slow(
                "Ranking 25 ARMA orders", search_arma, returns, patience=0, **options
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
        lines = [*self._choices.raw_code(data), garch_code(self.fit)]
        if self._wants_ranking():
            lines.append(f"ranking = evt.search_arma(data, **{self._search_options()!r})")
            lines.append("print(ranking['bic'].head() - ranking['bic'].min())")
        return [*lines, *_PRINTING]


def _fit_and_test(
    returns: pd.Series, options: dict[str, Any], progress: Progress
) -> tuple[GarchFit, pd.DataFrame, pd.DataFrame]:
    """Return the fit, and the tests of dependence before and after the filter."""
    fit = fit_garch(returns, **options, progress=progress)
    return fit, dependence_tests(returns), fit.diagnostics()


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
