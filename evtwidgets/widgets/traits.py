"""Trait types that take numpy's numbers too, and refuse bad values in the core's words."""

from collections.abc import Callable
from typing import Any

import traitlets as tl

from evtwidgets.core.arguments import choice, finite, tail_share, whole
from evtwidgets.core.blocks import BLOCKS_PER_YEAR
from evtwidgets.core.errors import EvtError


class SettingError(EvtError, tl.TraitError):
    """A trait was given a value it cannot take."""


class Checked(tl.TraitType[Any, Any]):
    """A trait whose value passes through `check(name, value)`."""

    def __init__(self, default: Any, check: Callable[[str, Any], Any], **options: Any) -> None:
        super().__init__(default, **options)
        self._check = check

    def validate(self, obj: Any, value: Any) -> Any:
        try:
            return self._check(str(self.name), value)
        except (EvtError, TypeError) as error:
            raise SettingError(str(error)) from None


class Number(Checked):
    def __init__(
        self,
        default: float | None,
        *,
        min: float = -float("inf"),
        max: float = float("inf"),
        above: float = -float("inf"),
    ) -> None:
        def check(name: str, value: Any) -> float:
            number = float(finite(name, value))
            if number <= above:
                raise EvtError(f"{name} must be above {above:g}, not {number:g}.")
            if not min <= number <= max:
                limit = f"at least {min:g}" if number < min else f"at most {max:g}"
                raise EvtError(f"{name} must be {limit}, not {number:g}.")
            return number

        super().__init__(default, check, allow_none=default is None)


class Count(Checked):
    def __init__(self, default: int, *, least: int = 0) -> None:
        super().__init__(default, lambda name, value: whole(name, value, least))


class Level(Checked):
    def __init__(self, default: float) -> None:
        def check(name: str, value: Any) -> float:
            tail_share(value, name)
            return float(value)

        super().__init__(default, check)


class BlockSize(Checked):
    def __init__(self, default: str | None) -> None:
        def check(name: str, value: Any) -> str | int:
            if not isinstance(value, str):
                return whole(name, value)
            choice(name, value, BLOCKS_PER_YEAR)
            return value

        super().__init__(default, check, allow_none=default is None)
