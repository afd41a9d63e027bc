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
_LAST = (
    r"last|settle|letzt|zuletzt|dernier|ultim|laatste|ostatni|simdi|senaste|terakhir|cuoi|послед"
)
_PRICE = (
    r"price|\bpx\b|preis|kurs|prix|cours|precio|preco|prezzo|koers|cena|fiyat|cotiz|cotac|\bnav\b|"
    r"цена|курс|価格|価額|株価|价格|가격"
)
_LEVEL = r"value|level|index|indice|\brate\b|wert|valeur|valor|значен|индекс|指数"
_OTHER_PRICE = (
    r"\b(open|opening|high|low|min|max|prev|previous|bid|ask|haut|bas)\b|unadj|return|"
    r"eroffn|erster|hoch|tief|vortag|ouvert|apertura|abertura|maxim|minim|massim|anterior|"
    r"откр|макс|мин\b|минимум|始値|高値|安値|开盘|最高|最低"
)
_NO_PRICE = (
    r"\b(vol|change|chg|ytd|qty|var|id)\b|%|turnover|dividend|split|volum|umsatz|stuck|variac|"
    r"объем|изм|出来高|前日|成交"
)
_LABEL = r"\b(id|no|nr|number|year|month|quarter|count|policy|code)\b"
_RETURN = r"return|\bret\b|change|\bchg|rendite|rendement|rendim|retorno|loss|claim|amount|доходн"
_DATE = (
    r"date|datum|\b(fecha|data|day|tag|dia)\b|time|period|month|tarih|"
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
    """Say how surely a heading names the price.

    From 5 for an adjusted close to 0 for unknown; -1 is another kind of price, and -2 none at all.
    """
    heading = re.sub(r"^((adj )?close)\W* (adjusted )?close price .*", r"\1", plain(heading))
    if re.search(_NO_PRICE, heading):
        return -2
    if re.search(_OTHER_PRICE, heading):
        return -1
    kinds = enumerate((_LEVEL, _PRICE, _LAST, _CLOSE), start=1)
    rank = max((rank for rank, words in kinds if re.search(words, heading)), default=0)
    words = re.sub(r"\(.*", "", heading).split()
    if re.search(_ADJUSTED, heading) and (rank >= 2 or len(words) == 1):
        return 5
    return (
        0 if rank <= 2 < len(words) else rank
    )  # a longer heading may be a name with "Price" in it


def value_rank(heading: str) -> int:
    heading = plain(heading)
    return -2 if re.search(_LABEL, heading) else int(bool(re.search(_RETURN, heading)))


def names_a_date(heading: str) -> bool:
    return bool(re.search(_DATE, plain(heading)))


def known_words(text: str) -> int:
    """Count the words of ours in a text, which tells a right decoding from a wrong one."""
    patterns = "|".join((_ADJUSTED, _CLOSE, _LAST, _PRICE, _LEVEL, _OTHER_PRICE, _NO_PRICE, _DATE))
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
