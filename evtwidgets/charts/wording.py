"""How numbers, sizes and units are put into words, the same in every chart and sentence."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from evtwidgets.core.inputs.clock import Clock
from evtwidgets.core.inputs.dates import label_text
from evtwidgets.core.inputs.units import PERCENT
from evtwidgets.core.tables import number, span, with_unit

#: From here a log return and the change in price differ by a tenth of a percentage point.
_NOTABLE_LOG_RETURN = 0.045


def fixed(value: float, decimals: int = 2) -> str:
    return f"{round(value, decimals) + 0:,.{decimals}f}".replace("-", "−")


def percent(share: float) -> str:
    """Write a level such as 0.995 as 99.5%."""
    return f"{100 * share:.8g}%"


def pvalue(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.{2 if value >= 0.1 else 3}f}"


def years(count: float) -> str:
    return "1 year" if count == 1 else f"{float(f'{count:.3g}'):,.12g} years"


def listed(names: Iterable[str]) -> str:
    """Write "a, b and c"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def year_of(clock: Clock) -> str:
    """Say what a year is, and where that comes from."""
    count = f"{clock.per_year:,.{0 if clock.per_year >= 1000 else 2}f}"
    count = count.rstrip("0").rstrip(".") if "." in count else count
    steps = (
        "trading days" if (clock.source, clock.step) == ("exchange", "day") else f"{clock.step}s"
    )
    if clock.source == "assumed":
        return f"a year is assumed to be {count} {steps}"
    if clock.step == "year" and clock.per_year == 1:
        return "there is one value a year"
    return f"a year {'holds on average' if clock.source == 'events' else 'is'} {count} {steps}"


@dataclass(frozen=True)
class Wording:
    """What the sizes of one tail are called, and the line that turns them into the unit shown."""

    noun: str = "loss"
    unit: str = ""
    step: str = "day"
    intercept: float = 0.0
    slope: float = 1.0
    is_log: bool = False
    #: What the data's own points are called in a legend.
    observed: str = "Observed"

    @property
    def plural(self) -> str:
        return self.noun + ("es" if self.noun.endswith("s") else "s")

    def shown(self, sizes: Any) -> Any:
        return self.intercept + self.slope * sizes

    def unshown(self, size: float) -> float:
        return (size - self.intercept) / self.slope

    def label(self, quantity: str | None = None) -> str:
        """Return an axis label with the unit; by default that of the sizes themselves."""
        quantity = quantity or self.noun.capitalize()
        return f"{quantity} ({self.unit})" if self.unit else quantity

    def bare(self, size: float) -> str:
        return number(self.shown(size))

    def size(self, size: float) -> str:
        return with_unit(self.shown(size), self.unit)

    def interval(self, ends: Iterable[float]) -> str:
        return span(*map(self.bare, ends))

    def period(self, horizon: int) -> str:
        """Name what one forecast is for, such as "day" or "10-day period"."""
        return self.step if horizon == 1 else f"{horizon}-{self.step} period"

    def ahead(self, horizon: int) -> str:
        return f"the next {self.step if horizon == 1 else f'{horizon} {self.step}s'}"

    def one_in(self, share: float) -> str:
        within = "on" if self.step in ("day", "observation") else "in"
        return f"{within} 1 {self.step} in {float(f'{1 / share:.3g}'):,.12g}"

    def in_price(self, size: float) -> str:
        """Return a sentence, with a space before it, if a log return is notably another move."""
        if not self.is_log or self.unit not in (PERCENT, ""):
            return ""
        sign, whole = -1 if self.noun == "loss" else 1, 100 if self.unit else 1
        log_return = sign * self.shown(size) / whole
        if not _NOTABLE_LOG_RETURN <= abs(log_return) < 5:
            return ""
        move = "fall" if log_return < 0 else "rise"
        change = number(100 * abs(math.expm1(log_return)))
        return f" As a log return, {self.size(size)} is a {move} of {change}% in price."

    def notes(self, labels: Any, sizes: Any) -> "Notes":
        return Notes(len(sizes), lambda i: f"{label_text(labels[i])}: {self.size(sizes[i])}")


class Notes(Sequence[str]):
    """A text for each of many points, written only when someone hovers over it."""

    def __init__(self, count: int, write: Callable[[int], str]) -> None:
        self._count, self._write = count, write

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: Any) -> Any:
        return self._write(range(self._count)[index])


def counted(count: int, noun: str) -> str:
    """Return "1 day" or "2,000 days"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
