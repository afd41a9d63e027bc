"""A View, with all that happened while it was made: what the page and the text form show."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from evtwidgets.charts.description import Chart
from evtwidgets.core.errors import EvtError, EvtWarning, gravity_of, warn
from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets.parts.page_words import for_the_page
from evtwidgets.widgets.parts.view import Item, View, Window, note_html
from evtwidgets.widgets.state.task import Pending, Task


class _LeftOut(EvtWarning):
    """Carries the reason why a part of a view is missing."""


@contextmanager
def optional() -> Iterator[None]:
    """In `_describe`: if this part fails or is still at work, say so and show the rest."""
    try:
        yield
    except (EvtError, Pending) as reason:
        warn(_LeftOut(reason))


@dataclass(frozen=True, eq=False)
class Drawing:
    """`items` are the plots and tables on show, and `window` the stretch of time in view.

    `labels` are those of the widget's controls, by their settings.
    """

    outcome: Outcome[View]
    items: Sequence[Item] = ()
    window: Window = None
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def view(self) -> View | None:
        return self.outcome.value

    @cached_property
    def pending(self) -> list[Task]:
        reasons = [self.outcome.error, *self._left_out]
        return list(dict.fromkeys(one.task for one in reasons if isinstance(one, Pending)))

    @cached_property
    def problems(self) -> list[str]:
        return list(dict.fromkeys(str(one) for one in self._left_out if isinstance(one, EvtError)))

    @cached_property
    def warnings(self) -> list[str]:
        """Each once, the gravest first."""
        given = [one for one in self.outcome.warnings if not isinstance(one, _LeftOut)]
        ranked = dict.fromkeys(map(str, sorted(given, key=gravity_of, reverse=True)))
        return [text for text in ranked if text not in self.problems]

    @property
    def cautions(self) -> list[str]:
        """The warnings as the page shows them."""
        return [for_the_page(text, self.labels) for text in self.warnings]

    @property
    def headline(self) -> str:
        error = self.outcome.error
        if self.view is not None:
            return self.view.sentence
        if isinstance(error, EvtError | Pending):
            return str(error)
        return f"An unexpected error ({error!r}). Change a setting to go on."

    @property
    def summary(self) -> str:
        """The headline, with any verdict that a panel holds."""
        return f"{self.headline} {self.view.verdict if self.view else ''}".rstrip()

    @property
    def caption(self) -> str:
        """All that a picture has to say, a line for each thing."""
        warnings = [f"Warning: {text}" for text in (*self.problems, *self.warnings)]
        return "\n".join([self.summary, *warnings])

    @property
    def charts(self) -> list[Chart]:
        return [item for item in self.items if isinstance(item, Chart)]

    def status_html(self) -> str:
        notes = [("failure", text) for text in self.problems]
        if self.headline:
            error = self.outcome.error
            kind = "waiting" if isinstance(error, Pending) else "failure" if error else "result"
            notes.insert(0, (kind, self.headline))
        return "".join(note_html(kind, for_the_page(text, self.labels)) for kind, text in notes)

    @property
    def _left_out(self) -> list[Exception]:
        return [one.args[0] for one in self.outcome.warnings if isinstance(one, _LeftOut)]
