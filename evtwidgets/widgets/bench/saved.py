"""The data and settings inside a report, from which a workbench opens again.

They are JSON, and nothing in them is ever run. docs/reports.md describes the format.
"""

import hashlib
import html
import json
import re
from collections.abc import Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.backtesting.models import BacktestModel
from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.inputs.series import observations
from evtwidgets.core.inputs.units import note_unit
from evtwidgets.data.reading.read import REPORT

VERSION = 2
_OPENING = re.compile(rb"""<template id=["']?evtwidgets-workbench["']?>""")
_OLD_REPORT = re.compile(rb"<h1>Tail risk report.{0,500}?<p>Made with evtwidgets", re.DOTALL)
DAMAGED = "This report is damaged, so the workbench cannot open it. Use the file as it was saved."


def embedded(state: dict[str, Any]) -> str:
    """A report with no holdings keeps format 1, and so opens in older releases too."""
    version = 2 if "holdings" in state["picker"] else 1
    whole = {"version": version, "sha256": _digest(state), "state": state}
    text = html.escape(json.dumps(whole, separators=(",", ":"), allow_nan=False), quote=False)
    return f"<template id='evtwidgets-workbench'>{text}</template>"


def is_report(content: bytes) -> bool:
    head = content[:20_000]
    return b"evtwidgets report" in head or bool(
        _OPENING.search(content) or _OLD_REPORT.search(head)
    )


def state_in(content: bytes) -> dict[str, Any]:
    if not (opening := _OPENING.search(content)):
        if _OLD_REPORT.search(content[:20_000]):
            raise DataError(
                "This report is from evtwidgets 0.1, whose reports hold no settings. Open it in a "
                "browser, download its data.csv, and load that."
            )
        raise DataError(
            DAMAGED
            if is_report(content)
            else "This is not a workbench report. To read prices "
            "from it, load it in the workbench's Data section."
        )
    try:
        text = content[opening.end() : content.index(b"</template>", opening.end())].decode()
        whole = json.loads(html.unescape(text))
        version = whole["version"]
        is_newer = version > VERSION
        is_whole = is_newer or (version >= 1 and whole["sha256"] == _digest(whole["state"]))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise DataError(DAMAGED) from None
    if is_newer:
        raise DataError(
            f"This report has format version {version}, and this evtwidgets reads up to {VERSION}. "
            "Upgrade evtwidgets to open it."
        )
    if not is_whole:
        raise DataError(DAMAGED)
    return whole["state"]


def _digest(state: Any) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


def plain(value: Any) -> Any:
    """Turn a setting into JSON's own types. A user's function is code, and is left out."""
    if isinstance(value, BacktestModel):
        settings = {one.name: plain(getattr(value, one.name)) for one in fields(value)}
        return {"model": {name: x for name, x in settings.items() if x is not None}}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value if not is_code(item)]
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return bool(value) if isinstance(value, np.bool_) else str(value)


def is_code(setting: Any) -> bool:
    return callable(getattr(setting, "method", setting))


def setting_from(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(setting_from, value))
    return BacktestModel(**value["model"]) if isinstance(value, dict) else value


def plain_data(data: pd.Series | pd.DataFrame) -> dict[str, Any]:
    table = pd.DataFrame(data)
    names = [data.name] if isinstance(data, pd.Series) else list(map(str, data.columns))
    columns = [
        {"name": plain(name), "values": [x if x == x else None for x in column.tolist()]}
        for name, column in zip(names, table.to_numpy(dtype=float).T, strict=True)
    ]
    saved: dict[str, Any] = {"columns": columns}
    if is_dated(labels := data.index):
        saved |= {"dates": labels.astype(str).tolist(), "resolution": labels.unit}
    else:
        saved["labels"] = [plain(str(x) if isinstance(x, tuple) else x) for x in labels]
    if isinstance(data, pd.Series):
        unit, is_log, are_returns = observations(data).measure
        saved |= {"unit": unit, "log": is_log if are_returns else None}
        saved["reading"] = plain(data.attrs.get(REPORT, ()))
    return saved


def data_from(saved: dict[str, Any], is_portfolio: bool) -> pd.Series | pd.DataFrame:
    if "dates" in saved:
        index = pd.to_datetime(saved["dates"], format="ISO8601").as_unit(saved["resolution"])
    else:
        index = pd.Index(saved["labels"])
    columns = [pd.Series(x["values"], index, float, x["name"]) for x in saved["columns"]]
    if is_portfolio:
        return pd.concat(columns, axis=1)
    (series,) = columns
    series.attrs[REPORT] = tuple(map(str, saved["reading"]))
    if saved["unit"] or saved["log"] is not None:
        note_unit(series, str(saved["unit"]), is_log=saved["log"])
    return series
