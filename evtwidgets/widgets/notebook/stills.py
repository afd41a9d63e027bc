"""The picture and the sentence that stand for a widget where it cannot run."""

import base64
import os
from html import escape
from typing import Any
from uuid import uuid4

from IPython.core.displaypub import CapturingDisplayPublisher
from IPython.display import display

from evtwidgets.charts.zoom import zoomed
from evtwidgets.widgets.notebook.kernel import cell_request, is_unattended, is_voila, kernel_shell
from evtwidgets.widgets.notebook.registry import OPEN_WIDGETS
from evtwidgets.widgets.parts.drawing import Drawing
from evtwidgets.widgets.parts.style import style_sheet
from evtwidgets.widgets.parts.view import Excerpt, note_html, tables_html

#: One transparent pixel. An export prefers it to the text of the moment when the cell ran.
BLANK_PNG = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAAC0lEQVR4nGNgAAIAAAUAAXpeqz8AAAAASUVORK5CYII="
)
#: In pixels. The style sheet knows a still's picture by it, and hides it while the widget runs.
_WIDTH = 945
_HIDE_THE_ERROR = (
    "<style>.jp-OutputArea-child:has(~ * .evt-still) > .jupyter-widgets"
    ":not(:has(.lm-Widget)) {display: none}</style>"
)
IN_COLAB = (
    "Colab cannot draw ipywidgets 8, so this is a picture. To change it, give the widget a setting "
    "such as level=0.99, or set that trait, and run the cell again."
)


def are_wanted() -> bool:
    """Whether what is being displayed goes into a cell that can be saved."""
    if os.environ.get("EVTWIDGETS_SAVE_PICTURES") == "0" or is_voila() or not cell_request():
        return False
    if isinstance(kernel_shell().display_pub, CapturingDisplayPublisher):  # under %%capture
        return False
    # An Output widget names the request whose outputs it is capturing.
    return not any(getattr(widget, "msg_id", "") for widget in list(OPEN_WIDGETS.values()))


class Still:
    """An output after the widget's own, which can be updated without drawing the widget anew."""

    def __init__(self) -> None:
        self._id, self._printed = uuid4().hex, set[str]()
        self._drawing: Drawing | None = None
        #: Asked now, since another thread cannot tell which request it serves.
        self.is_unattended = is_unattended()

    def note_printed(self, drawing: Drawing) -> None:
        self._printed.add(drawing.caption)

    def add_output(self) -> None:
        self._drawing = None
        display({}, raw=True, display_id=self._id)

    def update(self, drawing: Drawing | None) -> None:
        if drawing is not self._drawing:
            self._drawing = drawing
            forms, metadata = self._forms(drawing) if drawing else ({}, {})
            display(forms, metadata=metadata, raw=True, display_id=self._id, update=True)

    def _forms(self, drawing: Drawing) -> tuple[dict[str, str], dict[str, Any]]:
        """nbval compares text and not pictures, so text is added only where the cell's is old."""
        charts = [zoomed(chart, drawing.window) for chart in drawing.charts]
        metadata = {"image/png": {"width": _WIDTH, "alt": drawing.caption}}
        if self.is_unattended or self._printed == {drawing.caption}:
            return {"image/png": picture(charts, drawing.caption)}, metadata
        forms = {"image/png": picture(charts)} if charts else {}
        lines = "".join(f"<p>{escape(line)}</p>" for line in drawing.caption.splitlines())
        html = f"<div class='evt-still'>{_HIDE_THE_ERROR}{lines}{_image(forms)}</div>"
        return forms | {"text/plain": drawing.caption, "text/html": html}, metadata


def colab_forms(excerpts: list[Excerpt]) -> dict[str, str]:
    """Return the forms of an output that shows all the plots and tables of some widgets."""
    html, forms = note_html("hint", IN_COLAB), {}
    for excerpt in excerpts:
        forms = {"image/png": picture(excerpt.charts)} if excerpt.charts else {}
        html += excerpt.status + _image(forms) + tables_html(excerpt.tables)
        html += "".join(note_html("warning", text) for text in excerpt.warnings)
    return forms | {"text/html": f"<style>{style_sheet()}</style><div class='evt'>{html}</div>"}


def picture(charts: Any, caption: str = "") -> str:
    from evtwidgets.charts.static import draw, small_png  # matplotlib is slow to import

    return base64.b64encode(small_png(draw(charts, caption), _WIDTH)).decode()


def _image(forms: dict[str, str]) -> str:
    if "image/png" not in forms:
        return ""
    source = f"data:image/png;base64,{forms['image/png']}"
    return f"<img src='{source}' alt='The plots' style='max-width:100%'>"
