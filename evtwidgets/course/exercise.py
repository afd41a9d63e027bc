"""The forms of an exercise and of a guess. Answers are computed when asked for, never stored."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Verdict:
    """True when the answer is right."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return "\n".join(textwrap.fill(line, 100) for line in self.message.splitlines())


@dataclass(frozen=True)
class Exercise:
    """`mistakes` maps a hint to the answer that its mistake gives. `tolerance` is relative.

    `also_right` maps a remark to another right answer. Either may give an array, with the answer
    under each usual convention.
    """

    answer: Callable[[], float]
    lesson_learned: str
    hint: str
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    tolerance: float = 0.01
    also_right: Mapping[str, Callable[[], Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class FunctionExercise:
    """The learner writes a function, which is tried on each of the `cases`.

    `cases` makes fresh arguments at every call, the first small enough to work by hand.
    `solutions` are the right functions under each usual convention, the lesson's own first.
    `slips` maps a hint to the function that its slip gives.
    """

    cases: Callable[[], Sequence[tuple[Any, ...]]]
    solutions: Sequence[Callable[..., Any]]
    lesson_learned: str
    hint: str
    slips: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Judgement:
    """A choice with no one right answer. `judge` says what speaks for or against it."""

    judge: Callable[[float], Verdict]


@dataclass(frozen=True)
class Question:
    """What a guess asks. `result` gives a number, or with `choices` the place of the right one.

    `giveaways` are words that would betray a choice. The build looks for them below the guess.
    """

    text: str
    result: Callable[[], float]
    meaning: str
    unit: str = ""
    choices: Sequence[str] = ()
    giveaways: Sequence[str] = ()


AnyExercise = Exercise | FunctionExercise | Judgement
