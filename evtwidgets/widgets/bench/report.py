"""A workbench's report: one HTML file, with no script and nothing to fetch."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from html import escape
from importlib.resources import files
from typing import Any

import pandas as pd

from evtwidgets import __version__
from evtwidgets.core.arguments import Progress
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.series import observations
from evtwidgets.widgets.bench import saved
from evtwidgets.widgets.bench.book_page import book_pages
from evtwidgets.widgets.bench.first_page import FirstPage, caveats_html, facts_html, forecast_page
from evtwidgets.widgets.bench.sections import SECTIONS
from evtwidgets.widgets.parts.base import excerpt_of
from evtwidgets.widgets.parts.export import csv_bytes, data_url, download_link
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.style import style_sheet
from evtwidgets.widgets.parts.view import Excerpt, Table, code_html, note_html, tables_html
from evtwidgets.widgets.risk_viewer import RiskViewer
from evtwidgets.widgets.state.configurable import setting_names, shared_names

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="generator" content="evtwidgets report">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style></head><body><div class="evt">{body}</div>{state}</body></html>
"""
_OF_THE_VIEW = ("panels", "controls", "zoom")
#: A closer look must not stand in for the whole of these sections.
_WHOLE: dict[str, dict[str, Any]] = {
    "risk": {"panels": None},
    "backtest": {"panels": None, "start": None, "end": None},
}


@dataclass(frozen=True)
class _Part:
    excerpt: Excerpt
    settings: str = ""
    code: str = ""


def sections_in_report(data: pd.Series, left_out: Collection[str], is_book: bool) -> list[str]:
    """Claims have no tomorrow to forecast, and no volatility to filter or to backtest.

    A portfolio's Risk section has the backtest of its own forecast.
    """
    if is_book:
        return ["risk", *(x for x in SECTIONS if x not in ("risk", "backtest", *left_out))]
    is_of_returns = observations(data).natural_tail == "lower"
    first = ["risk", "backtest"] if is_of_returns else ["fit", "levels"]
    never = [*first, *left_out, *([] if is_of_returns else ["risk", "backtest", "filter"])]
    return [*first, *(name for name in SECTIONS if name not in never)]


def report_html(
    title: str,
    comment: str | None,
    data: pd.Series,
    section: Callable[[str], Any],
    left_out: Collection[str],
    state: Callable[[], dict[str, Any]],
    progress: Progress,
) -> str:
    picker = section("data")
    lead = (names := sections_in_report(data, left_out, bool(picker.holdings)))[0]
    parts, first = {}, FirstPage()
    for done, name in enumerate(names):
        progress(done / len(names))
        if name == "risk" and picker.holdings:
            first, rest = book_pages(section(name))
            parts[name] = replace(_part(section(name), None), excerpt=rest)
            continue
        with _whole(name, section(name)) as widget:
            parts[name] = _part(widget, None if name == "data" else "returns")
            if isinstance(widget, RiskViewer) and parts[name].code:
                first = forecast_page(widget)
    if picker.picked.origin is None:  # there is no file for their code to read
        for name in parts.keys() & ({"data", "risk"} if picker.holdings else {"data"}):
            parts[name] = replace(parts[name], code="")
    if lead == "fit":
        levels = parts["levels"].excerpt
        first = FirstPage(f"<div class='evt-answer'>{levels.status}</div>", levels.warnings)
    if not picker.holdings:
        first = _with_excerpt(first, parts[lead].excerpt)
    body = [
        f"<section class='evt-first evt-long'><h1>{escape(title)}</h1>",
        facts_html(picker, data, first.facts, comment),
        first.body,
        caveats_html(first, picker),
        "</section>",
        *(_section(name, part) for name, part in parts.items() if name != lead or picker.holdings),
        _closing(data, {} if "code" in left_out else parts),
    ]
    if any(map(saved.is_code, section("backtest").models)):
        body.append("<p>Your own model functions are code, and are not stored in this file.</p>")
    style = style_sheet() + files(__package__).joinpath("report.css").read_text("utf-8")
    embedded = saved.embedded(state())
    return _PAGE.format(title=escape(title), style=style, body="\n".join(body), state=embedded)


