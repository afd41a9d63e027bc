"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from evtwidgets.core.errors import DataError
from evtwidgets.data.reading.vocabulary import known_words

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "cp1251", "cp932", "euc_jp", "koi8_r", "cp866", "mac_roman", "cp850")
_SAMPLE = 200_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """Return the text and the name of its encoding."""
    encoding = encoding or _declared(content)
    if encoding is None:
        with suppress(UnicodeDecodeError):
            return _checked(content.decode("utf-8")), "utf-8"
        encoding = _code_page(content)
    try:
        return _checked(content.decode(encoding)), encoding.removesuffix("-sig")
    except LookupError:
        raise DataError(f"{encoding!r} is not an encoding. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError:
        raise DataError(
            f"The file is not valid {encoding}: it may be cut short or damaged. Save it again as "
            "UTF-8, or set encoding=."
        ) from None


def _declared(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4000]
    if head.count(0) > len(head) / 4:  # digits in UTF-16 are half zero bytes
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    """Choose by the words that price files use. Detectors see too little text among the digits."""
    at = next(re.finditer(rb"[\x80-\xff]", content)).start()
    pieces = re.findall(
        rb"[^\x00-\x3f]*[\x80-\xff][^\x00-\x3f]*", content[max(at - 50, 0) : at + _SAMPLE]
    )
    words = b" ".join(dict.fromkeys(pieces))
    scores = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            text = words.decode(page)
            content.decode(page)
            signs = len(set(re.findall(r"(?<![^\W\d])[€£¥円№](?![^\W\d])|(?<!\S)\xa0(?!\S)", text)))
            has_kana = bool(re.search("[ぁ-ヶ]{2}", text))
            # Cyrillic words often pass for a row of rare kanji in EUC-JP.
            scores[page] = (
                known_words(text) + signs + has_kana - (page == "euc_jp" and not has_kana) / 2
            )
    best = [page for page, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and re.search(rb"[\x80-\xff]{3}", words):  # Western accents come singly
        others = [page for page in best if page not in ("cp1252", "mac_roman", "cp850")] or best
        guess = from_bytes(words, cp_isolation=others[:3]).best()
        return guess.encoding if guess else others[0]
    return best[0]


def _checked(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\x00" in text[:100_000]:
        raise DataError("This is not a text file or an xlsx workbook. Export the data as CSV.")
    return text
