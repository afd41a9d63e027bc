"""Whatever the user gives as data, as one column of numbers."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import Floats
from evtwidgets.core.errors import DataError
from evtwidgets.core.inputs.foreign import as_pandas

#: A Series, a one-column frame, an array or a list, dated or not; or the like from polars, Arrow
#: or xarray.
Data: TypeAlias = Any


def one_column(data: Data) -> pd.Series:
    data = as_pandas(data)
    if isinstance(data, pd.Series):
        return data
    if isinstance(data, pd.DataFrame):
        if data.shape[1] != 1:
            raise DataError(
                f"The frame has {data.shape[1]} columns. Choose one, as in frame['Close']."
            )
        return data.iloc[:, 0]
    try:
        array = np.ma.filled(data.astype(float), np.nan) if np.ma.isMA(data) else np.asarray(data)
    except ValueError:
        raise DataError("The data are rows of unequal length. Give a single column.") from None
    if array.ndim == 0:
        raise DataError(
            f"The data must be a Series, an array or a list, not {type(data).__name__}. "
            "A bundled series is loaded with evt.load_returns('sp500')."
        )
    if array.size != len(array):
        raise DataError(f"The data have shape {array.shape}. Give a single column.")
    return pd.Series(array.reshape(-1))


def numbers_of(series: pd.Series) -> Floats:
    if series.dtype == np.float64:
        return np.array(series.values)
    if series.dtype.kind in "mMbc":
        raise DataError(f"The data are of type {series.dtype}. Give a column of real numbers.")
    try:
        return series.to_numpy(dtype=float, na_value=np.nan, copy=True)
    except (TypeError, ValueError) as error:
        raise DataError(f"The data are not all numbers ({error}). Convert them first.") from None
