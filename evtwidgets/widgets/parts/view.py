"""What a widget shows at one moment, and the same as HTML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from evtwidgets.charts.description import Chart
from evtwidgets.charts.wording import counted


@dataclass(frozen=True)
class Table:
    """Rows of ready-made text. The first cell of each row is its heading.

    A line break in a heading sets the rest in small print. `foot` is a conclusion below the rows.
    A table that `is_wide`, or has a foot, keeps a row of the page to itself.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    foot: str = ""
    is_wide: bool = False

    def html(self) -> str:
        def text(cell: str) -> str:
            main, _, small = escape(cell).partition("\n")
            return f"{main}<small>{small}</small>" if small else main

        def line(cells: Sequence[str], tag: str) -> str:
            rest = "".join(f"<{tag}>{text(cell)}</{tag}>" for cell in cells[1:])
            return f"<tr><th>{text(cells[0])}</th>{rest}</tr>"

        body = "".join(line(row, "td") for row in self.rows)
        head = f"<thead>{line(self.header, 'th')}</thead>" if self.header else ""
        return f"<table>{head}<tbody>{body}</tbody></table>"


Item: TypeAlias = Chart | Table
Window: TypeAlias = tuple[float, float] | None
PanelMakers: TypeAlias = dict[str, Callable[[], Item | Sequence[Item]]]
NumberMakers: TypeAlias = dict[str, Callable[[], pd.DataFrame]]


@dataclass(frozen=True)
class View:
    """`sentence` says what the result means, and is the widget's text form too.

    `panels` build the plots and tables by name, so that only those on show cost anything.
    `numbers` build the tables that the page offers as CSV files, in the user's own terms.
    `verdict` is a conclusion that a panel shows, and that the text form must have too.
    `result` is what the widget's own properties and controls need of the computation.
    `times` are the labels along the time axes, for a widget with a `zoom`.
    """

    sentence: str
    panels: PanelMakers = field(default_factory=dict)
    numbers: NumberMakers = field(default_factory=dict)
    verdict: str = ""
    result: Any = None
    times: pd.Index | None = None

    def build(self, name: str) -> list[Item]:
        built = self.panels[name]() if name in self.panels else []
        return [built] if isinstance(built, Chart | Table) else list(built)


class Tab(NamedTuple):
    """A tab of the default view."""

    title: str
    panels: tuple[str, ...]


@dataclass(frozen=True)
class Excerpt:
    """A widget's result for a report. `status` is its sentence and any failures, as HTML."""

    status: str
    warnings: Sequence[str]
    charts: Sequence[Chart]
    tables: Sequence[Table]


def tables_html(tables: Sequence[Table]) -> str:
    grids = "".join(table.html() for table in tables)
    feet = "".join(note_html("verdict", table.foot) for table in tables if table.foot)
    wide = " evt-wide" if any(table.is_wide or table.foot for table in tables) else ""
    return f"<div class='evt-tables{wide}'>{grids}</div>{feet}"


def code_html(text: str) -> str:
    return f"<pre class='evt-code'>{escape(text)}</pre>"


def note_html(kind: str, text: str) -> str:
    """Return a line of the kind "result", "verdict", "waiting", "warning" or "failure"."""
    sign = {"warning": "⚠ ", "failure": "✖ "}.get(kind, "")
    role = "alert" if kind == "failure" else "status"
    return f"<div class='evt-note evt-{kind}' role='{role}'>{sign}{escape(text)}</div>"


def warnings_html(texts: Sequence[str]) -> str:
    """Show the first warning, and fold the others under it."""
    if len(texts) < 2:
        return "".join(note_html("warning", text) for text in texts)
    more = f"<u>{counted(len(texts) - 1, 'more warning')}</u>"
    others = "".join(f"<p>⚠ {escape(text)}</p>" for text in texts[1:])
    summary = f"<summary>⚠ {escape(texts[0])} {more}</summary>"
    return f"<details class='evt-note evt-warning'>{summary}{others}</details>"
