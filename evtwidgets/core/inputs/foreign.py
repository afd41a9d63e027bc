"""Data from polars, Arrow, xarray and their like, as pandas objects with their dates."""

from typing import Any

import numpy as np
import pandas as pd

from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.dates import is_dated, read_index


def as_pandas(data: Any) -> Any:
    """Return another library's frame or column as pandas' own, and anything else as it is."""
    if isinstance(data, pd.Series | pd.DataFrame | np.ndarray | list | tuple | dict):
        return data
    if type(data).__module__.startswith("xarray."):
        return _from_xarray(data)
    import narwhals as nw  # most users never need it

    found = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(found, nw.Series):
        return _column(found)
    found = found.collect() if isinstance(found, nw.LazyFrame) else found
    if isinstance(found, nw.DataFrame):
        return _by_its_dates(pd.DataFrame({name: _column(found[name]) for name in found.columns}))
    return data


def _from_xarray(data: Any) -> pd.Series | pd.DataFrame:
    data = data.squeeze(drop=True)
    if len(data.dims) > (1 if hasattr(data, "data_vars") else 2):
        raise DataError(f"The data run along {tuple(data.dims)}. Select one series, with sel.")
    if hasattr(data, "data_vars"):
        return pd.DataFrame({name: _from_xarray(data[name]) for name in data.data_vars})
    times = [x for x in data.coords.values() if x.ndim == 1 and x.dtype.kind == "M"]
    if len(times) != 1:
        return data.to_pandas()
    along = times[0].dims[0]
    return data.transpose(along, ...).to_pandas().set_axis(times[0].to_index())


def _column(column: Any) -> pd.Series:
    if zone := getattr(column.dtype, "time_zone", None):
        utc = column.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
        return _column(utc).dt.tz_localize("UTC").dt.tz_convert(zone)
    return pd.Series(column.to_numpy(), name=column.name or None)


def _by_its_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """Such a frame has no index, so its dates are in a column."""
    dates = [
        name
        for name, column in frame.items()
        if column.dtype.kind != "f" and is_dated(read_index(pd.Index(column)).labels)
    ]
    if len(dates) > 1:
        raise DataError(f"The frame has several columns of dates: {dates}. Select one of them.")
    return frame.set_index(dates) if dates and frame.shape[1] > 1 else frame
