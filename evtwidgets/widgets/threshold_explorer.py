"""The widget for choosing a threshold."""

from contextlib import suppress
from functools import partial
from typing import Any, ClassVar, Literal, Unpack

import ipywidgets as ipw
import numpy as np
import pandas as pd
import traitlets as tl

from evtwidgets.charts.description import Chart
from evtwidgets.charts.plots import threshold as charts
from evtwidgets.charts.plots.rules import criterion_chart, rule_color
from evtwidgets.charts.wording import Wording, fixed, percent, span
from evtwidgets.core.arguments import Progress, part_of
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.hill import fit_hill
from evtwidgets.core.gpd.tail_fit import estimate_of
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.core.thresholds.choice import ThresholdChoice, select_threshold
from evtwidgets.core.thresholds.rules import RULES
from evtwidgets.core.thresholds.scan import scan_thresholds
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import button, row
from evtwidgets.widgets.parts.linked import ThresholdWidget
from evtwidgets.widgets.parts.settings import ThresholdSettings, ZoomSettings
from evtwidgets.widgets.parts.view import Page, PanelMakers, View
from evtwidgets.widgets.state.memo import Outcome, Pending
from evtwidgets.widgets.state.naming import tail_words
from evtwidgets.widgets.state.traits import Level, Option, Panels, Zoom

_CURVES = {name.replace("_", "-"): name for name in charts.CURVES}


class _Settings(ThresholdSettings, ZoomSettings, total=False):
    level: float
    against: Literal["threshold", "k"]
    show_rules: bool
    rule: str | None


class ThresholdExplorer(ThresholdWidget):
    """Diagnostic plots with one threshold to drag through all of them.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, threshold, k, percentile, unit, per_year
        As for `TailAnalysis`. The first four are traits of the widget too.
    level : float
        Of the VaR that is plotted against the threshold.
    against : {"threshold", "k"}
        What the horizontal axes show.
    show_rules : bool
        Mark the choice of each rule of `select_threshold`.
    rule : str, optional
        Setting it jumps to that rule's choice and shows the curve behind it.

    Attributes
    ----------
    fit : GPDFit
    """

    _PAGES: ClassVar = {
        "choose": Page("Choose", ("mean-excess", "shape", "hill", "rule")),
        "check": Page("Check", ("modified-scale", "var", "exceedances", "rule")),
    }

    panels = Panels("mean-excess", "shape", "hill", "modified-scale", "var", "exceedances", "rule")
    zoom = Zoom()
    level = Level(0.999)
    against = tl.Enum(("threshold", "k"), default_value="threshold")
    show_rules = tl.Bool(True)
    rule = Option[str | None](RULES, None)

    def __init__(self, data: Data, **settings: Unpack[_Settings]) -> None:
        self._jump_is_due = settings.get("rule") is not None
        super().__init__(data, **settings)
        if self._jump_is_due:
            self._wait()

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._range: tuple[float, ...] = (0.0, 1.0)
        against = make.menu("against", "Plot against", {"threshold": "Threshold", "k": "k"})
        self._rules_task = self._add_task("Running the threshold rules")
        self._rule_buttons = {
            method: button(rule.title, partial(self._clicked, method)).add_class(
                f"evt-{rule_color(method)}"
            )
            for method, rule in RULES.items()
        }
        rules = row(*self._rule_buttons.values()).add_class("evt-rules")
        has_ticks = partial(self._has, "mean-excess", "shape", "hill")
        return [
            make.tail(),
            make.range_slider("threshold", "Threshold", lambda: (self._range[0], self._range[1])),
            make.number("threshold", "u"),
            make.count("k", "k"),
            make.number("percentile", "Percentile"),
            make.only(make.level(), lambda: self._has("var")),
            make.only(against, lambda: self._has(*_CURVES)),
            make.only(make.check("show_rules", "Mark the rules"), lambda: self.panels is None),
            make.only(
                make.if_chosen("rule", rules),
                lambda: self._wants_rules() or (self.show_rules and has_ticks()),
            ),
        ]

    def _wants_rules(self) -> bool:
        is_asked_for = self.panels is not None and "rule" in self.panels
        return is_asked_for or self.rule is not None

    def _describe(self) -> View:
        sample, words = self._derived.sample(), tail_words(self._derived, self.tail)
        choices = self._choices(sample)
        scan = self._memo(
            "scan", (sample, self.level), lambda: scan_thresholds(sample, level=self.level)
        )
        self._range = self._memo("range", (scan,), lambda: tuple(scan["threshold"].iloc[[0, -1]]))
        fit, sentence = None, ""
        with self._optional():
            fit = self._derived.fit()
            sentence = self._sentence(fit, words)
            if self._has("var"):
                sentence += f" The {percent(self.level)} VaR is {words.size(fit.var(self.level))}."
        ticks = tuple(choices.values()) if self.show_rules or self.rule else ()
        shown = (
            scan,
            words,
            self.level,
            self.against,
            charts.band_reach(scan, self.threshold),
            ticks,
        )

        def curve(column: str) -> Chart:
            chart = self._memo(column, shown, lambda: charts.diagnostic(column, *shown))
            return charts.with_threshold(
                chart, column, self.against, getattr(self, self.against), fit
            )

        panels: PanelMakers = {name: partial(curve, column) for name, column in _CURVES.items()}
        panels["exceedances"] = partial(charts.exceedances_over_time, sample, self.threshold, words)
        if self.rule in choices:
            panels["rule"] = partial(criterion_chart, choices[self.rule], self.k)
        return View(
            sentence, panels, {"thresholds": partial(_scan_numbers, scan, words, self.level)}
        )

    def _sentence(self, fit: GPDFit, words: Wording) -> str:
        """Speak only of the estimates whose plots are there."""
        found = (
            f"{fit.n_exceedances:,} {words.plural} above {words.size(fit.threshold)} "
            f"({fit.exceedance_rate:.1%} of {words.step}s, {fit.tail} tail)"
        )
        if self._has("shape", "modified-scale", "var", "rule"):
            return f"{found} give {_shape_with_verdict(fit)}."
        if self._has("hill"):
            hill = fit_hill(estimate_of(fit).sample, fit.threshold)
            ends = span(*map(fixed, hill.shape_interval()))
            return f"{found} give Hill's estimate {fixed(hill.shape)}, 95% interval {ends}."
        return f"{found} pass it by {words.size(estimate_of(fit).excesses.mean())} on average."

    def _choices(self, sample: TailSample) -> dict[str, ThresholdChoice]:
        """Return the rules' choices if they are ready, and make a jump that is due."""
        outcomes: dict[str, Outcome[ThresholdChoice]] = {}
        if self._wants_rules() or (self.show_rules and self._has("mean-excess", "shape", "hill")):
            with suppress(Pending):
                outcomes = self._rules_task.result((sample,), partial(_run_rules, sample))
        choices = {method: found.value for method, found in outcomes.items() if found.value}
        if self.rule in outcomes:
            is_due, self._jump_is_due = self._jump_is_due, False
            with self._optional():
                choice = outcomes[self.rule].replay()
                if is_due:
                    self._analysis.k = choice.k
        for method, made in self._rule_buttons.items():
            found = choices.get(method)
            _label_rule(
                made, method, found, method == self.rule and found is not None and found.k == self.k
            )
        return choices

    def _setting_changed(self, change: Any) -> None:
        is_from_python = change.name == "rule" and not self._jump_is_due
        self._jump_is_due |= is_from_python and change.new is not None
        super()._setting_changed(change)
        if is_from_python and self._jump_is_due:
            self._wait()

    def _clicked(self, method: str) -> None:
        self._jump_is_due = True
        if self.rule == method:
            self._refresh()
        self.rule = method

    def _dragged(self, handle: str, value: Any) -> None:
        if handle == "k":
            super()._dragged("k", round(value))
        else:
            super()._dragged(
                "threshold", float(f"{np.clip(value, self._range[0], self._range[1]):.3g}")
            )

    def _code(self, data: str | None) -> list[str]:
        rule = arguments_text(self.rule, tail=self.tail)
        return [
            *self._fit_code(data),
            f"scan = evt.scan_thresholds(data, tail={self.tail!r}, level={self.level!r})",
            *([f"choice = evt.select_threshold(data, {rule})"] if self.rule else []),
            "print(fit, fit.exceedance_rate, fit.shape_interval())",
            *(
                [f"print(fit.var({self.level!r}))"]
                if self._has("var") and not self._problems
                else []
            ),
            *(self._partial_code() if self.panels is not None else []),
        ]

    def _partial_code(self) -> list[str]:
        return [
            f"hill = evt.fit_hill(data, fit.threshold, tail={self.tail!r})",
            "print(hill, hill.shape_interval(), fit.exceedances.mean() - fit.threshold)",
        ]


