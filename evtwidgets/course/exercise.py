"""The form of an exercise. Answers are computed when checked, never stored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Exercise:
    """`mistakes` maps a hint to the answer that its mistake gives. `tolerance` is relative."""

    answer: Callable[[], float]
    lesson_learned: str
    hint: str
    mistakes: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    tolerance: float = 0.01
    also_right: Callable[[], float] | None = None
