"""What every widget does: redraw on a change, report, export and close."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from inspect import Signature
from typing import TYPE_CHECKING, Any, ClassVar

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.description import Chart, to_frame
from evtwidgets.charts.zoom import zoomed
from evtwidgets.core.arguments import choice
from evtwidgets.core.compiling import on_compiling
from evtwidgets.core.errors import EvtError, collect_warnings
from evtwidgets.core.outcome import Outcome
from evtwidgets.widgets.notebook.kernel import is_colab
from evtwidgets.widgets.notebook.presence import Present, colab_forms
from evtwidgets.widgets.parts.board import Board, arranged
from evtwidgets.widgets.parts.closing import close_parts, parts_of
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.drawing import Drawing, optional
from evtwidgets.widgets.parts.export import ExportBar, csv_bytes, download_link
from evtwidgets.widgets.parts.page import COMPILING, Page, ProgressRow
from evtwidgets.widgets.parts.period import swept_zoom, zoom_window
from evtwidgets.widgets.parts.view import Excerpt, Item, Tab, Table, View, Window, code_html
from evtwidgets.widgets.state.configurable import (
    Configurable,
    documented,
    labels_of,
    setting_names,
    spelled_out,
)
from evtwidgets.widgets.state.settings import ChosenControls, Panels, Text
from evtwidgets.widgets.state.store import Choices, Store, without_waiting
from evtwidgets.widgets.state.task import Pending, when_ready

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


MYPY = False
if MYPY:  # ipywidgets has no types, and mypy lets a class with an untyped base take any keyword

    class _Box:
        def __getattr__(self, name: str) -> Any: ...
else:
    _Box = ipw.VBox


class EvtWidget(Configurable, Present, _Box):
    """Base of the widgets.

    A subclass declares its settings, and writes `_describe` and `_code`. `_describe` reads the
    settings and returns a View; an error or warning from there goes to the status line. It may
    run on any thread, and changes nothing.

    `panels` names the plots and tables. `_TABS` sorts them into the default view, whose tab the
    trait `view` chooses if there is one. A subclass overrides `_initialize` and not `__init__`,
    which would hide its settings from type checkers.
    """

    __signature__: ClassVar[Signature]
    _TABS: ClassVar[Mapping[str, Tab]] = {}

    panels: Panels = Panels()
    controls: ChosenControls = ChosenControls(setting_names)
    _tab = Text(None)
    if TYPE_CHECKING:
        layout: Any = None

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        self._initialize(*arguments, **settings)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        has_own = cls.__init__ is not EvtWidget.__init__
        cls.__signature__ = spelled_out(cls, cls.__init__ if has_own else cls._initialize)
        cls.__doc__ = documented(cls)

    def to_frame(self) -> pd.DataFrame:
        """Return the numbers drawn: `chart`, `series`, `x`, `y`, and `low` and `high` for bands."""
        return to_frame(self._excerpt().charts)

    def figure(self, ax: "Axes | None" = None, *, panel: str | None = None) -> "Figure":
        """Return the current plots as a matplotlib figure. It needs no browser.

        Parameters
        ----------
        ax : Axes, optional
            Draw one plot on these axes, and return their figure.
        panel : str, optional
            Draw only this one of `panels`. With `ax`, the default is the first plot on show.
        """
        from evtwidgets.charts.static import draw, draw_on  # matplotlib is slow to import

        charts = self._excerpt().charts if ax is None and panel is None else self._charts_of(panel)
        drawing = self._final()
        charts = [zoomed(chart, drawing.window) for chart in charts]
        return draw(charts, drawing.caption) if ax is None else draw_on(ax, charts[0])

    def code(self, data: str | None = None) -> str:
        """Return core calls that give the current result.

        Parameters
        ----------
        data : str, optional
            The name of your variable with the data. By default the code loads the series again
            if this package loaded it, and otherwise expects it in `returns`.
        """
        self._view()
        with collect_warnings():  # the status line has them
            lines = when_ready(partial(self._code, data))
        return "\n".join(["import evtwidgets as evt", "", *lines, ""])

    def close(self) -> None:
        """Close the widget and every part that it made."""
        if self.comm is not None:
            self._close_comms()
            self._store.leave(self)

    def observe(self, handler: Any, names: Any = tl.All, type: Any = "change") -> None:
        """Call `handler` after each change of these traits, as any ipywidget does."""
        super().observe(handler, names, type)
        if self._stand_in:  # before that, the observers are ipywidgets' own
            self._store.keep(self, self)

    def __repr__(self) -> str:
        drawing = self._current()
        lines = [f"{type(self).__name__}: {drawing.summary}"]
        lines += [f"  Cannot compute: {text}" for text in drawing.problems]
        return "\n".join([*lines, *(f"  Warning: {text}" for text in drawing.warnings)])

    def __str__(self) -> str:
        # repr must not wait: it is called whenever the widget, or a box round it, is displayed.
        self._final()
        return repr(self)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        if is_colab():
            return colab_forms([self]) | {"text/plain": str(self)}
        # ipywidgets cuts the text form at 110 characters, which would hide the key numbers.
        return {**ipw.VBox._repr_mimebundle_(self, **options), "text/plain": repr(self)}

    # What a subclass writes

    def _initialize(self, *data: Any, **settings: Any) -> None:
        if data:
            raise TypeError(f"{type(self).__name__} takes no data. Give its settings by name.")
        self._open(Store(Choices()), settings)

    def _describe(self) -> View:
        raise NotImplementedError

    def _code(self, data: str | None) -> list[str]:
        raise NotImplementedError

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        """Return the controls above the plots: by default, those of all settings with a label."""
        own = [name for name in vars(type(self)) if name in setting_names(type(self))]
        return [make(name) for name in own if getattr(type(self), name).label]

    def _make_footer(self, make: Controls) -> Sequence[ipw.Widget]:
        """Return controls that go below the plots."""
        return []

    def _footer_tables(self) -> Sequence[Table]:
        """Return what those controls say, for a report."""
        return []

    def _joined(self) -> None:
        """Make any choice that the widget brings to its analysis. This is part of a commit."""

    def _check_data(self) -> None:
        """Warn of the data. This runs even with no result, of which a misprint may be the cause."""

    def _dragged(self, handle: str, value: Any) -> None:
        """Handle a drag. By default a handle is named after the trait it sets."""
        self._set_from_page(handle, value)

    # What a subclass uses

    def _has(self, *names: str) -> bool:
        """Whether any of these panels is part of the widget, on whichever tab."""
        return self.panels is None or any(name in self.panels for name in names)

    def _on_show(self) -> tuple[str, ...]:
        if self.panels is not None:
            return self.panels
        if not self._TABS:
            return self._all_panels()
        return self._TABS[getattr(self, "view", self._tab) or next(iter(self._TABS))].panels

    def _all_panels(self) -> tuple[str, ...]:
        return tuple(type(self).panels.names)

    def _exported_panels(self) -> tuple[str, ...]:
        """Tabs are only a way to fit the page, so an export has them all. A `view` is a choice."""
        is_whole = self.panels is None and not self.has_trait("view")
        return self._all_panels() if is_whole else self._on_show()

    def _drawn(self) -> Any:
        """For controls that follow the data: return the `result` of the view on the page."""
        drawing = self._page.drawing
        return drawing.view.result if drawing and drawing.view else None

    def _set_from_page(self, trait: str, value: Any) -> None:
        """A gesture has no cell to raise in, so its error goes to the status line."""
        try:
            setattr(self, trait, value)
        except Exception as error:
            self._page.show_details()
            if isinstance(error, EvtError | tl.TraitError):
                self._page.show_note("failure", str(error))
            else:
                self._page.show_note("failure", f"An observer of {trait} raised {error!r}.")
                raise

    # How it draws

    def _open(self, store: Store[Any], settings: dict[str, Any], **hidden: Any) -> None:
        """`hidden` are values for private settings, such as a widget's own data."""
        self._attach(store)
        names = setting_names(type(self))
        if unknown := sorted(set(settings) - {*names, "layout"}):
            raise TypeError(
                f"{type(self).__name__} has no setting {unknown[0]!r}. It has: {', '.join(names)}."
            )
        self._users_layout = settings.pop("layout", None)
        for name, value in (hidden | settings).items():  # before any part exists that could leak
            setattr(self, name, value)
        layout = {"layout": self._users_layout} if self._users_layout else {}
        ipw.VBox.__init__(self, _view_count=0, **layout)
        self.add_class("evt").add_class(f"evt-{type(self).__name__}")
        self.children = self._make_page()
        self._arrive()
        with store.commit():
            self._is_shown = True
            store.join(self)
            self._joined()

    def _make_page(self) -> Sequence[ipw.Widget]:
        make = Controls(self, self._set_from_page)
        offers = {"Numbers (CSV)": self._offer_csv, "Figure (PNG)": self._offer_png}
        offers |= {"Code": lambda: code_html(self.code())}
        export = ExportBar({name: make.callback(offer) for name, offer in offers.items()})
        progress = ProgressRow(make.callback(partial(self._store.outdate, self)))
        board = Board(make.callback(self._dragged), make.callback(self._swept))
        self._page = Page(make, board, export, progress)
        tabs = []
        if self._TABS:
            titles = {name: tab.title for name, tab in self._TABS.items()}
            bar = make.tabs("view" if self.has_trait("view") else "_tab", titles)
            tabs = [make.only(bar, lambda: self.panels is None)]
        return self._page.lay_out(self._make_controls(make), tabs, self._make_footer(make))

    def _close_comms(self) -> None:
        self._depart()
        self._close_page()
        parts = [part for part in parts_of(self) if part is not self._users_layout]
        ipw.VBox.close(self)
        close_parts(*parts)

    def _draw(self) -> Drawing:
        items: list[Item] = []
        window = None

        def describe() -> View:
            nonlocal window
            view = self._describe()
            for name in self._on_show():
                with optional():
                    items.extend(view.build(name))
            if view.times is not None:
                with optional():
                    window = zoom_window(view.times, getattr(self, "zoom", None))
            return view

        with without_waiting(), on_compiling(partial(self._page.show_note, "waiting", COMPILING)):
            outcome = Outcome.of(describe)
            outcome.warnings.extend(Outcome.of(self._check_data).warnings)
        items = items if self.panels is None else arranged(items)
        return Drawing(outcome, items, window, labels_of(type(self)))

    def _swept(self, window: Window) -> None:
        drawing = self._page.drawing
        if self.has_trait("zoom") and drawing and drawing.view and drawing.view.times is not None:
            self._set_from_page("zoom", swept_zoom(drawing.view.times, window))

    def _excerpt(self, panels: Sequence[str] | None = None) -> Excerpt:
        view, items = self._view(), []
        with collect_warnings():  # the status line has them
            for name in self._exported_panels() if panels is None else panels:
                with suppress(EvtError, Pending):
                    items += view.build(name)
        items, drawing = items if self.panels is None else arranged(items), self._final()
        tables = [item for item in items if isinstance(item, Table)]
        charts = [item for item in items if isinstance(item, Chart)]
        tables += self._footer_tables()
        return Excerpt(drawing.status_html(), drawing.cautions, charts, tables)

    def _charts_of(self, panel: str | None) -> list[Chart]:
        choice("panel", panel, (*self._all_panels(), None))
        view = self._view()
        with collect_warnings():  # the status line has them
            items = self._final().items if panel is None else view.build(panel)
        if charts := [item for item in items if isinstance(item, Chart)]:
            return charts
        raise EvtError(
            f"{'What is on show' if panel is None else repr(panel)} holds no plot at these "
            f"settings. Give one of these as panel: {', '.join(self._all_panels())}."
        )

    def _offer_csv(self) -> str:
        numbers = self._view().numbers or {type(self).__name__: self.to_frame}
        with collect_warnings():
            files = {f"{name}.csv": csv_bytes(build()) for name, build in numbers.items()}
        return " ".join(download_link(*file, "text/csv") for file in files.items())

    def _offer_png(self) -> str:
        from evtwidgets.charts.static import png

        return download_link(f"{type(self).__name__}.png", png(self.figure(), 150), "image/png")


def excerpt_of(widget: EvtWidget, panels: Sequence[str] | None = None) -> Excerpt:
    """For a report: return what the widget shows once it is done."""
    return widget._excerpt(panels)  # noqa: SLF001
