"""The parts of a widget that the browser shows. They hold no state of the analysis."""

import threading
from collections.abc import Callable, Sequence
from html import escape

import ipywidgets as ipw

from evtwidgets.widgets.parts.board import Board, is_dragging
from evtwidgets.widgets.parts.controls import Controls, button, row, set_class
from evtwidgets.widgets.parts.drawing import Drawing
from evtwidgets.widgets.parts.export import ExportBar
from evtwidgets.widgets.parts.style import style_widget
from evtwidgets.widgets.parts.timer import Timer
from evtwidgets.widgets.parts.view import note_html, warnings_html
from evtwidgets.widgets.state.store import without_waiting
from evtwidgets.widgets.state.task import Task

COMPILING = "Compiling this method for your computer. It takes up to half a minute, and only once."
_PAUSE_IN_A_DRAG = 0.15


class ProgressRow(ipw.Box):
    """A bar for the first of some tasks, and a button that stops them or starts them again."""

    def __init__(self, on_click: Callable[[], None]) -> None:
        self._on_click, self._tasks = on_click, list[Task]()
        self.label, self.bar = ipw.HTML(), ipw.FloatProgress(min=0, max=1)
        self.button = button("Cancel", self._clicked)
        super().__init__([self.label, self.bar, self.button])
        self.add_class("evt-controls").add_class("evt-task").add_class("evt-hidden")

    def show(self, tasks: list[Task]) -> None:
        self._tasks = tasks
        set_class(self, "evt-hidden", not tasks)
        if tasks:
            tasks[0].on_progress = self._show_progress
            self._show_progress(tasks[0])

    def _show_progress(self, task: Task) -> None:
        if task in self._tasks:
            text = COMPILING if task.is_compiling else task.activity
            self.label.value = escape(f"{task.activity}: cancelled" if task.is_stopped else text)
            self.bar.value = task.share
            self.button.description = "Run again" if task.is_stopped else "Cancel"
            self.button.tooltip = self.button.description

    def _clicked(self) -> None:
        are_stopped = all(task.is_stopped for task in self._tasks)
        for task in self._tasks:
            if are_stopped:
                task.start()
            else:
                task.stop()
        self._on_click()


class Page:
    """`lock` keeps two threads from showing two drawings at once."""

    def __init__(
        self, controls: Controls, board: Board, export: ExportBar, progress: ProgressRow
    ) -> None:
        self.controls, self.board, self.export, self.progress = controls, board, export, progress
        self.status = ipw.HTML().add_class("evt-status")
        self.cautions = ipw.HTML().add_class("evt-cautions")
        self.drawing: Drawing | None = None
        self.lock, self._timer = threading.RLock(), Timer()
        self.parts: list[ipw.Widget] = []

    def lay_out(
        self, above: Sequence[ipw.Widget], tabs: Sequence[ipw.Widget], below: Sequence[ipw.Widget]
    ) -> list[ipw.Widget]:
        foot = ipw.Box([self.cautions, self.export.buttons]).add_class("evt-foot")
        self.parts = [style_widget(), row(*above), self.progress, self.status, *tabs, self.board]
        self.parts += [*below, foot, self.export.output]
        return self.parts

    def show(self, drawing: Drawing, tasks: list[Task]) -> None:
        """During a drag the plots follow at once, and the details when it pauses."""
        self.drawing = drawing
        if drawing.view is not None:
            self.board.show(drawing.items, drawing.window)
        set_class(self.board, "evt-stale", drawing.view is None)
        self.status.value = drawing.status_html()
        self.progress.show(tasks)
        self.export.withdraw()
        if is_dragging.get():
            self._timer.start(_PAUSE_IN_A_DRAG, self.show_details)
        else:
            self.show_details()

    def show_details(self) -> None:
        self._timer.cancel()
        with self.lock, without_waiting():
            if self.drawing is not None:
                self.controls.sync()
                self.board.write_tables()
                self.cautions.value = warnings_html(self.drawing.cautions)

    def show_note(self, kind: str, text: str) -> None:
        """Put a line above the sentence, until the next drawing."""
        drawing = self.drawing
        self.status.value = note_html(kind, text) + (drawing.status_html() if drawing else "")
