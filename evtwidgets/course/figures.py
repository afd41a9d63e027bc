"""The figures that the four papers print, for comparison with ours."""

import tomllib
from functools import cache
from importlib import resources
from typing import Any

import pandas as pd

from evtwidgets.core.arguments import choice


def published(paper: str, table: str) -> Any:
    """Return figures exactly as a paper prints them, misprints included.

    Parameters
    ----------
    paper : {"andreev", "calderon", "aboura", "danielsson"}
    table : str
        The error for an unknown name lists the known ones.

    Returns
    -------
    Series or DataFrame
        Returns and sizes are in percent.
    """
    choice("paper", paper, _papers())
    choice("table", table, _papers()[paper])
    entries = dict(_papers()[paper][table])
    if "columns" not in entries:
        return pd.Series(entries, name="published", dtype=float)
    columns = entries.pop("columns")
    return pd.DataFrame.from_dict(entries, orient="index", columns=columns)


def beside(paper: str, table: str, ours: Any, *, label: str = "ours") -> pd.DataFrame:
    """Set our figures beside a published table, to four significant digits.

    Parameters
    ----------
    paper, table
        As for `published`.
    ours : dict, Series or DataFrame
        By the published table's row names; in a dict each row is a number or a sequence.
        Rows left out are not shown.
    label : str
        What to call our figures.

    Returns
    -------
    DataFrame
    """
    theirs = published(paper, table)
    mine = dict(ours.T.items() if isinstance(ours, pd.DataFrame) else ours.items())
    for name in mine:
        choice("row", name, theirs.index)
    names = [name for name in theirs.index if name in mine]
    if isinstance(theirs, pd.Series):
        pairs = [[_plain(theirs[name], 8), _plain(mine[name], 4)] for name in names]
        return pd.DataFrame(pairs, names, ["published", label], dtype=object)
    rows = {}
    for name in names:
        rows[name, "published"] = [_plain(value, 8) for value in theirs.loc[name]]
        rows[name, label] = [_plain(value, 4) for value in mine[name]]
    index = pd.MultiIndex.from_tuples(list(rows))
    return pd.DataFrame(list(rows.values()), index, theirs.columns, dtype=object)


def _plain(value: Any, digits: int) -> Any:
    if isinstance(value, str):
        return value
    if float(value).is_integer() or 10 ** (digits - 1) <= abs(value) < 1e15:
        return round(value)
    return float(f"{value:.{digits}g}")


@cache
def _papers() -> dict[str, Any]:
    file = resources.files("evtwidgets.course") / "figures.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))
