"""Traits that show values which are kept elsewhere."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import traitlets as tl

from evtwidgets.widgets.state.memo import same_key


class Mirror(tl.HasTraits):
    """Assigning to a mirrored trait is a choice, and goes to `_choose`. `_show` is not.

    An observer could not tell the two apart, and would take a derived k for the user's own.
    """

    _mirrored: tuple[str, ...] = ()
    _showing = 0

    def set_trait(self, name: str, value: Any) -> None:
        """Set a trait, as assigning to it does."""
        if name in self._mirrored and not self._shows(name, value):
            self._choose(name, value)
        else:
            super().set_trait(name, value)

    def _choose(self, name: str, value: Any) -> None:
        raise NotImplementedError

    def _show(self, values: Mapping[str, Any]) -> None:
        """Set all the traits before any observer hears of one."""
        self._showing += 1
        try:
            with self.hold_trait_notifications():
                for name, value in values.items():
                    if not self._shows(name, value):
                        super().set_trait(name, value)
        finally:
            self._showing -= 1

    def _shows(self, name: str, value: Any) -> bool:
        return same_key((getattr(self, name),), (value,))

    def _assign(self, name: str, value: Any) -> None:
        if name not in self._mirrored:
            super().__setattr__(name, value)
        elif not (self._showing and self._shows(name, value)):  # or it is a link's echo
            self._choose(name, value)

    if not TYPE_CHECKING:  # a type checker that saw this would allow any attribute
        __setattr__ = _assign
