"""A widget's settings, as editors and type checkers see them.

The traits are the truth. A TypedDict repeats their names for type checkers, which cannot read
traits, and a test holds the two together. `help` and completion in Jupyter read `SpelledOut`.
"""

from collections.abc import Iterable
from inspect import Parameter, Signature, signature
from typing import Any, TypedDict

import ipywidgets as ipw

from evtwidgets.core.arguments import Tail
from evtwidgets.widgets.state.placement import WAYS


class Settings(TypedDict, total=False):
    layout: Any
    panels: Iterable[str] | None
    controls: Iterable[str] | None


class DataSettings(Settings, total=False):
    unit: str | None
    per_year: float | None


class TailSettings(DataSettings, total=False):
    tail: Tail | None


class ThresholdSettings(TailSettings, total=False):
    threshold: float | None
    k: int | None
    percentile: float | None


class ZoomSettings(TypedDict, total=False):
    zoom: tuple[Any, Any] | None


class PeriodSettings(ZoomSettings, total=False):
    start: Any
    end: Any


def setting_names(kind: type[ipw.VBox]) -> list[str]:
    inherited = ipw.VBox.class_trait_names()
    return [name for name in kind.class_trait_names() if name not in inherited]


def shared_names(kind: type[ipw.VBox]) -> list[str]:
    """Return the settings of a widget over an analysis that belong to the analysis."""
    return [name for name in ("unit", "per_year", "tail", *WAYS) if name in setting_names(kind)]


class SpelledOut:
    """A class's `__signature__`, with its settings in the place of `**settings`."""

    def __get__(self, widget: object, kind: Any) -> Signature:
        _, *own = signature(kind.__init__).parameters.values()
        named = {one.name: one for one in own if one.kind is not Parameter.VAR_KEYWORD}
        defaults = {name: getattr(kind, name).default_value for name in setting_names(kind)}
        if hasattr(kind, "analysis"):  # what is left out, the analysis decides
            defaults |= dict.fromkeys(shared_names(kind))
        for name, default in (defaults | {"layout": None}).items():
            named.setdefault(name, Parameter(name, Parameter.KEYWORD_ONLY, default=default))
        return Signature(list(named.values()))
