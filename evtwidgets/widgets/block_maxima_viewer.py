"""The widget for the block maxima method."""

from functools import partial
from typing import ClassVar, Literal, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts import wording
from evtwidgets.charts.description import Rule
from evtwidgets.charts.plots import maxima as charts
from evtwidgets.charts.plots.risk import profile_chart
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.gev.fit import GEVFit, blocks_of, return_level_profile
from evtwidgets.core.gev.records import record_development
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.sample import TailSample
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.settings import TailSettings, ZoomSettings
from evtwidgets.widgets.parts.view import Page, PanelMakers, Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.code import price_code
from evtwidgets.widgets.state.naming import tail_words
from evtwidgets.widgets.state.traits import BlockSize, Number, Panels, Zoom

_TABLES = ("parameters", "findings")
_PAGES = {
    "maxima": Page("Maxima", ("maxima", "histogram", *_TABLES)),
    "qq": Page("QQ", ("qq-gumbel", "qq", *_TABLES)),
    "levels": Page("Records and return level", ("records", "profile", *_TABLES)),
}


class _Settings(TailSettings, ZoomSettings, total=False):
    block: str | int
    drop_partial: bool
    years: float
    view: Literal["maxima", "qq", "levels"]


class BlockMaximaViewer(TailWidget):
    """Block maxima with their GEV fit, records and a return level.

    Parameters
    ----------
    data : Series, one-column frame, array, list or TailAnalysis
    tail, unit, per_year
        As for `TailAnalysis`. `tail` is a trait of the widget too.
    block : {"year", "half", "quarter", "month"} or int
        For undated data a calendar name means that share of `per_year` observations.
    drop_partial : bool
    years : float
        The return period; in blocks for undated data with no `per_year`.
    view : {"maxima", "qq", "levels"}

    Attributes
    ----------
    fit : GEVFit
    """

    _PAGES: ClassVar = _PAGES

    panels = Panels(*(name for page in _PAGES.values() for name in page.panels[:2]), *_TABLES)
    zoom = Zoom()
    block = BlockSize[str | int]("year")
    drop_partial = tl.Bool(False)
    years = Number(40.0, above=0, max=1e9)
    view = tl.Enum(tuple(_PAGES), default_value="maxima")

    def __init__(self, data: Data | TailAnalysis, **settings: Unpack[_Settings]) -> None:
        super().__init__(data, **settings)

    @property
    def fit(self) -> GEVFit:
        """The GEV fitted at the current settings."""
        self._wait()
        return block_fit(self._derived, self.block, self.drop_partial)

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        block = make.menu("block", "Block", BLOCK_NAMES, "{} values".format)
        self._years_box = make.number("years", "Once in (years)")
        return [
            make.tail(),
            block,
            make.only(self._years_box, self._has_level),
            make.only(make.year(), self._needs_year),
            make.check("drop_partial", "Drop partial blocks"),
        ]

    def _has_level(self) -> bool:
        return self._has("maxima", "profile")

    def _needs_year(self) -> bool:
        """Calendar blocks are a share of the year, however many values they hold."""
        return not isinstance(block_options(self._derived, self.block, False)["block"], str)

    def _describe(self) -> View:
        fit = block_fit(self._derived, self.block, self.drop_partial)
        sample, words = self._derived.sample(), tail_words(self._derived, self.tail)
        time = "year" if blocks_of(fit).per_year else "block"
        self._years_box.description = f"Once in ({time}s)"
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
        with self._optional():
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
        if self.panels == ("records",):
            last = self._records(sample).iloc[-1]
            sentence = (
                f"Of {sample.n:,} {words.step}s, {last['count']} set a record. If all were alike "
                f"we would expect {fixed(last['expected'], 1)}, and from {last['low']} to "
                f"{last['high']} in 95% of samples."
            )
        elif self._needs_year():
            sentence += f" For the blocks, {wording.year_of(self._derived.clock)}."
        return View(sentence, panels, {"block-maxima": partial(_numbers, fit, words)})

    def _gumbel(self) -> GEVFit:
        return block_fit(self._derived, self.block, self.drop_partial, "gumbel")

    def _records(self, sample: TailSample) -> pd.DataFrame:
        return self._memo("records", (sample,), lambda: record_development(sample))

    def _code(self, data: str | None) -> list[str]:
        options = block_options(self._derived, self.block, self.drop_partial)
        records = f"print(evt.record_development(data, tail={self.tail!r}).tail(1))"
        return [
            *self._derived.code(data),
            f"gev = evt.fit_gev(data, {arguments_text(**options)})",
            "print(gev, gev.shape_interval(), gev.location_se, gev.scale_se, gev.shape_se)",
            "print(gev.gumbel_test(), gev.maxima.max(), gev.record_probability())",
            f"level = gev.return_level({self.years!r})",
            f"print(level, gev.return_level_interval({self.years!r}))",
            *price_code(tail_words(self._derived, self.tail), "level"),
            *[records] * (self.panels == ("records",)),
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
