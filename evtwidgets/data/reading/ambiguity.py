"""The error for a file that can be read in more than one way."""

from collections.abc import Sequence

from evtwidgets.core.errors import DataError


class AmbiguousFileError(DataError):
    """Names the option that settles the matter, and the values for the picker to offer."""

    def __init__(
        self, question: str, option: str = "", choices: Sequence[str] = (), more: str = ""
    ) -> None:
        ways = " or ".join(f"{option}={choice!r}" for choice in choices[:8])
        ways += ", …" if len(choices) > 8 else ""
        text = f"{question} Set {ways}. {more}" if option else question
        super().__init__(text.rstrip())
        self.option, self.choices = option, tuple(choices)

    def adding(self, sentence: str) -> "AmbiguousFileError":
        longer = AmbiguousFileError(f"{self} {sentence}")
        longer.option, longer.choices = self.option, self.choices
        return longer
