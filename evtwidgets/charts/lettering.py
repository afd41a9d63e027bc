"""Text for static figures: a user's names stay text, and no letter becomes a box."""

import re
from contextlib import suppress
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_USUAL = "DejaVu Sans"


def lettered(text: str, size: float) -> tuple[str, dict[str, Any]]:
    """Return the text and its properties, with installed fonts for letters that ours lacks.

    A word that no installed font can write becomes "[name]". Each text carries its own
    properties, because matplotlib's settings are shared with the user's plots and other threads.
    """
    families = {letter: _family_with(letter) for letter in set(text) if not letter.isspace()}
    if lacking := "".join(letter for letter, family in families.items() if family is None):
        text = re.sub(f"[{re.escape(lacking)}]+", "[name]", text)
    others = sorted({family for family in families.values() if family} - {_USUAL})
    return text, {"fontfamily": [_USUAL, *others], "fontsize": size, "parse_math": False}


@cache
def _family_with(letter: str) -> str | None:
    if ord(letter) in _letters_of(font_manager.findfont(_USUAL)):
        return _USUAL
    for font in font_manager.fontManager.ttflist:
        is_plain = font.style == "normal" and not font.name.startswith("Last Resort")
        if is_plain and ord(letter) in _letters_of(font.fname):
            return font.name
    return None


@cache
def _letters_of(file: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):  # removed since matplotlib listed it, or only bitmaps
        font = FT2Font(file)
        return frozenset(font.get_charmap() if font.scalable else ())
    return frozenset()
