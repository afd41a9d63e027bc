"""The widget for the block maxima method."""

from functools import partial
from typing import ClassVar, Literal

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts import wording
from evtwidgets.charts.description import Rule
from evtwidgets.charts.plots import maxima as charts
from evtwidgets.charts.plots.risk import profile_chart
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.gev.fit import GEVFit, blocks_of, return_level_profile
from evtwidgets.core.gev.records import record_development
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.data.origin import arguments_text
from evtwidgets.data.reading.extraction import first_few
from evtwidgets.widgets.parts.controls import BLOCK_NAMES, Controls
from evtwidgets.widgets.parts.drawing import optional
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, Tab, Table, View
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.code import price_code
from evtwidgets.widgets.state.naming import tail_words
from evtwidgets.widgets.state.settings import (
    Checked,
    Flag,
    Number,
    Option,
    Panels,
    Zoom,
    block_size,
)
from evtwidgets.widgets.state.task import when_ready

_TABLES = ("parameters", "findings")
_TABS = {
    "maxima": Tab("Maxima", ("maxima", "histogram", *_TABLES)),
    "qq": Tab("QQ", ("qq-gumbel", "qq", *_TABLES)),
    "levels": Tab("Records and return level", ("records", "profile", *_TABLES)),
}


class BlockMaximaViewer(TailWidget):
    """Block maxima with their GEV fit, records and a return level.

    Parameters
    ----------
    data : Series, one-column frame, array, list, GEVFit or TailAnalysis

    Attributes
    ----------
    fit : GEVFit
    """

    _TABS: ClassVar = _TABS

    panels = Panels(*(name for tab in _TABS.values() for name in tab.panels[:2]), *_TABLES)
    zoom: Zoom = Zoom()
    block: Checked[str | int, str | int] = Checked(
        "year",
        block_size,
        "A length, or 'year', 'half', 'quarter' or 'month'. For undated data a calendar name "
        "means that share of `per_year` observations.",
        "Block",
    )
    drop_partial: Flag = Flag(False, "Leave out partial blocks.", "Drop partial blocks")
    years: Number = Number(
        40.0, "The return period; in blocks for undated data with no `per_year`.", above=0, max=1e9
    )
    view: Option[Literal["maxima", "qq", "levels"]] = Option(_TABS, "maxima", "The tab on show.")

    @property
    def fit(self) -> GEVFit:
        """The GEV fitted at the current settings."""
        return when_ready(lambda: block_fit(self._choices, self.block, self.drop_partial))

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        years = make("years", self._has_level)
        make.on_sync(lambda: setattr(years, "description", f"Once in ({self._drawn() or 'year'}s)"))
        return [
            make.buttons("tail"),
            make.menu("block", BLOCK_NAMES, "{} values".format),
            years,
            make.only(make.year(), self._needs_year),
            make("drop_partial"),
        ]

    def _has_level(self) -> bool:
        return self._has("maxima", "profile")

    def _needs_year(self) -> bool:
        """Calendar blocks are a share of the year, however many values they hold."""
        return not isinstance(block_options(self._choices, self.block, False)["block"], str)

    def _describe(self) -> View:
        fit = block_fit(self._choices, self.block, self.drop_partial)
        sample, words = self._choices.sample(), tail_words(self._choices, self.tail)
        time = "year" if blocks_of(fit).per_year else "block"
        low, high = fit.shape_interval()
        sentence = (
            f"{fit.n_blocks} block maxima of {words.plural} give shape {fixed(fit.shape)}, 95% "
            f"interval {wording.span(fixed(low), fixed(high))}."
        )
        rule, name = None, f"{self.years:g}-{time} level"
        panels: PanelMakers = {
            "maxima": lambda: charts.maxima_over_time(fit, sample.labels, rule, words),
            "histogram": partial(charts.maxima_histogram, fit, words),
            "qq-gumbel": lambda: charts.maxima_quantiles(self._gumbel(), words),
            "qq": partial(charts.maxima_quantiles, fit, words),
            "records": lambda: charts.records_chart(self._records(sample), sample.sizes, words),
            "parameters": partial(_parameter_table, fit, words),
            "findings": partial(_findings_table, fit, words),
        }
        with optional():
            if self._has_level():
                level = fit.return_level(self.years)
                rule = Rule(name, level, vertical=False, color="red")
                panels["profile"] = lambda: profile_chart(
                    name, words.label(name), *return_level_profile(fit, self.years)
                )
                sentence += (
                    f" A {words.noun} above {words.size(level)} is expected once in "
                    f"{wording.years(self.years).replace('year', time)}; 95% interval "
                    f"{words.interval(fit.return_level_interval(self.years))}."
                    f"{words.in_price(level)}"
                )
        if len(kept := blocks_of(fit).table.query("partial").index):
            sentence += f" Partial blocks are kept: {first_few(kept)}."
        if self.panels == ("records",):
            last = self._records(sample).iloc[-1]
            sentence = (
                f"Of {sample.n:,} {words.step}s, {last['count']} set a record. If all were alike "
                f"we would expect {fixed(last['expected'], 1)}, and from {last['low']} to "
                f"{last['high']} in 95% of samples."
            )
        elif self._needs_year():
            sentence += f" For the blocks, {wording.year_of(self._choices.clock)}."
        numbers: NumberMakers = {"block-maxima": partial(_numbers, fit, words)}
        return View(sentence, panels, numbers, result=time, times=self._choices.data.index)

    def _gumbel(self) -> GEVFit:
        return block_fit(self._choices, self.block, self.drop_partial, "gumbel")

    def _records(self, sample: TailSample) -> pd.DataFrame:
        return self._memo(record_development, sample)

    def _code(self, data: str | None) -> list[str]:
        options = block_options(self._choices, self.block, self.drop_partial)
        records = f"print(evt.record_development(data, tail={self.tail!r}).tail(1))"
        return [
            *self._choices.code(data),
            f"gev = evt.fit_gev(data, {arguments_text(**options)})",
            "print(gev, gev.shape_interval(), gev.location_se, gev.scale_se, gev.shape_se)",
            "print(gev.gumbel_test(), gev.maxima.max(), gev.record_probability())",
            f"level = gev.return_level({self.years!r})",
            f"print(level, gev.return_level_interval({self.years!r}))",
            *price_code(tail_words(self._choices, self.tail), "level"),
            *([records] if self.panels == ("records",) else []),
        ]


def _numbers(fit: GEVFit, words: Wording) -> pd.DataFrame:
    names = {"when": "When", "maximum": words.label("Maximum"), "n": "Values", "partial": "Partial"}
    table = blocks_of(fit).table[list(names)]
    return table.rename(columns=names).rename_axis("Block").reset_index()


def _parameter_table(fit: GEVFit, words: Wording) -> Table:
    parameters = [
        [words.label("Location μ"), number(fit.location), number(fit.location_se, 2)],
        [words.label("Scale σ"), number(fit.scale), number(fit.scale_se, 2)],
        ["Shape ξ", fixed(fit.shape, 3), fixed(fit.shape_se, 3)],
    ]
    return Table([f"GEV, {fit.tail} tail", "Estimate", "Standard error"], parameters)


def _findings_table(fit: GEVFit, words: Wording) -> Table:
    findings = [
        ["Test of Gumbel (ξ = 0)", pvalue(fit.gumbel_test().pvalue)],
        ["Record so far", words.size(fit.maxima.max())],
        ["Chance that the next block beats it", f"{number(100 * fit.record_probability())}%"],
    ]
    return Table(["Findings", ""], findings)
