"""The form of a question."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol


class Problem(NamedTuple):
    """Both are Markdown, with formulas in plain signs, so that they read without LaTeX."""

    question: str
    answer: str


class Pick(Protocol):
    """Choose one of some values."""

    def __call__(self, *values: Any) -> Any: ...


Maker = Callable[[Pick], Problem]


def listed(values: Any, form: str = "g") -> str:
    *others, last = (format(value, form) for value in values)
    return f"{', '.join(others)} and {last}"
