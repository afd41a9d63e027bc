"""Where linked widgets meet: a choice comes in, and everyone hears of it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from evtwidgets.widgets.state.choices import Choices
from evtwidgets.widgets.state.derived import Derived
from evtwidgets.widgets.state.lock import STATE_LOCK
from evtwidgets.widgets.state.memo import Memo
from evtwidgets.widgets.state.placement import WAYS

#: Hears the name of the choice that changed, "threshold" for any of its three forms, or
#: "awaiting data" or "awaiting garch" when such a wait begins or ends.
Listener = Callable[[str], None]
_FEEDING_ORDER = ("data", "garch")


class Feed(NamedTuple):
    """A widget's delivery of the "data" or the "garch", and how to wait for it."""

    kind: str
    reason: str
    wait: Callable[[], None]


class Hub:
    def __init__(self, choices: Choices) -> None:
        self._listeners: list[Listener] = []
        self._pending: list[Feed] = []
        self.derived = Derived(choices, {}, Memo())

    @property
    def choices(self) -> Choices:
        return self.derived.choices

    def listen(self, listener: Listener) -> None:
        self._listeners.append(listener)

    def stop_listening(self, listener: Listener) -> None:
        self._listeners = [other for other in self._listeners if other != listener]

    def choose(self, name: str, value: Any) -> None:
        with STATE_LOCK:
            choices = self.choices.choosing(name, value)
            if choices is not self.choices:
                self._derive(choices, "threshold" if name in WAYS else name)

    def expect(self, feed: Feed) -> None:
        """Have the linked widgets show the feed's reason, not an old result, until it arrives."""
        if feed not in self._pending:
            self._pending.append(feed)
            self._derive(self.choices, f"awaiting {feed.kind}")

    def stop_expecting(self, feed: Feed) -> None:
        if feed in self._pending:
            self._pending.remove(feed)
            self._derive(self.choices, f"awaiting {feed.kind}")

    def wait(self, ahead_of: Feed | None = None) -> None:
        """Block until the feeds have arrived or failed: all, or those that come before one."""
        for kind in _FEEDING_ORDER:
            if ahead_of is not None and ahead_of.kind == kind:
                return
            for feed in [feed for feed in self._pending if feed.kind == kind]:
                feed.wait()

    def _derive(self, choices: Choices, change: str) -> None:
        awaited = {feed.kind: feed.reason for feed in self._pending}
        derived, placement = Derived(choices, awaited, self.derived.memo), choices.placement
        if placement and placement.sizes is None and (sample := derived.usable_sample()):
            choices = replace(choices, placement=placement.chosen_on(sample))
        self.derived = replace(derived, choices=choices)
        for listener in list(self._listeners):
            listener(change)
