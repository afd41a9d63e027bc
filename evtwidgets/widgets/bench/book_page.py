"""The first pages of a report on several holdings."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from html import escape

from evtwidgets.charts.wording import Wording, counted
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.series import observations
from evtwidgets.widgets.bench.first_page import FirstPage, chance_sentence
from evtwidgets.widgets.holdings.tables import MOST_SHOWN, holdings_table
from evtwidgets.widgets.parts.base import excerpt_of
from evtwidgets.widgets.parts.view import Excerpt, Table, note_html, tables_html
from evtwidgets.widgets.portfolio_viewer import PortfolioViewer
from evtwidgets.widgets.state.configurable import setting_names

_MODEL = (
    "The forecast is the mean of two by AR(1)-GJR-GARCH with GPD tails. One filters each holding, "
    "draws whole days and gives the shares. The other takes the portfolio as one series."
)


def book_pages(section: PortfolioViewer) -> tuple[FirstPage, Excerpt]:
    """Return page 1, and the plots and tables that follow it, whichever tab is on show."""
    settings = {name: getattr(section, name) for name in setting_names(PortfolioViewer)}
    settings["panels"] = PortfolioViewer.panels.names
    try:
        twin = PortfolioViewer(section.book, **settings)
    except EvtError as error:
        return FirstPage(note_html("failure", str(error))), Excerpt("", [], [], [])
    with closing(twin), collect_warnings():  # the excerpt has them
        return _first_page(twin), _rest(twin)


def _first_page(viewer: PortfolioViewer) -> FirstPage:
    def tables(*panels: str) -> Sequence[Table]:
        return excerpt_of(viewer, panels).tables

    book, risk, whole = viewer.book, viewer.risk, excerpt_of(viewer)
    words = Wording("loss", viewer.currency or "", observations(book.profits).clock.step)
    outcomes = {
        one.horizon: f"losing more than {words.size(one.var(viewer.level))}"
        for one in (book.forecast(as_of=viewer.as_of), risk)
    }
    body = [
        f"<p class='evt-answer'>{escape(chance_sentence(viewer.level, outcomes, words))}</p>",
        whole.status,
        f"<div class='evt-figures'>{tables_html(tables('figures'))}</div>",
        f"<div class='evt-beside'>{tables_html(tables('holdings', 'crises'))}</div>",
        *(note_html("verdict", table.foot) for table in tables("worst", "verdict") if table.foot),
    ]
    amounts = book.holdings.values()
    long, short = sum(x for x in amounts if x > 0), -sum(x for x in amounts if x < 0)
    held = f"{counted(len(amounts), 'holding')}, with {words.size(long)} long"
    held += f" and {words.size(short)} short" if short else ""
    facts = {"As of": label_text(risk.as_of), "Position": held}
    return FirstPage("\n".join(body), whole.warnings, facts, _MODEL, is_in_money=True)


def _rest(viewer: PortfolioViewer) -> Excerpt:
    excerpt = excerpt_of(viewer, ["contributions", "replay", "recent", "worst", "verdict"])
    tables = [replace(table, foot="") for table in excerpt.tables]
    if len(viewer.holdings) > MOST_SHOWN:
        every = viewer.risk.contributions(viewer.es_level)
        every["value"] = list(viewer.holdings.values())
        tables.append(holdings_table(every, viewer.es_level, Wording(unit=viewer.currency or "")))
    charts = [replace(x, per_row=1 if x.x.is_time else 2, height=200) for x in excerpt.charts]
    return Excerpt("", [], charts, tables)
