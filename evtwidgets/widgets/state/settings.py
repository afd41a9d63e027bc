"""The kinds of setting. They take numpy's numbers, and refuse bad values in the core's words."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any, SupportsFloat, SupportsInt

import traitlets as tl

from evtwidgets.core.arguments import choice, finite, tail_share, whole
from evtwidgets.core.errors import EvtError
from evtwidgets.core.gev.blocks import BLOCKS_PER_YEAR
from evtwidgets.core.inputs.portfolio import checked_holdings
from evtwidgets.core.uncertainty.methods import INTERVALS
from evtwidgets.widgets.state.store import Given, Held, Setting

LEVELS = (0.95, 0.975, 0.99, 0.995, 0.999, 0.9999)
_MULTIPLES = {"": 1, "k": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
_MONEY = re.compile(rf"([-+]?(?:\d{{1,3}}(?:,\d{{3}})+|\d+)(?:\.\d+)?)({'|'.join(_MULTIPLES)})")


class SettingError(EvtError, tl.TraitError):
    """A trait was given a value it cannot take."""


class Flag(Setting[bool, bool], tl.Bool):
    pass


class Text(Setting[str | None, str | None], tl.Unicode):
    pass


class Checked(Setting[Held, Given]):
    """A setting whose value passes through `check(name, value)`."""

    def __init__(
        self,
        default: Held,
        check: Callable[[str, Any], Held],
        help: str = "",
        label: str = "",
        *,
        shared: bool = False,
    ) -> None:
        super().__init__(default, help, label, shared)
        self._check = check

    def validate(self, obj: Any, value: Any) -> Held:
        try:
            return self._check(self.name, value)
        except (EvtError, TypeError) as error:
            raise SettingError(str(error)) from None


class Option(Checked[Held, Held], tl.Enum):
    """One of a table's keys. A menu shows its entry, if that is text or has a title."""

    def __init__(
        self, table: Collection[Any], default: Held, *words: str, shared: bool = False
    ) -> None:
        super().__init__(default, self._one_of, *words, shared=shared)
        self.values: Any = table  # not a copy, so an entry that is added later counts too

    @property
    def titles(self) -> dict[Any, str]:
        def title(key: Any) -> str:
            entry = self.values[key] if isinstance(self.values, Mapping) else key
            return entry if isinstance(entry, str) else getattr(entry, "title", key)

        return {key: title(key) for key in self.values}

    def _one_of(self, name: str, value: Any) -> Held:
        choice(name, value, self.values)
        return value


class IntervalOption(Option[str]):
    def __init__(self) -> None:
        super().__init__(INTERVALS, "robust", "A method of `GPDFit.var_interval`.", "Interval")

    @property
    def titles(self) -> dict[Any, str]:
        return {name: name.capitalize() for name in self.values}


class Number(Checked[float, SupportsFloat | None]):
    def __init__(self, default: Any, *words: str, shared: bool = False, **limits: Any) -> None:
        super().__init__(default, partial(number_within, **limits), *words, shared=shared)


class OptionalNumber(Checked[float | None, SupportsFloat | None]):
    def __init__(self, help: str, **limits: Any) -> None:
        super().__init__(None, partial(number_within, **limits), help)


class Count(Checked[int, SupportsInt | None]):
    def __init__(self, default: Any, *words: str, least: int = 0, **options: Any) -> None:
        super().__init__(default, lambda name, x: whole(name, x, least), *words, **options)


class Level(Checked[float, SupportsFloat]):
    """A probability such as 0.99. Its menu has the `offered` ones."""

    def __init__(
        self, default: float, help: str, label: str = "Level", offered: Iterable[float] = LEVELS
    ) -> None:
        super().__init__(default, _level, help, label)
        self.offered = offered


class Day(Setting[Any, Any]):
    """A date, as text or not; or a row number, for data without dates."""


class Zoom(Checked[tuple[Any, Any] | None, tuple[Any, Any] | None]):
    def __init__(self) -> None:
        super().__init__(
            None, _ends, "The start and end of the view. It changes no result.", "Zoom"
        )


class Panels(Checked[tuple[str, ...] | None, Iterable[str] | None]):
    def __init__(self, *names: str) -> None:
        listed = ", ".join(map(repr, names))
        help = f"The plots and tables to show, of {listed}. None is the default view."
        super().__init__(None, lambda _, value: some_of("A panel", value, names), help)
        self.names = names


class ChosenControls(Setting[tuple[str, ...] | None, Iterable[str] | None]):
    def __init__(self, settings_of: Callable[[Any], list[str]]) -> None:
        super().__init__(None, "The settings whose controls are on the page. None shows all.")
        self._settings_of = settings_of

    def validate(self, obj: Any, value: Any) -> tuple[str, ...]:
        settings = [x for x in self._settings_of(type(obj)) if x not in ("controls", "panels")]
        return some_of("A control", value, settings)


def some_of(what: str, value: Any, names: Collection[str]) -> tuple[str, ...]:
    chosen = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    try:
        for name in chosen:
            choice(what, name, names)
    except EvtError as error:
        raise SettingError(str(error)) from None
    return tuple(dict.fromkeys(chosen))


def number_within(
    name: str, value: Any, min: float = -math.inf, max: float = math.inf, above: float = -math.inf
) -> float:
    number = float(finite(name, value))
    if number <= above:
        raise EvtError(f"{name} must be above {above:g}, not {number:g}.")
    if not min <= number <= max:
        limit = f"at least {min:g}" if number < min else f"at most {max:g}"
        raise EvtError(f"{name} must be {limit}, not {number:g}.")
    return number


def _ends(name: str, value: Any) -> tuple[Any, Any]:
    if not (isinstance(value, tuple | list) and len(value) == 2):
        raise EvtError(f"{name} is a start and an end, such as ('2008', '2009'), not {value!r}.")
    return value[0], value[1]


def _level(name: str, value: Any) -> float:
    tail_share(value, name)
    return float(value)


def block_size(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return whole(name, value)
    choice(name, value, BLOCKS_PER_YEAR)
    return value


def typed_sum(name: str, value: Any) -> float:
    """Check a sum of money, which a box on the page gives as text such as -2,500,000 or 10m."""
    if isinstance(value, str):
        typed = re.sub(r"[\s_']", "", value.lower().replace("−", "-"))
        if not (found := _MONEY.fullmatch(typed)):
            raise EvtError(f"Write the {name} as 10000000, 10,000,000 or 10m, not {value!r}.")
        if re.fullmatch(r"[-+]?[1-9]\d{0,2}\.\d{3}", typed):
            whole_sum = typed.replace(".", "")
            raise EvtError(f"Is {value} in thousands? Write {whole_sum}, or else {typed}0.")
        value = float(found[1].replace(",", "")) * _MULTIPLES[found[2]]
    return number_within(name, value)


def money(name: str, value: Any) -> float:
    if (amount := typed_sum(name, value)) == 0:
        raise EvtError(f"The {name} cannot be zero. Leave it empty to have the returns' own unit.")
    return amount


def sums_of_money(name: str, value: Any) -> dict[Any, float]:
    if isinstance(value, Mapping):
        value = {key: typed_sum(f"value of {key}", x) for key, x in value.items()}
    return checked_holdings(value)
