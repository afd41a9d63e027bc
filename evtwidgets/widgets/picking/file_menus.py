"""The reader's options as menus, each on show only while the file leaves a choice."""

from collections.abc import Sequence

import ipywidgets as ipw

from evtwidgets.data.reading.ambiguity import AmbiguousFileError
from evtwidgets.data.reading.decoding import ENCODINGS
from evtwidgets.data.reading.instruments import ALL
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.picking.picked import Picked
from evtwidgets.widgets.state.memo import same

FILE_OPTIONS = (
    *("series", "column", "date_column", "sheet"),
    *("date_order", "decimal", "duplicates", "encoding"),
)
_CHOICE_NAMES = {
    "dmy": "Day first",
    "mdy": "Month first",
    "ymd": "Year first",
    ".": "Dot",
    ",": "Comma",
    ALL: "All rows, joined",
} | ENCODINGS


class FileMenus:
    def __init__(self, make: Controls) -> None:
        self._choices: dict[str, dict[str | None, str]] = {name: {} for name in FILE_OPTIONS}
        self.menus = {
            name: make.menu(name, self._choices[name], lambda value: value or "Automatic")
            for name in FILE_OPTIONS
        }
        self._source: object = None

    @property
    def holdings(self) -> list[str]:
        """What a portfolio can be made of: a long file's series, or else the columns."""
        return [name for name in self._choices[self._of_holdings] if name and name != ALL]

    def _offer(self, option: str, choices: Sequence[str]) -> None:
        if choices:
            choices = [*choices, ALL] if option == "series" else choices
            self._choices[option].clear()
            self._choices[option][None] = "Automatic"
            self._choices[option] |= {name: _CHOICE_NAMES.get(name, name) for name in choices}

    def show(
        self, picker: ipw.Widget, source: object, picked: Picked | None, error: object
    ) -> None:
        """What an error offered stays on offer once it is answered, until the source changes."""
        if not same(source, self._source):
            self._source = source
            for choices in self._choices.values():
                choices.clear()
        for option, found in picked.choices.items() if picked else ():
            self._offer(option, found if len(found) > 1 else [])
        if isinstance(error, AmbiguousFileError):
            self._offer(error.option, error.choices)
        if "encoding=" in str(error):
            self._offer("encoding", list(ENCODINGS))
        for name, menu in self.menus.items():
            is_weighted = name == self._of_holdings and (picker.weights or picker.holdings)
            is_wanted = (self._choices[name] or getattr(picker, name)) and not is_weighted
            menu.layout.display = None if is_wanted else "none"

    @property
    def _of_holdings(self) -> str:
        return "series" if self._choices["series"] else "column"
