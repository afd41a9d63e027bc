"""A self-contained HTML report of some widgets: no script, and nothing to fetch."""

from collections.abc import Callable, Mapping
from html import escape

import pandas as pd

from evtwidgets import __version__
from evtwidgets.core.arguments import Progress
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.widgets.parts.base import EvtWidget, excerpt_of
from evtwidgets.widgets.parts.export import csv_bytes, data_url, download_link
from evtwidgets.widgets.parts.settings import setting_names
from evtwidgets.widgets.parts.style import style_sheet
from evtwidgets.widgets.parts.view import Table, code_html, note_html, tables_html

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}
body {{ font: 15px/1.45 system-ui, sans-serif; max-width: 1000px; margin: auto; padding: 1em; }}
img {{ max-width: 100%; }} h2 {{ margin-top: 1.6em; }} section {{ break-inside: avoid; }}
</style></head><body><div class="evt"><h1>{title}</h1>{body}</div></body></html>
"""


def report_html(
    data: pd.Series, sections: Mapping[str, Callable[[], EvtWidget]], progress: Progress
) -> str:
    """Each section is made when its turn comes, so that progress covers that too."""
    parts = [_data_part(data)]
    for done, (title, make) in enumerate(sections.items()):
        progress(done / len(sections))
        part = _widget_part(make(), "returns" if done else None)  # the first loads the data
        parts.append(f"<section><h2>{escape(title)}</h2>{part}</section>")
    title = "Tail risk report" + ("" if data.name is None else f": {data.name}")
    return _PAGE.format(title=escape(title), style=style_sheet(), body="\n".join(parts))


def _data_part(data: pd.Series) -> str:
    table = pd.DataFrame({"value": data.to_numpy()})
    if is_dated(data.index):
        table.insert(0, "date", data.index)
    return (
        f"<p>Made with evtwidgets {__version__}. The {len(data):,} values that were analysed are "
        f"inside this file. {download_link('data.csv', csv_bytes(table), 'text/csv')}, and run "
        "this before the code of any section after the first:</p>"
        + code_html(
            "import evtwidgets as evt\n\nreturns = evt.read_values('data.csv', decimal='.')"
        )
    )


def _widget_part(widget: EvtWidget, variable: str | None) -> str:
    from evtwidgets.charts.static import (
        draw,
        png,  # matplotlib is slow to import
    )

    try:
        view = excerpt_of(widget)
    except EvtError as error:
        return note_html("failure", str(error))
    picture = data_url(png(draw(view.charts), 110), "image/png")
    titles = escape("; ".join(chart.title for chart in view.charts))
    settings = [
        [name, _setting(getattr(widget, name))]
        for name in setting_names(type(widget))
        if name not in ("panels", "zoom")
    ]
    code = widget.code(variable)
    return "".join(
        [
            view.notes,
            f"<img src='{picture}' alt='{titles}'>",
            tables_html(view.tables),
            "<details><summary>Settings and code</summary>",
            tables_html([Table(["Setting", "Value"], settings)]),
            code_html(code),
            "</details>",
        ]
    )


def _setting(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else "–" if value is None else str(value)
