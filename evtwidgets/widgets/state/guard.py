"""Noticing an assignment to something that is no setting."""

from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

import traitlets as tl

from evtwidgets.core.errors import EvtWarning, warn


class Guarded(tl.HasTraits):
    """`widget.treshold = 2` would do nothing, in silence.

    It warns and does not raise, as programs may keep notes on a widget. The attributes of a
    user's subclass are their own business.
    """

    def _guarded(self, name: str, value: Any) -> None:
        kind = type(self)
        is_ours = kind.__module__.startswith("evtwidgets.")
        if is_ours and name[0] != "_" and not hasattr(kind, name):
            near = get_close_matches(name, self.trait_names(), 1, 0.75)
            hint = f"Did you mean {near[0]!r}?" if near else f"See help(evt.{kind.__name__})."
            if hasattr(getattr(self, "analysis", None), name):
                hint = "Set it on the widget's analysis."
            warn(EvtWarning(f"{kind.__name__} has no setting {name!r}, so nothing changes. {hint}"))
        super().__setattr__(name, value)

    if not TYPE_CHECKING:  # a type checker that saw this would allow any attribute
        __setattr__ = _guarded
