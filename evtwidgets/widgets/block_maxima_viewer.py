"""The widget for the block maxima method."""

from typing import Literal, Unpack

import ipywidgets as ipw
import traitlets as tl

from evtwidgets.charts import wording
from evtwidgets.charts.description import Chart, Rule
from evtwidgets.charts.plots import maxima as charts
from evtwidgets.charts.plots.risk import profile_chart
from evtwidgets.charts.wording import Wording, fixed, number, pvalue
from evtwidgets.core.gev.fit import GEVFit, blocks_of, return_level_profile
from evtwidgets.core.gev.records import record_development
from evtwidgets.core.inputs.column import Data
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.controls import BLOCK_NAMES, row
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.settings import TailSettings
from evtwidgets.widgets.parts.view import Table, View
from evtwidgets.widgets.state.analysis import TailAnalysis
from evtwidgets.widgets.state.block_fit import block_fit, block_options
from evtwidgets.widgets.state.naming import tail_words
from evtwidgets.widgets.state.traits import BlockSize, Number

_VIEWS = {"maxima": "Maxima", "qq": "QQ", "levels": "Records and return level"}


class _Settings(TailSettings, total=False):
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

    block = BlockSize[str | int]("year")
    drop_partial = tl.Bool(False)
    years = Number(40.0, above=0, max=1e9)
    view = tl.Enum(tuple(_VIEWS), default_value="maxima")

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
        self._year_box = make.year()
        self._years_box = make.number("years", "Once in (years)")
        return [
            row(make.tail(), block, make.check("drop_partial", "Drop partial blocks")),
            row(make.buttons("view", _VIEWS), self._years_box, self._year_box),
        ]

    def _describe(self) -> View:
        fit = block_fit(self._derived, self.block, self.drop_partial)
        words = tail_words(self._derived, self.tail)
        time = "year" if blocks_of(fit).per_year else "block"
        self._years_box.description = f"Once in ({time}s)"
        low, high = fit.shape_interval()
        sentence = (
            f"{fit.n_blocks} block maxima of {words.plural} give shape {fixed(fit.shape)}, 95% "
            f"interval {wording.span(fixed(low), fixed(high))}."
        )
        level = None
        with self._optional():
            level = fit.return_level(self.years)
            sentence += (
                f" A {words.noun} above {words.size(level)} is expected once in "
                f"{wording.years(self.years).replace('year', time)}; 95% interval "
                f"{words.interval(fit.return_level_interval(self.years))}."
                f"{words.in_price(level)}"
            )
        # Calendar blocks are a share of the year, however many values they hold.
        needs_year = not isinstance(block_options(self._derived, self.block, False)["block"], str)
        self._year_box.layout.display = None if needs_year else "none"
        if needs_year:
            sentence += f" For the blocks, {wording.year_of(self._derived.clock)}."
        name = f"{self.years:g}-{time} level"
        return View(sentence, self._charts(fit, name, level, words), _tables(fit, words))

    def _charts(self, fit: GEVFit, name: str, level: float | None, words: Wording) -> list[Chart]:
        sample = self._derived.sample()
        if self.view == "maxima":
            rule = None if level is None else Rule(name, level, vertical=False, color="red")
            over_time = charts.maxima_over_time(fit, sample.labels, rule, words)
            return [over_time, charts.maxima_histogram(fit, words)]
        if self.view == "qq":
            gumbel = block_fit(self._derived, self.block, self.drop_partial, "gumbel")
            return [charts.maxima_quantiles(law, words) for law in (gumbel, fit)]
        records = self._memo("records", (sample,), lambda: record_development(sample))
        shown = [charts.records_chart(records, sample.sizes, words)]
        if level is not None:
            profile = return_level_profile(fit, self.years)
            shown.append(profile_chart(name, words.label(name), *profile))
        return shown

    def _code(self, data: str | None) -> list[str]:
        options = block_options(self._derived, self.block, self.drop_partial)
        return [
            *self._derived.code(data),
            f"gev = evt.fit_gev(data, {arguments_text(**options)})",
            f"level = gev.return_level({self.years!r})",
            f"print(gev, gev.shape_interval(), level, gev.return_level_interval({self.years!r}))",
        ]


def _tables(fit: GEVFit, words: Wording) -> list[Table]:
    parameters = [
        [words.label("Location μ"), number(fit.location), number(fit.location_se, 2)],
        [words.label("Scale σ"), number(fit.scale), number(fit.scale_se, 2)],
        ["Shape ξ", fixed(fit.shape, 3), fixed(fit.shape_se, 3)],
    ]
    findings = [
        ["Test of Gumbel (ξ = 0)", pvalue(fit.gumbel_test().pvalue)],
        ["Record so far", words.size(fit.maxima.max())],
        ["Chance that the next block beats it", f"{number(100 * fit.record_probability())}%"],
    ]
    header = [f"GEV, {fit.tail} tail", "Estimate", "Standard error"]
    return [Table(header, parameters), Table(["Findings", ""], findings)]