def _run_rules(sample: TailSample, progress: Progress) -> dict[str, Outcome[ThresholdChoice]]:
    return {
        method: Outcome.of(
            partial(select_threshold, sample, method, progress=part_of(progress, i, len(RULES)))
        )
        for i, method in enumerate(RULES)
    }


def _label_rule(
    made: ipw.Button, method: str, choice: ThresholdChoice | None, is_shown: bool
) -> None:
    answer = "" if choice is None else f": k = {choice.k:,}{'' if choice.reliable else ' ⚠'}"
    made.description = RULES[method].title + answer
    doubts = "; ".join(choice.doubts) if choice else ""
    made.tooltip = f"In doubt: {doubts}" if doubts else "Jump to this rule's choice"
    (made.add_class if is_shown else made.remove_class)("evt-chosen")


def _shape_with_verdict(fit: GPDFit) -> str:
    low, high = fit.shape_interval()
    verdict = (
        "a heavy tail" if low > 0 else "a tail with an end" if high < 0 else "maybe exponential"
    )
    ends = (fixed(end, 3 if abs(end) < 0.005 else 2) for end in (low, high))  # the sign decides
    return f"shape {fixed(fit.shape)}, 95% interval {span(*ends)}: {verdict}"


def _scan_numbers(scan: pd.DataFrame, words: Wording, level: float) -> pd.DataFrame:
    names = {"threshold": words.label("Threshold"), "k": "Exceedances"}
    titles = ["Mean excess", "GPD shape", "Hill shape", "Modified scale", f"{percent(level)} VaR"]
    for column, title in zip(charts.CURVES, titles, strict=True):
        names[column] = title if "shape" in title else words.label(title)
        names |= {f"{column}_low": f"{title}, 95% from", f"{column}_high": f"{title}, 95% to"}
    return scan[list(names)].rename(columns=names)
