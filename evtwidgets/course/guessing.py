"""A question to which the learner commits before the result is shown."""

import re
from functools import partial
from html import escape
from typing import Any

import ipywidgets as ipw

from evtwidgets.charts.wording import number
from evtwidgets.core.arguments import choice
from evtwidgets.core.errors import collect_warnings
from evtwidgets.course.exercise import Question
from evtwidgets.course.exercises import QUESTIONS
from evtwidgets.widgets.notebook.kernel import is_colab
from evtwidgets.widgets.parts.closing import close_parts, parts_of
from evtwidgets.widgets.parts.controls import button, row
from evtwidgets.widgets.parts.style import style_widget
from evtwidgets.widgets.parts.view import note_html

_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?(e[-+]?\d+)?")


def guess(question: str) -> "Guess":
    """Ask a question, and show the result beside the learner's guess once they have made one.

    Parameters
    ----------
    question : str
        The name that the lesson gives it.

    Returns
    -------
    Widget
        It never waits for an answer. The result is computed only after the guess, so a notebook
        that is run and saved without guessing does not hold it.
    """
    choice("question", question, QUESTIONS)
    return Guess(QUESTIONS[question])


class Guess(ipw.VBox):
    def __init__(self, question: Question) -> None:
        self._question = question
        if question.choices:
            self._inputs = [button(text, partial(self._commit, text)) for text in question.choices]
        else:
            self._box = ipw.Text(placeholder="click, then type", continuous_update=False)
            self._box.observe(lambda _: self._typed(), "value")
            self._inputs = [self._box, ipw.Label(question.unit), button("Show me", self._typed)]
        self._outcome = ipw.HTML()
        asking = ipw.HTML(f"<b>Guess.</b> {escape(question.text)}")
        super().__init__([style_widget(), asking, row(*self._inputs), self._outcome])
        self.add_class("evt").add_class("evt-guess")

    def close(self) -> None:
        if self.comm is not None:
            parts = parts_of(self)
            super().close()
            close_parts(*parts)

    def __repr__(self) -> str:
        choices = f" ({' / '.join(self._question.choices)})" if self._question.choices else ""
        return f"Guess. {self._question.text}{choices}"

    def page(self, with_answer: bool) -> str:
        """Return the question as HTML, for where there are no buttons. A click shows the answer."""
        page = f"<p><b>Guess.</b>{escape(repr(self).removeprefix('Guess.'))}</p>"
        if with_answer:
            answer = escape(f"The answer is {self._answer()}. {self._question.meaning}")
            page += f"<details><summary>Guess, and then click here.</summary>{answer}</details>"
        return page

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        forms = {"text/plain": repr(self), "text/html": self.page(with_answer=is_colab())}
        return forms if is_colab() else {**super()._repr_mimebundle_(**options), **forms}

    def _typed(self) -> None:
        if self._box.disabled:
            return
        text = self._box.value.strip().removesuffix(self._question.unit).strip().replace("−", "-")
        if re.search(r"\d", text.split("e")[0]) and _NUMBER.fullmatch(text):
            self._commit(self._with_unit(text))
        else:
            advice = "Type one number, such as 12 or 2.5. Any guess will do."
            self._outcome.value = note_html("waiting", advice)

    def _commit(self, given: str) -> None:
        for part in self._inputs:
            part.disabled = True
        self._outcome.value = note_html("waiting", "Working it out…")
        found = self._answer()
        if self._question.choices:
            verdict = "That is right." if found == f"“{given}”" else f"The answer is {found}."
            said = f"You chose “{given}”. {verdict}"
        else:
            said = f"You guessed {given}. The answer is {found}."
        self._outcome.value = note_html("result", f"{said} {self._question.meaning}")

    def _answer(self) -> str:
        with collect_warnings():
            result = round(float(self._question.result()), 9)
        if self._question.choices:
            return f"“{self._question.choices[int(result)]}”"
        return self._with_unit(f"{result:,.0f}" if result.is_integer() else number(result))

    def _with_unit(self, text: str) -> str:
        unit = self._question.unit.removesuffix("s" if text == "1" else "")
        return f"{text}{' ' if unit not in ('%', '') else ''}{unit}"
