"""What a widget shows at one moment, and the same as HTML."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from evtwidgets.charts.description import Chart


@dataclass(frozen=True)
class Table:
    """Rows of ready-made text. The first cell of each row is its heading."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def html(self) -> str:
        def line(cells: Sequence[str], tag: str) -> str:
            rest = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells[1:])
            return f"<tr><th>{escape(cells[0])}</th>{rest}</tr>"

        body = "".join(line(row, "td") for row in self.rows)
        return f"<table><thead>{line(self.header, 'th')}</thead><tbody>{body}</tbody></table>"


@dataclass(frozen=True)
class View:
    """`sentence` says what the result means, and is the widget's text form too."""

    sentence: str
    charts: Sequence[Chart]
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Excerpt:
    """A widget's result for a report. `notes` are its sentence and warnings, as HTML."""

    notes: str
    charts: Sequence[Chart]
    tables: Sequence[Table]


def tables_html(tables: Sequence[Table]) -> str:
    return f"<div class='evt-tables'>{''.join(table.html() for table in tables)}</div>"


def code_html(text: str) -> str:
    return f"<pre class='evt-code'>{escape(text)}</pre>"


def note_html(kind: str, text: str) -> str:
    """Return a line of the kind "result", "warning" or "failure"."""
    sign = {"result": "", "warning": "⚠ ", "failure": "✖ "}[kind]
    role = "alert" if kind == "failure" else "status"
    return f"<div class='evt-note evt-{kind}' role='{role}'>{sign}{escape(text)}</div>"
