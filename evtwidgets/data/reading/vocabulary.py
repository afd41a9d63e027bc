"""The words that price files use, in the main languages."""

import re
import unicodedata
from functools import cache

#: Earlier languages win where two use one abbreviation for different months.
_LOCALES = "en en_GB es es_PE pt fr de de_AT it nl ru uk pl tr sv da nb".split()  # noqa: SIM905

_ADJUSTED = r"\badj|ajust|bereinigt|\bangepasst|rettificat|aggiustat|скорр|調整|调整|复权|수정"
_CLOSE = (
    r"clos|schluss|cloture|fermeture|cierre|fecha?mento|chiusura|\bslot|zamkni|kapan|stang|"
    r"закр|終値|收盘|收盤|종가"
)
_LAST = r"last|settle|letzt|zuletzt|dernier|ultim|laatste|ostatni|послед"
_PRICE = (
    r"price|\bpx\b|preis|kurs|prix|cours|precio|preco|prezzo|koers|cena|fiyat|cotiz|cotac|\bnav\b|"
    r"цена|курс|価格|価額|株価|价格|가격"
)
_LEVEL = r"value|level|index|indice|\brate\b|wert|valeur|valor|значен|индекс|指数"
_NEVER_THE_PRICE = (
    r"\b(open|opening|high|low|min|max|vol|volume|prev|previous|change|chg|bid|ask|ytd|qty|var|id)\b|"
    r"%|unadj|turnover|dividend|split|return|volum|umsatz|stuck|eroffn|erster|hoch|tief|vortag|"
    r"ouvert|haut|\bbas\b|apertura|abertura|maxim|minim|massim|variac|anterior|"
    r"откр|макс|мин\b|минимум|объем|изм|始値|高値|安値|出来高|前日|开盘|最高|最低|成交"
)
_RETURN = r"return|\bret\b|change|\bchg|rendite|rendement|rendim|retorno|loss|claim|amount|доходн"
_DATE = (
    r"date|datum|\b(fecha|data|day|tag|dia)\b|time|period|tarih|"
    r"дата|日付|年月日|日期|날짜"
)
#: The headings of a date spread over three columns.
DATE_PARTS = (
    r"year|jahr|ann?[eo]e?|год|年",
    r"month|monat|mois|mese?|месяц|月",
    r"day|tag|jour|dia|giorno|день|日",
)


def plain(text: str) -> str:
    """Lower the case, part joined words and drop Latin accents, so that spellings meet."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text)).casefold().strip()


def price_rank(heading: str) -> int:
    """Say how surely a heading names the price: from 5 for an adjusted close, to -1 for never."""
    heading = plain(heading)
    if re.search(_NEVER_THE_PRICE, heading):
        return -1
    kinds = enumerate((_LEVEL, _PRICE, _LAST, _CLOSE), start=1)
    rank = max((rank for rank, words in kinds if re.search(words, heading)), default=0)
    is_adjusted = re.search(_ADJUSTED, heading) and (rank >= 2 or len(heading.split()) == 1)
    return 5 if is_adjusted else rank


def value_rank(heading: str) -> int:
    return int(bool(re.search(_RETURN, plain(heading))))


def names_a_date(heading: str) -> bool:
    return bool(re.search(_DATE, plain(heading)))


def known_words(text: str) -> int:
    """Count the words of ours in a text, which tells a right decoding from a wrong one."""
    patterns = "|".join((_ADJUSTED, _CLOSE, _LAST, _PRICE, _LEVEL, _NEVER_THE_PRICE, _DATE))
    words = set(re.findall(r"[^\W\d]+", plain(text)))
    return sum(word in months() or bool(re.search(patterns, word)) for word in words)


@cache
def months() -> dict[str, int]:
    """Return month names and abbreviations, from Unicode's locale data."""
    from babel.dates import get_month_names

    names = {"mrz": 3}
    for locale in _LOCALES:
        for width in ("abbreviated", "wide"):
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, locale).items():
                    names.setdefault(plain(name).rstrip("."), number)
    for name, number in list(names.items()):
        if name[:3] != "jui":  # juin and juillet
            names.setdefault(name[:3], number)
    return names


@cache
def date_fillers() -> frozenset[str]:
    """Return the words that a date may carry besides its month."""
    from babel.dates import get_day_names

    days = {
        plain(name).rstrip(".").split("-")[0]
        for locale in (*_LOCALES, "ja")
        for width in ("abbreviated", "wide", "short")
        for name in get_day_names(width, "format", locale).values()
    }
    return frozenset(days | set("de del of st nd rd th er feira г года 年 月 日 년 월 일".split()))  # noqa: SIM905