def _with_excerpt(first: FirstPage, excerpt: Excerpt) -> FirstPage:
    figures = f"<div class='evt-figures'>{tables_html(excerpt.tables[:1])}</div>"
    body = [first.body, excerpt.status, figures, tables_html(excerpt.tables[1:]), _picture(excerpt)]
    return replace(first, body="\n".join(body), warnings=[*excerpt.warnings, *first.warnings])


@contextmanager
def _whole(name: str, widget: DataWidget) -> Iterator[DataWidget]:
    """Yield the widget, or for a moment a twin of it that shows everything."""
    wanted, kind = _WHOLE.get(name, {}), type(widget)
    if all(getattr(widget, trait) is value for trait, value in wanted.items()):
        yield widget
        return
    own = {x: getattr(widget, x) for x in setting_names(kind) if x not in shared_names(kind)}
    twin = kind(widget.analysis, **own | wanted)
    try:
        yield twin
    finally:
        twin.close()


def _part(widget: DataWidget, variable: str | None) -> _Part:
    try:
        excerpt = excerpt_of(widget)
    except EvtError as error:
        return _Part(Excerpt(note_html("failure", str(error)), [], [], []))
    values = {x: getattr(widget, x) for x in setting_names(type(widget)) if x not in _OF_THE_VIEW}
    settings = ", ".join(
        f"{name} = {f'{value:.6g}' if isinstance(value, float) else value}"
        for name, value in values.items()
        if value is not None
    )
    # Several of a widget's tabs may end in the same verdict.
    feet = [table.foot for table in excerpt.tables]
    tables = [
        _without_next_var(replace(table, foot="") if table.foot in feet[:i] else table)
        for i, table in enumerate(excerpt.tables)
    ]
    return _Part(replace(excerpt, tables=tables), settings, widget.code(variable))


def _without_next_var(table: Table) -> Table:
    """The first page has that figure, in money. Here it would be another, as a log return."""
    if not (table.header and table.header[-1].startswith("Next VaR")):
        return table
    return replace(table, header=table.header[:-1], rows=[row[:-1] for row in table.rows])


def _section(name: str, part: _Part) -> str:
    excerpt = part.excerpt
    short = [table for table in excerpt.tables if len(table.rows) <= 15]
    long = [table for table in excerpt.tables if len(table.rows) > 15]
    return "".join(
        [
            f"<section><h2>{SECTIONS[name].title}</h2><p>{SECTIONS[name].purpose}</p>",
            excerpt.status,
            *(note_html("warning", text) for text in excerpt.warnings),
            *(tables_html([table]) for table in short),
            _picture(excerpt),
            "</section>",
            *(
                f"<details><summary>A list of {len(table.rows):,} rows</summary>"
                f"{tables_html([table])}</details>"
                for table in long
            ),
        ]
    )


def _picture(excerpt: Excerpt) -> str:
    from evtwidgets.charts.static import draw, png  # matplotlib is slow to import

    if not excerpt.charts:
        return ""
    titles = escape("; ".join(chart.title for chart in excerpt.charts))
    return f"<img src='{data_url(png(draw(excerpt.charts), 110), 'image/png')}' alt='{titles}'>"


def _closing(data: pd.Series, parts: dict[str, _Part]) -> str:
    table = pd.DataFrame({"value": data.to_numpy()})
    if is_dated(data.index):
        table.insert(0, "date", data.index)
    text = (
        "<section class='evt-long'><h2>Reopening this report</h2>"
        f"<p>Made with evtwidgets {__version__}. All the data that were loaded, and every setting, "
        "are inside this file. To go on with the work, give it to <b>Upload a file</b> in the "
        "workbench's Data section, or to <code>evt.Workbench.from_report</code>. "
        f"{download_link('data.csv', csv_bytes(table), 'text/csv')}</p>"
    )
    if parts:
        text += (
            f"<h2>Code</h2><p>The {len(data):,} values that were analysed are in data.csv. Run "
            "this first. Any code under Data reads their source instead.</p>"
        ) + code_html(
            "import evtwidgets as evt\n\nreturns = evt.read_values('data.csv', decimal='.')"
        )
    for name, part in parts.items():
        settings = f"<p class='evt-settings'>Settings: {escape(part.settings)}.</p>"
        if part.code:
            text += f"<h3>{SECTIONS[name].title}</h3>{settings}{code_html(part.code)}"
    return f"{text}</section>"
