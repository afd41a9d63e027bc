"""Widgets and formulas as pictures that can be read from the back of a room."""

import re
from base64 import b64encode
from dataclasses import replace
from html import escape
from io import BytesIO
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from evtwidgets.charts.static import draw, png
from evtwidgets.widgets.parts.base import EvtWidget, excerpt_of
from evtwidgets.widgets.parts.view import tables_html
from evtwidgets.widgets.workbench import Workbench

_FONT = FontProperties(size=10, math_fontfamily="stix")
_POINTS_TO_THE_EM = 9


def widget_html(widget: EvtWidget) -> str:
    """Only the first row of plots is drawn. A small figure, shown large, has large letters."""
    shown = excerpt_of(widget[widget.section] if isinstance(widget, Workbench) else widget)
    charts = shown.charts[: shown.charts[0].per_row] if shown.charts else []
    parts = [f"<div>{tables_html(shown.tables)}</div>"] if shown.tables else []
    is_wide = any(table.is_wide or table.foot for table in shown.tables)
    if charts:
        figure = draw(charts if len(charts) > 1 else [replace(charts[0], per_row=1)])
        size = (8.5, 3.2) if not shown.tables else (8.5, 2.4) if is_wide else (5, 3.2)
        figure.set_size_inches(size)
        parts.insert(0, image_html("png", png(figure, 170), charts[0].title))
    return f"{shown.status}<figure class='{'' if is_wide else 'beside'}'>{''.join(parts)}</figure>"


def formula_html(latex: str, options: dict[str, Any]) -> str:
    """MathML would depend on the fonts of the room's computer."""
    # matplotlib knows neither \le nor \big.
    latex = re.sub(r"\\([lg]e)\b", r"\\\1q", " ".join(latex.split()).replace(r"\big", ""))
    text = f"${latex}$".replace(r"\frac", r"\dfrac") if options["display_mode"] else f"${latex}$"
    width, height, depth, *_ = MathTextParser("path").parse(text, 72, _FONT)
    figure, picture = Figure(((width + 2) / 72, (height + 2) / 72)), BytesIO()
    figure.text(1 / (width + 2), (depth + 1) / (height + 2), text, fontproperties=_FONT)
    figure.savefig(picture, format="svg", transparent=True, metadata={"Date": None})
    tall, low = (height + 2) / _POINTS_TO_THE_EM, (depth + 1) / _POINTS_TO_THE_EM
    style = f"height: {tall:.2f}em; vertical-align: -{low:.2f}em"
    return image_html("svg+xml", picture.getvalue(), latex, style)


def image_html(kind: str, content: bytes, words: str, style: str = "") -> str:
    source = f"data:image/{kind};base64,{b64encode(content).decode()}"
    return f'<img alt="{escape(words)}" style="{style}" src="{source}">'
