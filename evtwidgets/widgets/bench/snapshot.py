"""Taking a workbench's state as plain data, and checking one that comes from a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import traitlets as tl

from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.periods import AmbiguousDateError, read_date
from evtwidgets.core.inputs.portfolio import checked_holdings, checked_weights
from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets.bench import saved
from evtwidgets.widgets.bench.picker import DataPicker
from evtwidgets.widgets.bench.sections import KINDS, PORTFOLIO, SECTIONS
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.picking.book import PickedBook, side_by_side_as_given
from evtwidgets.widgets.picking.picked import PickedPortfolio
from evtwidgets.widgets.state.analysis import store_of
from evtwidgets.widgets.state.configurable import setting_names, shared_names
from evtwidgets.widgets.state.settings import Day

_OF_THE_BENCH = ("section", "level", "title", "comment", "left_out")
_OF_THE_PICKER = ("kind", "start", "end", "excluded", "zoom")
_OF_THE_ANALYSIS = ("tail", "unit", "per_year", "threshold", "k", "percentile")


def own_settings(kind: type[DataWidget]) -> list[str]:
    """Return a section's settings that neither the analysis nor the workbench holds."""
    held = {*shared_names(kind), "level", "controls", "holdings"}
    held |= {"start", "end"} if kind is SECTIONS["overview"].kind else set()
    return [name for name in setting_names(kind) if name not in held]


def take(bench: DataWidget, sections: Mapping[str, DataWidget]) -> dict[str, Any]:
    picker, choices = sections["data"], store_of(bench.analysis).current
    assert isinstance(picker, DataPicker)
    picked = picker.picked
    assert picked is not None
    of_picker = _values(picker, _OF_THE_PICKER)
    of_picker["kind"] = "values" if picked.flags is None else "prices"
    data: pd.Series | pd.DataFrame = picked.series
    if isinstance(picked, PickedPortfolio):
        data, of_picker["weights"] = (
            picked.prices[list(picked.weights)],
            saved.plain(picked.weights),
        )
    if isinstance(picked, PickedBook):
        data = side_by_side_as_given(picked.held.prices)
        of_picker["holdings"] = [[str(name), x] for name, x in picked.holdings.items()]
    shared = {
        "tail": choices.chosen_tail and choices.tail,
        "unit": choices.unit,
        "per_year": choices.per_year,
    }
    if choices.placement is not None and choices.usable_sample():
        shared[choices.threshold.way] = getattr(choices.threshold, choices.threshold.way)
    own_var = {} if choices.own_var is None else {"own_var": saved.plain_data(choices.own_var)}
    return own_var | {
        "data": saved.plain_data(data),
        "picker": of_picker,
        "analysis": saved.plain({name: x for name, x in shared.items() if x is not None}),
        "workbench": _values(bench, _OF_THE_BENCH),
        "sections": {
            name: _values(widget, own_settings(type(widget)))
            for name, widget in sections.items()
            if name != "data" and (name != PORTFOLIO or picker.holdings)
        },
    }


def _values(widget: DataWidget, names: Any) -> dict[str, Any]:
    """A report with no currency leaves the name out, and so opens in version 0.2 too."""
    values = {name: saved.plain(getattr(widget, name)) for name in names}
    return {name: x for name, x in values.items() if x is not None or name != "currency"}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A saved state whose every setting has passed its trait's own check."""

    data: pd.Series | pd.DataFrame
    own_var: pd.Series | None
    picker: dict[str, Any]
    analysis: dict[str, Any]
    workbench: dict[str, Any]
    sections: dict[str, dict[str, Any]]

    @classmethod
    def of(cls, content: bytes, bench: type[DataWidget]) -> "Snapshot":
        state = saved.state_in(content)
        try:
            picker = dict(state["picker"])
            weights, holdings = picker.pop("weights", None), picker.pop("holdings", None)
            picker = _checked(DataPicker, picker, _OF_THE_PICKER)
            picker["weights"] = None if weights is None else checked_weights(weights)
            picker["holdings"] = None if holdings is None else checked_holdings(dict(holdings))
            sections = {
                name: _checked(kind := KINDS[name], settings, own_settings(kind))
                for name, settings in state["sections"].items()
                if name != "data"
            }
            return cls(
                saved.data_from(state["data"], bool(weights or holdings)),
                pd.Series(saved.data_from(state["own_var"], False)) if "own_var" in state else None,
                picker,
                _checked(SECTIONS["fit"].kind, state["analysis"], _OF_THE_ANALYSIS),
                _checked(bench, state["workbench"], _OF_THE_BENCH),
                sections,
            )
        except (LookupError, TypeError, ValueError, AttributeError, tl.TraitError) as error:
            raise DataError(saved.DAMAGED) from error


def _checked(kind: type[DataWidget], settings: dict[str, Any], known: Any) -> dict[str, Any]:
    checked = {}
    for name, value in settings.items():
        if name not in known:
            raise KeyError(name)
        trait, value = getattr(kind, name), saved.setting_from(value)
        is_free = isinstance(trait, Day) or (value is None and trait.allow_none)
        if isinstance(trait, Day) and isinstance(
            Outcome.of(partial(read_date, value)).error, AmbiguousDateError
        ):
            value = str(pd.Timestamp(value))  # version 0.2 took the month to be first
        checked[name] = value if is_free else trait.validate(None, value)
    return checked
