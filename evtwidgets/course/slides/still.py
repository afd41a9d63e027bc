"""A deck as one HTML file of pictures, which needs no kernel and no network."""

import warnings
from base64 import b64decode
from collections.abc import Iterator, Sequence
from contextlib import closing
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from evtwidgets.course.cells import run
from evtwidgets.course.guessing import guess
from evtwidgets.course.slides.outline import Slide
from evtwidgets.course.slides.pictures import formula_html, image_html, widget_html
from evtwidgets.widgets.parts.base import EvtWidget

_PAGE = """<!doctype html><html lang="en" class="{kind}"><meta charset="utf-8">
<title>{title}</title><style>{style}</style>
{slides}</html>
"""
_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=formula_html)


class Still(NamedTuple):
    """`body` and `notes` are HTML."""

    heading: str
    body: str
    notes: str = ""


def stills_of(deck: Sequence[Slide]) -> Iterator[Still]:
    """Run the deck's code, to draw each widget as it starts and as the lesson's step leaves it."""
    shown: list[Any] = []
    names: dict[str, Any] = {}
    for slide in deck:
        with warnings.catch_warnings(action="ignore"):
            for cell in [*slide.before, *([slide.cell] if slide.cell and not slide.guess else [])]:
                shown.clear()
                names["display"] = lambda *things: shown.extend(things)
                shown.append(run(cell.source.replace("plt.show()", ""), names))
                plt.close("all")
            bodies = _bodies(slide, [x for x in shown if isinstance(x, EvtWidget)])
        notes = "".join(map(_MARKDOWN.render, slide.notes))
        yield from (Still(slide.heading, body) for body in bodies[:-1])
        yield Still(slide.heading, bodies[-1], notes)


def _bodies(slide: Slide, widgets: list[EvtWidget]) -> list[str]:
    text = _MARKDOWN.render(slide.text)
    if slide.guess:
        with closing(guess(slide.guess)) as asked:
            return [f"<main>{asked.page(with_answer=True)}</main>"]
    if not slide.cell:
        return [f"<main>{text}</main>"]
    if not widgets:
        return [f"<figure>{''.join(map(_output, slide.cell.outputs))}</figure>{text}"]
    at_first = [widget_html(widgets[-1])] if slide.tried else []
    for name, value in slide.tried.items():
        setattr(widgets[0], name, value)
    return [*at_first, widget_html(widgets[-1]) + text]


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    text = output.get("text") or data.get("text/plain", "")
    if "image/png" in data:
        return image_html("png", b64decode(data["image/png"]), "A plot")
    return str(data.get("text/html") or f"<pre>{escape(text)}</pre>")


def as_page(stills: Sequence[Still], with_notes: bool) -> str:
    parts = []
    for count, (heading, body, notes) in enumerate(stills, 1):
        tag = "h1" if count == 1 else "h3"
        parts.append(
            f"<section><{tag}>{escape(heading)}</{tag}>{body}<small>{count}</small></section>"
        )
        parts += [f"<aside>{notes}</aside>"] if with_notes else []
    return _PAGE.format(
        kind="notes" if with_notes else "show",
        title=escape(stills[0].heading),
        style=files(__package__).joinpath("still.css").read_text("utf-8"),
        slides="\n".join(parts),
    )
