"""An upload button that notices a file which never arrives."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as ipw
import traitlets as tl

from evtwidgets.core.errors import EvtError
from evtwidgets.widgets.parts.timer import Timer
from evtwidgets.widgets.parts.view import note_html

#: Jupyter's default limit on one message. The `evtwidgets` command and binder/ raise it.
_USUAL_LIMIT = 10 * 2**20
_PATIENCE = 4.0


class _Announcement(ipw.Valid):
    """Gets a copy of the upload's value. Sent as plain JSON, that is only its name and size."""

    files = tl.Any(None).tag(sync=True)


class Upload(ipw.Box):
    """A server drops too large a message without a word, so a small one goes ahead of it."""

    def __init__(self, on_file: Callable[[bytes, str], None], label: str = "Upload a file") -> None:
        self._on_file, self._timer = on_file, Timer()
        self._button = ipw.FileUpload(description=label, layout={"width": "auto"})
        self._announcement = _Announcement(layout={"display": "none"})
        self.notice = ipw.HTML()
        self._link = ipw.jsdlink((self._button, "value"), (self._announcement, "files"))
        self._button.observe(self._arrived, "value")
        self._announcement.observe(self._announced, "files")
        super().__init__([self._button, self._announcement])

    def close(self) -> None:
        self._timer.cancel()
        self._link.close()
        super().close()

    def _announced(self, change: Any) -> None:
        if not change.new:
            return
        name, size = change.new[0]["name"], change.new[0]["size"]
        self.notice.value = note_html("result", f"Receiving {name} ({size / 1e6:.1f} MB)…")
        text = (
            f"{name} ({size / 1e6:.1f} MB) has not arrived. The connection may be slow, but most "
            "Jupyter servers drop uploads over 10 MB. Put the file in the notebook's folder and "
            "give its name to the picker's load method, or save only the columns that you need."
        )
        patience = _PATIENCE if size > 0.9 * _USUAL_LIMIT else 10 * _PATIENCE
        self._timer.start(
            patience, partial(setattr, self.notice, "value", note_html("failure", text))
        )

    def _arrived(self, change: Any) -> None:
        if change.new:
            self._timer.cancel()
            self.notice.value = ""
            self._button.value = ()  # or the same file, chosen again, would be no change
            try:
                self._on_file(bytes(change.new[0]["content"]), change.new[0]["name"])
            except EvtError as error:  # an upload has no cell to raise in
                self.notice.value = note_html("failure", str(error))
