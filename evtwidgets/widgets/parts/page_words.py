"""The core's messages name arguments. On the page, they name the controls instead."""

import re
from collections.abc import Mapping

_ARGUMENT = re.compile(r"\b([a-z_]+)(?:=('[^']*'|\w*))?")
#: Remedies that a menu already lists, or that no control offers.
_ONLY_IN_CODE = re.compile(
    r" Set \w+=.*\.(?= The menu)|: see evt\.check_prices"
    r"|, or (?:fit with method=[^.]*|set returns_in|open it with evt\.\w+)"
)


def for_the_page(text: str, labels: Mapping[str, str]) -> str:
    """`labels` has the label of each setting that has a control."""

    def named(found: re.Match[str]) -> str:
        name, value = found.groups()
        if name not in labels or (value is None and "_" not in name):  # an ordinary word
            return found[0]
        if value == "True":
            return f"Ticking “{labels[name]}”"
        return f"“{labels[name]}”" + (f" set to {value}" if value else "")

    return _ARGUMENT.sub(named, _ONLY_IN_CODE.sub("", text))
