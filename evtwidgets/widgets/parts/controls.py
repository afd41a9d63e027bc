"""Controls that show a widget's traits and set them."""

import math
import weakref
from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar
from typing import Any

import ipywidgets as ipw

from evtwidgets.charts.axis import round_step
from evtwidgets.charts.wording import percent
from evtwidgets.core.gev.blocks import BLOCKS_PER_YEAR
from evtwidgets.widgets.state.settings import Count, Flag, Level, Number, Option

_STEPS = 500
_NONE = object()  # to a dropdown, None means that nothing is selected
_is_syncing = ContextVar("is_syncing", default=False)
BLOCK_NAMES = {name: name.capitalize() for name in BLOCKS_PER_YEAR}
HORIZONS = {days: str(days) for days in (1, 5, 10, 20, 60)}
Titles = Mapping[Any, str]


class Controls:
    """Makes a widget's controls. The traits hold the truth: a control may round or clamp it."""

    def __init__(self, owner: ipw.Widget, set_trait: Callable[[str, Any], None]) -> None:
        self._owner, self._set_trait = owner, set_trait
        self._showing: list[Callable[[], object]] = []
        self._callbacks: list[Callable[..., Any]] = []

    def __call__(self, trait: str, when: Callable[[], object] | None = None) -> ipw.Widget:
        """Make the usual control for a setting's kind, to be shown only `when` it acts."""
        match setting := getattr(type(self._owner), trait):
            case Flag():
                control = self.bind(trait, ipw.Checkbox(description=setting.label, indent=False))
            case Option():
                control = self.menu(trait, setting.titles)
            case Level():
                control = self.menu(trait, {x: percent(x) for x in setting.offered}, percent)
            case Count():
                control = self.bind(trait, ipw.IntText(description=setting.label))
            case Number():
                control = self.number(trait)
            case _:
                control = self.text(trait, "")
        return control if when is None else self.only(control, when)

    def callback(self, act: Callable[..., Any]) -> Callable[..., Any]:
        """Return `act` for a part to call. Parts live until closed, so none may hold the widget."""
        self._callbacks.append(act)
        find = weakref.ref(act)
        return lambda *arguments: (found := find()) and found(*arguments)

    def sync(self) -> None:
        """Change the controls without changing the traits."""
        token = _is_syncing.set(True)
        try:
            for show in self._showing:
                show()
        finally:
            _is_syncing.reset(token)

    def on_sync(self, show: Callable[[], object]) -> None:
        self._showing.append(show)

    def bind(
        self,
        trait: str,
        control: ipw.Widget,
        shown: Callable[[Any], Any] = lambda value: value,
        meant: Callable[[Any], Any] = lambda value: value,
    ) -> ipw.Widget:
        return self.if_chosen(trait, self._connect(trait, control, shown, meant))

    def _connect(
        self,
        trait: str,
        control: ipw.Widget,
        shown: Callable[[Any], Any] = lambda value: value,
        meant: Callable[[Any], Any] = lambda value: value,
    ) -> ipw.Widget:
        self._on_change(control, lambda value: self._set_trait(trait, meant(value)))
        self.on_sync(lambda: setattr(control, "value", shown(getattr(self._owner, trait))))
        return control.add_class(f"evt-set-{trait}")

    def _on_change(self, control: ipw.Widget, act: Callable[[Any], None]) -> None:
        call = self.callback(act)
        control.observe(lambda change: None if _is_syncing.get() else call(change.new), "value")

    def _label(self, trait: str) -> str:
        return getattr(type(self._owner), trait).label

    def if_chosen(self, trait: str, control: ipw.Widget) -> ipw.Widget:
        """Hide a control that the owner's `controls` leave out."""

        def show() -> None:
            is_chosen = self._owner.controls is None or trait in self._owner.controls
            set_class(control, "evt-hidden", not is_chosen)

        self.on_sync(show)
        return control

    def only(self, control: ipw.Widget, is_wanted: Callable[[], object]) -> ipw.Widget:
        """Show a control only while it acts on something that is on show."""
        self.on_sync(lambda: setattr(control.layout, "display", None if is_wanted() else "none"))
        return control

    def buttons(self, trait: str) -> ipw.Widget:
        titles = getattr(type(self._owner), trait).titles
        return self.bind(trait, ipw.ToggleButtons(options=_pairs(titles)))

    def tabs(self, trait: str, titles: Titles) -> ipw.Widget:
        """Make tabs. They lead to the panels, so `controls` does not hide them."""
        tabs = ipw.ToggleButtons(options=_pairs(titles)).add_class("evt-tabs")
        return self._connect(trait, tabs, lambda name: name or next(iter(titles)))

    def button(self, label: str, action: Callable[[], object], tooltip: str = "") -> ipw.Button:
        return button(label, self.callback(action), tooltip)

    def next_seed(self, label: str) -> ipw.Button:
        return self.button(label, lambda: self._set_trait("seed", self._owner.seed + 1))

    def menu(
        self,
        trait: str,
        options: Titles | Callable[[], Titles],
        name: Callable[[Any], str] = str,
        shown: Callable[[Any], Any] = lambda value: value,
    ) -> ipw.Widget:
        """Make a dropdown. A value set from Python joins its options."""
        menu = ipw.Dropdown(description=self._label(trait))

        def listed(value: Any) -> Any:
            value = shown(value)
            titles = options() if callable(options) else options
            pairs = _pairs(titles if value in titles else {**titles, value: name(value)})
            if pairs != menu.options:
                menu.options = pairs
            return _NONE if value is None else value

        return self.bind(trait, menu, listed, lambda value: None if value is _NONE else value)

    def text(
        self,
        trait: str,
        hint: str,
        shown: Callable[[Any], str] = lambda value: str(value).removesuffix(" 00:00:00"),
    ) -> ipw.Widget:
        """Make a box for text, which is empty for None."""
        return self.bind(
            trait,
            ipw.Text(description=self._label(trait), placeholder=hint, continuous_update=False),
            lambda value: "" if value is None else shown(value),
            lambda text: text.strip() or None,
        )

    def year(self) -> ipw.Widget:
        """Make the box of `per_year`. Emptying it, or 0, leaves the year to the dates again."""
        box = ipw.FloatText(description=self._label("per_year"), tooltip="0 leaves it to the dates")
        return self.bind("per_year", box, lambda n: float(f"{n:.5g}"), lambda n: n or None)

    def number(self, trait: str, default: Callable[[], float] = float) -> ipw.Widget:
        """Make a box that shows four digits, and `default()` while the trait is None."""
        box = ipw.FloatText(description=self._label(trait))

        def shown(value: float | None) -> float:
            value = default() if value is None else value
            box.step = 10.0 ** (math.floor(math.log10(abs(value) or 1)) - 3)
            return float(f"{value:.4g}")

        return self.bind(trait, box, shown)

    def slider(self, trait: str, low: float, high: float, step: float) -> ipw.Widget:
        """Make a slider. The page rounds its value to a step and sends that back, to be ignored."""

        def snapped(value: float) -> float:
            return min(max(round(round(value / step) * step, 9), low), high)

        def meant(value: float) -> float:
            current = getattr(self._owner, trait)
            return current if snapped(value) == snapped(current) else snapped(value)

        def shown(value: float) -> float:
            # Correcting a last digit would pull back a handle that has moved on since.
            return slider.value if snapped(slider.value) == snapped(value) else snapped(value)

        slider = ipw.FloatSlider(description=self._label(trait), min=low, max=high, step=step)
        return self.bind(trait, slider, shown, meant)

    def stops(self, trait: str, values: Sequence[float], name: Callable[[Any], str]) -> ipw.Widget:
        """Make a slider over a few values. One set from Python shows at the nearest."""

        def nearest(value: float) -> float:
            return min(values, key=lambda stop: abs(stop - value))

        def meant(stop: float) -> float:
            current = getattr(self._owner, trait)
            return current if nearest(current) == stop else stop

        options = [(name(x), x) for x in values]
        slider = ipw.SelectionSlider(options=options, description=self._label(trait))
        return self.bind(trait, slider, nearest, meant)

    def range_slider(self, trait: str, ends: Callable[[], tuple[float, float]]) -> ipw.Widget:
        """Make a slider over a range that follows the data.

        The control itself counts fixed steps: one whose limits change sends back stray values.
        """

        def scale() -> tuple[float, float]:
            low, high = ends()
            return low, (high - low or 1) / _STEPS

        def shown(value: float) -> int:
            low, step = scale()
            return round(min(max((value - low) / step, 0), _STEPS))

        def meant(position: int) -> float:
            low, step = scale()
            grain = round_step(step / 2.5)  # the coarsest round numbers that still tell steps apart
            return float(f"{round((low + position * step) / grain) * grain:.12g}")

        return self.bind(
            trait,
            ipw.IntSlider(description=self._label(trait), max=_STEPS, readout=False),
            shown,
            meant,
        )

    def period(self) -> list[ipw.Widget]:
        return [self.text("start", "first"), self.text("end", "last")]

    def ticks(self, trait: str, titles: Titles) -> ipw.Box:
        """Make a box for each name. The trait holds those that are not ticked."""

        def box(name: str) -> ipw.Widget:
            def unticked(is_ticked: bool) -> list[str]:
                others = [other for other in getattr(self._owner, trait) if other != name]
                return others if is_ticked else [*others, name]

            made = ipw.Checkbox(description=titles[name], indent=False)
            return self.bind(trait, made, lambda names: name not in names, unticked)

        return row(ipw.Label(self._label(trait)), *map(box, titles))

    def toggles(
        self, trait: str, options: Mapping[str, Any], name: Callable[[Any], str]
    ) -> ipw.Box:
        """Make a button for each option of a trait that holds several. Options may grow."""
        box = row().add_class("evt-toggles").add_class(f"evt-set-{trait}")

        options = dict(options)

        def changed(_: bool) -> None:
            self._set_trait(trait, [options[x.description] for x in box.children if x.value])

        def show() -> None:
            chosen = {name(value): value for value in getattr(self._owner, trait)}
            options.update(chosen)
            for label in list(options)[len(box.children) :]:
                box.children += (ipw.ToggleButton(description=label),)
                self._on_change(box.children[-1], changed)
            for made in box.children:
                made.value = made.description in chosen

        self.on_sync(show)
        return self.if_chosen(trait, box)


def _pairs(options: Mapping[Any, str]) -> tuple[tuple[str, Any], ...]:
    return tuple((label, _NONE if value is None else value) for value, label in options.items())


def button(label: str, action: Callable[[], object], tooltip: str = "") -> ipw.Button:
    made = ipw.Button(description=label, tooltip=tooltip or label)
    made.on_click(lambda _: action())
    return made


def set_class(widget: ipw.Widget, name: str, is_on: bool) -> None:
    if is_on:
        widget.add_class(name)
    else:
        widget.remove_class(name)


def row(*controls: ipw.Widget) -> ipw.Box:
    return ipw.Box(controls).add_class("evt-controls")
