"""The form of an assignment, and how one answer is marked."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from evtwidgets.core.errors import EvtError
from evtwidgets.core.tables import number
from evtwidgets.course.assessment.markets import Market, make_market
from evtwidgets.course.assessment.secret import Secret

#: What a notebook left in its variables: a float where it is one number, and otherwise text.
Answers = Mapping[str, float | str]


class Between(NamedTuple):
    low: float
    high: float

    def holds(self, answer: float | str) -> bool:
        return isinstance(answer, float) and self.low <= answer <= self.high

    def __str__(self) -> str:
        return f"{as_text(self.low)} to {as_text(self.high)}"


class OneOf(NamedTuple):
    texts: Sequence[str]

    def holds(self, answer: float | str) -> bool:
        return str(answer).strip().casefold() in self.texts

    def __str__(self) -> str:
        return " or ".join(self.texts)


def around(values: Any, share: float = 0.0, margin: float = 0.0) -> Between:
    """Return the range of what defensible methods give, with room for rounding and chance."""
    low, high = float(np.min(values)), float(np.max(values))
    return Between(low - share * abs(low) - margin, high + share * abs(high) + margin)


def as_text(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if float(value).is_integer() else number(value)


class Item(NamedTuple):
    """A question, whose answer the student leaves in the variable `name`."""

    name: str
    points: int
    question: str


class Criterion(NamedTuple):
    """A line of the rubric: what earns its points."""

    points: int
    text: str


@dataclass(frozen=True)
class Assignment:
    """`accepted` says what is right for some prices, following the student's own choices.

    `truth` gives what the market's law says, for the answers that estimate something.
    """

    name: str
    title: str
    story: str
    series: list[str]
    days: int
    has_storms: bool
    items: Sequence[Item]
    judgement: str
    rubric: Sequence[Criterion]
    accepted: Callable[[Market, pd.DataFrame, Answers], Mapping[str, Between | OneOf]]
    truth: Callable[[Market], Mapping[str, float | str]]

    def own(self, secret: Secret, student: str) -> Secret:
        return secret.part(self.name).part(student)

    def market(self, secret: Secret, student: str) -> Market:
        return make_market(self.own(secret, student), self.series, self.days, self.has_storms)


ERROR_DATE = Item(
    "error_date",
    2,
    "The file has one error. What is the date of the first wrong price? Give it as text, such as "
    '"2020-03-31". Mend the error or leave it out, before you go on.',
)


class Mark(NamedTuple):
    item: Item
    answer: float | str | None
    accepted: Between | OneOf
    points: float
    remark: str


def mark_answers(assignment: Assignment, market: Market, answers: Answers) -> list[Mark]:
    """An answer that is right but for the planted error earns half."""
    planted = {
        "error_date": OneOf([market.error_date]),
        "error_holding": OneOf([market.error_holding]),
    }
    accepted = {**assignment.accepted(market, market.clean, answers), **planted}
    wrong = [name for name, answer in answers.items() if not accepted[name].holds(answer)]
    unmended: Mapping[str, Between | OneOf] = {}
    with suppress(EvtError):  # the error may be more than a method can take
        unmended = assignment.accepted(market, market.prices, answers) if wrong else {}

    def mark(item: Item) -> Mark:
        answer, right = answers.get(item.name), accepted[item.name]
        if answer is None:
            points, remark = 0.0, "There is no answer."
        elif item.name not in wrong:
            points, remark = item.points, "That is right."
        elif item.name in unmended and unmended[item.name].holds(answer):
            points, remark = item.points / 2, "That is what the file gives with its error left in."
        else:
            points, remark = 0.0, _fault(answer, right)
        return Mark(item, answer, right, points, remark)

    return [mark(item) for item in assignment.items]


def _fault(answer: float | str, right: Between | OneOf) -> str:
    if isinstance(right, OneOf):
        return "That is not the one."
    if isinstance(answer, str):
        return "The answer should be one number."
    if right.holds(-answer):
        return "The sign is wrong. Losses, VaR and ES are positive sizes."
    if right.holds(100 * answer) or right.holds(answer / 100):
        return "That is off by a factor of 100."
    return f"That is too {'low' if answer < right.low else 'high'}."
