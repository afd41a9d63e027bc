"""Widgets whose data, tail and threshold live in a TailAnalysis."""

from collections.abc import Iterable
from dataclasses import field
from typing import TYPE_CHECKING, Any

import ipywidgets as ipw
import pandas as pd

from evtwidgets.charts.wording import Wording
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.gpd.readings import threshold_quantile
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.volatility.garch import fit_garch
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.base import EvtWidget
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.state.analysis import HasTail, HasThreshold, HasUnit, TailAnalysis, store_of
from evtwidgets.widgets.state.choices import TailChoices
from evtwidgets.widgets.state.code import price_code
from evtwidgets.widgets.state.configurable import setting_names, shared_names
from evtwidgets.widgets.state.flags import warn_of_flags_in
from evtwidgets.widgets.state.naming import tail_words, words_in_returns
from evtwidgets.widgets.state.results import unpacked
from evtwidgets.widgets.state.settings import Flag
from evtwidgets.widgets.state.store import Setting


class DataWidget(HasUnit, EvtWidget):
    """A widget over an analysis, whose store holds the settings that they share."""

    if TYPE_CHECKING:
        data: Setting[pd.Series, Data] = field(kw_only=False)
    else:

        @property
        def data(self) -> pd.Series:
            """A copy of the data. Setting them changes every linked widget."""
            return self._analysis.data.copy()

        @data.setter
        def data(self, data: Data) -> None:
            self._analysis.data = data

    @property
    def analysis(self) -> TailAnalysis:
        """The shared state. Give it to another widget to link the two."""
        return self._analysis

    def _initialize(self, data: Data | TailAnalysis, **settings: Any) -> None:
        data, settings = unpacked(data, settings, setting_names(type(self)))
        given = {name: settings.pop(name, None) for name in shared_names(type(self))}
        shared = {name: value for name, value in given.items() if value is not None}
        if isinstance(data, TailAnalysis):
            self._analysis, settings = data, shared | settings
        else:
            self._analysis = TailAnalysis(data, **shared)
        self._open(store_of(self._analysis), settings)

    @property
    def _choices(self) -> TailChoices:
        return self._store.current

    def _any_garch(self) -> GarchFit:
        """Return the filter, or a plain GARCH(1,1) for a widget that needs one."""
        returns = self._choices.raw
        return self._choices.filter or self._slow("Fitting a GARCH(1,1)", fit_garch, returns)

    def _check_data(self) -> None:
        choices = self._choices
        self._memo(
            warn_of_flags_in, choices.data, choices.garch if self.has_trait("tail") else None
        )


class TailWidget(HasTail, DataWidget):
    """A widget that looks at one tail."""


class ThresholdWidget(HasThreshold, TailWidget):
    """A widget that shows the GPD fit of its analysis."""

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings."""
        return self._analysis.fit

    def _fit_code(self, data: str | None, run: int | None = None) -> list[str]:
        options = arguments_text(**self._choices.fit_arguments(run=run))
        return [*self._choices.code(data), f"fit = evt.fit_gpd(data, {options})"]


class TranslatingWidget(ThresholdWidget):
    """A widget that can speak of filtered data in the unit of the returns."""

    in_percent: Flag = Flag(
        False,
        "On filtered data, translate the residuals into typical returns by Aboura's quantile "
        "regression, at the threshold's own percentile.",
        "As returns",
    )

    def _translation_switch(self, make: Controls) -> ipw.Widget:
        return make("in_percent", lambda: self._choices.garch)

    def _is_translating(self) -> bool:
        return bool(self.in_percent and self._choices.garch)

    def _words(self, fit: GPDFit) -> Wording:
        """Name the sizes as the plots and tables show them."""
        if self.in_percent and (garch := self._choices.garch):
            return words_in_returns(self._choices, garch, fit)
        return tail_words(self._choices, fit.tail)

    def _translation(self, fit: GPDFit, size: float, ends: Iterable[float], denied: str) -> str:
        """Return a sentence on what a size is as a return, with a space before it, or ""."""
        words = self._words(fit)
        if not self._is_translating():
            return words.in_price(size)
        return (
            f" Aboura's regression translates that residual into {words.size(size)} "
            f"({words.interval(ends)}), a typical move for such a shock. It is not the returns' "
            f"{denied}: in a crisis the same residual is a far larger move."
        )

    def _size_code(self, fit: GPDFit, sizes: str, headline: str) -> list[str]:
        """Return the lines that print some sizes translated, or one as a move in price."""
        if not self._is_translating():
            return price_code(self._words(fit), headline)
        sign = "-" if fit.tail == "lower" else ""
        translated = f"line.intercept {sign or '+'} line.slope * size"
        return [
            f"line = garch.quantile_regression({threshold_quantile(fit)!r})",
            f"print('Translated:', [{sign}({translated}) for size in {sizes}])",
        ]
