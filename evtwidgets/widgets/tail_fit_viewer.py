"""The widget for judging a fitted tail and reading VaR and ES from it."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from typing import Literal, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.description import Chart
from evtwidgets.charts.plots import tail as charts
from evtwidgets.charts.plots.risk import methods_chart, profile_chart
from evtwidgets.charts.wording import Wording, fixed, number, percent, pvalue, span
from evtwidgets.core.arguments import TAILS, Tail
from evtwidgets.core.errors import FitError
from evtwidgets.core.gpd.baselines import fit_normal
from evtwidgets.core.gpd.comparison import baseline_rows, risk_table, tail_rows, warn_if_poor
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.hill import fit_hill
from evtwidgets.core.gpd.readings import profile_curve
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import row
from evtwidgets.widgets.parts.linked import TranslatingWidget
from evtwidgets.widgets.parts.settings import ThresholdSettings
from evtwidgets.widgets.parts.view import Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.traits import Level, Option

_VIEWS = {"tail": "Tail", "qq": "QQ", "pp": "PP and density", "risk": "VaR and ES"}
_PROFILES = {"var": "VaR", "es": "ES", "shape": "shape"}


class _Settings(ThresholdSettings, total=False):
    view: Literal["tail", "qq", "pp", "risk"]
    level: float
    interval: str
    profile_of: Literal["var", "es", "shape"]
    both_tails: bool
    in_percent: bool


class TailFitViewer(TranslatingWidget):
    """The fitted tail beside the data, with VaR and ES by four methods.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, threshold, k, percentile, unit, per_year
        As for `TailAnalysis`. The first four are traits of the widget too.
    view : {"tail", "qq", "pp", "risk"}
        Which pair of plots is shown.
    level : float
        Of VaR and ES.
    interval : str
        A method of `GPDFit.var_interval`.
    profile_of : {"var", "es", "shape"}
        Whose profile likelihood the "risk" view draws.
    both_tails : bool
        Set losses and gains side by side. The other tail gets the same threshold or k, whichever
        was given.
    in_percent : bool
        On filtered data, show sizes in the unit of the returns, through the quantile regression
        at the threshold's own percentile.
    """

    view = tl.Enum(tuple(_VIEWS), default_value="tail")
    level = Level(0.999)
    interval = Option(INTERVALS, "robust")
    profile_of = tl.Enum(tuple(_PROFILES), default_value="var")
    both_tails = tl.Bool(False)

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._profile_menu = make.menu("profile_of", "Profile of", _PROFILES)
        return [
            row(make.tail(), make.number("threshold", "Threshold"), make.level(), make.interval()),
            row(
                make.buttons("view", _VIEWS),
                make.check("both_tails", "Both tails"),
                self._translation_switch(),
                self._profile_menu,
            ),
        ]

    def _describe(self) -> View:
        self._profile_menu.layout.display = None if self.view == "risk" else "none"
        if not self.both_tails:
            return self._describe_tail(self.tail)
        views = [self._describe_tail(tail) for tail in TAILS]
        pairs = zip_longest(*(view.charts for view in views))
        titled = [
            replace(chart, title=f"{tail.capitalize()} tail: {chart.title}")
            for pair in pairs
            for tail, chart in zip(TAILS, pair, strict=True)
            if chart
        ]
        tables = [table for pair in zip(*(v.tables for v in views), strict=True) for table in pair]
        return View(" ".join(view.sentence for view in views), titled, tables)

    def _describe_tail(self, tail: Tail) -> View:
        fit = self._derived.fit(tail)
        words = self._words(fit)
        asked = estimate_of(fit).sample, self.level, self.interval
        baselines = self._memo(f"baselines {tail}", asked, lambda: baseline_rows(*asked))
        risk = risk_table(tail_rows(fit, self.level, self.interval), baselines)
        sentence = ""
        with self._optional():
            fit.var(self.level)  # for its error, where the level lies below the threshold
            sentence = _risk_sentence(risk.T["GPD"], self.level, words)
        tables = [_risk_table(risk, self.level, words), self._parameter_table(fit, words)]
        return View(sentence, self._charts(fit, risk, words), tables)

    def _charts(self, fit: GPDFit, risk: pd.DataFrame, words: Wording) -> list[Chart]:
        if self.view == "qq":
            return charts.quantile_charts(fit, words)
        if self.view == "pp":
            return [charts.probability_chart(fit, words), charts.density_chart(fit, words)]
        if self.view == "risk":
            shown = [methods_chart(risk, self.level, words)]
            with self._optional():
                shown.append(self._profile_chart(fit, words))
            return shown
        hill, normal = None, fit_normal(estimate_of(fit).sample)
        with suppress(FitError):  # the table has said why
            hill = fit_hill(estimate_of(fit).sample, fit.threshold)
        return [charts.survival(fit, hill, normal, words, log) for log in (True, False)]

    def _profile_chart(self, fit: GPDFit, words: Wording) -> Chart:
        name = _PROFILES[self.profile_of]
        values, heights = profile_curve(fit, name, self.level)
        if name == "shape":
            return profile_chart(name, "Shape ξ", values, heights)
        label = words.label(f"{percent(self.level)} {name}")
        return profile_chart(name, label, words.shown(values), heights)

    def _parameter_table(self, fit: GPDFit, words: Wording) -> Table:
        test = self._memo(f"test {fit.tail}", (fit,), fit.goodness_of_fit)
        warn_if_poor(test, fit.tail)
        scale, scale_se = (number(words.slope * value) for value in (fit.scale, fit.scale_se))
        return Table(
            [f"GPD, {fit.tail} tail", "Estimate", "Standard error"],
            [
                ["Shape ξ", fixed(fit.shape, 3), fixed(fit.shape_se, 3)],
                [words.label("Scale σ"), scale, scale_se],
                ["Exceedances k", f"{fit.n_exceedances:,}", ""],
                ["Test of fit", pvalue(test.pvalue), ""],
            ],
        )

    def _code(self, data: str | None) -> list[str]:
        options = {"level": self.level, "interval": self.interval}
        lines = self._fit_code(data)
        for tail in sorted(TAILS, key=self.tail.__ne__) if self.both_tails else [self.tail]:
            name = "" if tail == self.tail else "other_"
            if name:
                arguments = arguments_text(**self._derived.fit_arguments(tail))
                lines.append(f"other_fit = evt.fit_gpd(data, {arguments})")
            where = arguments_text(**self._derived.position.arguments, tail=tail, **options)
            lines += [
                f"{name}risk = evt.compare_methods(data, {where})",
                f"print({name}fit, {name}fit.goodness_of_fit(), {name}risk, sep='\\n')",
                *self._translation_code(self._derived.fit(tail), f"{name}risk.loc['GPD'].dropna()"),
            ]
        return lines


def _risk_sentence(gpd: pd.Series, level: float, words: Wording) -> str:
    sentence = (
        f"A {words.noun} above {words.size(gpd['var'])} is expected {words.one_in(1 - level)}; "
        f"95% interval {words.interval(gpd[['var_low', 'var_high']])}."
    )
    if math.isnan(gpd["es"]):
        return sentence + words.in_price(gpd["var"])
    shortfall = f"Such {words.plural} average {words.size(gpd['es'])} (the ES)."
    return f"{sentence} {shortfall}{words.in_price(gpd['var'])}"


def _risk_table(risk: pd.DataFrame, level: float, words: Wording) -> Table:
    def cells(value: float, low: float, high: float) -> list[str]:
        if math.isnan(value):
            return ["–", "–"]
        return [words.bare(value), span(words.bare(low), words.bare(high))]

    header = [
        words.label(f"{percent(level)} {words.noun}"),
        "VaR",
        "95% interval",
        "ES",
        "95% interval",
    ]
    rows = zip(risk.index, risk.to_numpy(), strict=True)
    return Table(
        header, [[name, *cells(*values[:3]), *cells(*values[3:])] for name, values in rows]
    )
