"""The public face of what linked widgets share: data, tail and threshold, as traits."""

from typing import Any

import pandas as pd
import traitlets as tl

from evtwidgets.core.arguments import TAILS, Tail
from evtwidgets.core.errors import EvtError
from evtwidgets.core.gpd.fit import GPDFit
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.widgets.state.choices import Choices
from evtwidgets.widgets.state.guard import Guarded
from evtwidgets.widgets.state.hub import Hub
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.mirror import Mirror
from evtwidgets.widgets.state.placement import WAYS
from evtwidgets.widgets.state.traits import Count, Number, Year


class TailAnalysis(Mirror, Guarded):
    """Data, a tail and a threshold. Widgets that are given the same analysis follow each other.

    Parameters
    ----------
    data : Series, one-column frame, array or list
        Returns or sizes. The analysis keeps its own copy: to change the data, assign new ones.
        A GarchFit gives both `data` and `garch`.
    tail : {"lower", "upper"}, optional
        Left out: the lower, or the upper for sizes such as claims.
    threshold, k, percentile : optional
        Three ways to give the threshold; setting one updates the other two. `percentile` is of
        all the data, from 0 to 100. New data or the other tail keep the percentile, and
        going back brings back the very threshold.
    unit : str, optional
        For labels. Returns made by this package know their own.
    per_year : float, optional
        Observations in a year, for return periods. The trait shows the year in use, which comes
        from the dates until you set it, and again after you set it to None.

    Attributes
    ----------
    fit : GPDFit
        The GPD fitted at the current settings.
    garch : GarchFit or None
        A filter fitted to `data`. While it is set, the tail is that of its standardized residuals.
        New data clear it.
    """

    data = tl.TraitType[pd.Series, Data](None, allow_none=True)
    garch = tl.Instance(GarchFit, allow_none=True)
    tail = tl.Enum(TAILS, default_value="lower")
    threshold = Number(0.0)
    k = Count(0)
    percentile = Number(95.0, min=0, max=100)
    unit = tl.Unicode(None, allow_none=True)
    per_year = Year()
    _mirrored = ("data", "garch", "tail", *WAYS, "unit", "per_year")

    def __init__(
        self,
        data: Data,
        *,
        tail: Tail | None = None,
        threshold: float | None = None,
        k: int | None = None,
        percentile: float | None = None,
        unit: str | None = None,
        per_year: float | None = None,
    ) -> None:
        ways = {"threshold": threshold, "k": k, "percentile": percentile}
        if sum(value is not None for value in ways.values()) > 1:
            raise EvtError("Give only one of threshold, k and percentile.")
        super().__init__()
        self._start(Choices.of(data))
        for name, value in {"unit": unit, "per_year": per_year, "tail": tail, **ways}.items():
            if value is not None:
                setattr(self, name, value)

    @property
    def fit(self) -> GPDFit:
        """The GPD fitted at the current settings."""
        self._hub.wait()
        with STATE_LOCK:
            return self._hub.derived.fit()

    def __repr__(self) -> str:
        return (
            f"TailAnalysis({len(self.data):,} values, {self.tail} tail, "
            f"threshold={self.threshold:.4g}, k={self.k})"
        )

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle takes the choices, and leaves the widgets and observers behind."""
        self._hub.wait()
        return {"choices": self._hub.choices}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._start(state["choices"])

    def _start(self, choices: Choices) -> None:
        self._hub = Hub(choices)
        self._hub.listen(self._follow)
        self._follow("data")

    def _choose(self, name: str, value: Any) -> None:
        trait: Any = self.traits()[name]
        if name != "data" and not (value is None and trait.allow_none):
            value = trait.validate(self, value)
        self._hub.choose(name, value)

    def _follow(self, change: str) -> None:
        derived, choices = self._hub.derived, self._hub.choices
        shown = {name: getattr(choices, name) for name in ("data", "garch", "unit")}
        if derived.usable_sample():
            position = derived.position
            shown |= {way: getattr(position, way) for way in WAYS}
        elif choices.placement and choices.placement.sizes is None:
            shown[choices.placement.way] = choices.placement.value
        self._show({**shown, "tail": derived.tail, "per_year": derived.clock.per_year})


def hub_of(analysis: TailAnalysis) -> Hub:
    """Return what the widgets work with, which the analysis's public names leave out."""
    return analysis._hub  # noqa: SLF001
