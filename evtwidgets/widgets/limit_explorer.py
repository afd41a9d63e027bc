"""The widget that shows the limit theorems at work."""

from functools import partial
from typing import Any, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.plots.limits import LIMIT_NAMES, draws_chart, limit_chart
from evtwidgets.charts.wording import fixed, number
from evtwidgets.core.uncertainty.limits import KINDS, PARENTS, Kind, LimitStudy, simulate_limit
from evtwidgets.data.origin import call_text
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.settings import Settings
from evtwidgets.widgets.parts.view import NumberMakers, PanelMakers, View
from evtwidgets.widgets.state.traits import Count, Number, Option, Panels

_BLOCKS = (1, 2, 5, 10, 25, 100, 250, 1000)
_PERCENTILES = (5, 25, 50, 75, 90, 95, 99, 99.9)


class _Settings(Settings, total=False):
    law: str
    kind: Kind
    block: int
    percentile: float
    seed: int


class LimitExplorer(EvtWidget):
    """Sums become normal, block maxima GEV and excesses GPD, whichever law they come from.

    Parameters
    ----------
    law, kind, block, percentile, seed
        As for `simulate_limit`.

    Attributes
    ----------
    result : LimitStudy
        Reading it waits for the run.
    """

    panels = Panels("draws", "histogram")
    law = Option(PARENTS, "t")
    kind = tl.Enum(KINDS, default_value="maxima")
    block = Count(5, least=1)
    percentile = Number(50.0, above=0, max=99.9999)
    seed = Count(0)

    def __init__(self, **settings: Unpack[_Settings]) -> None:
        super().__init__(**settings)

    @property
    def result(self) -> LimitStudy:
        """The simulation. Reading it waits for the run."""
        self._view()
        return self._result

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._drawing = self._add_task("Drawing the values", patience=1)
        block = make.stops("block", "Block size", _BLOCKS, "{:,}".format)
        threshold = make.stops("percentile", "Below the threshold", _PERCENTILES, "{:g}%".format)
        return [
            make.buttons("kind", {kind: kind.capitalize() for kind in KINDS}),
            make.menu("law", "Law", {name: parent.title for name, parent in PARENTS.items()}),
            make.only(block, lambda: self.kind != "excesses"),
            make.only(threshold, lambda: self.kind == "excesses"),
            make.next_seed("Draw again"),
        ]

    def _options(self) -> dict[str, Any]:
        size = "percentile" if self.kind == "excesses" else "block"
        return {name: getattr(self, name) for name in ("law", "kind", size, "seed")}

    def _describe(self) -> View:
        options = self._options()
        study = self._drawing.result((options,), lambda _: simulate_limit(**options))
        self._result = study
        panels: PanelMakers = {
            "draws": partial(draws_chart, study, self.kind, self.block),
            "histogram": partial(limit_chart, study, self.kind),
        }
        numbers: NumberMakers = {
            self.kind: partial(pd.DataFrame, {self.kind.capitalize(): study.values})
        }
        return View(self._sentence(study), panels, numbers)

    def _sentence(self, study: LimitStudy) -> str:
        law = PARENTS[self.law].title
        what = f"{self.kind} of blocks of {self.block:,} from the {law} law"
        if study.threshold is not None:
            what = f"excesses of the {law} law over {number(study.threshold)}"
        limit = f"the {LIMIT_NAMES[self.kind]}"
        if study.shape is not None:
            limit += f" with shape {fixed(study.shape)}"
        verdict = "do not yet follow"
        if study.gap <= study.chance_gap:
            verdict = "cannot be told from"
        elif study.gap <= 2.5 * study.chance_gap:
            verdict = "come close to"
        return (
            f"The {what} {verdict} {limit}. The gap between the curve and the histogram is "
            f"{100 * study.gap:.1f}% of the values, and a gap under "
            f"{100 * study.chance_gap:.1f}% could be chance."
        )

    def _code(self, data: str | None) -> list[str]:
        return [f"study = {call_text('simulate_limit', **self._options())}", "print(study)"]
