"""What a result was made from, so that a widget can open at it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from evtwidgets.core.inputs.series import CheckedSeries


@dataclass(frozen=True, eq=False)
class Call:
    """The data and the options that a function was given."""

    series: CheckedSeries
    options: dict[str, Any]

    @cached_property
    def returns(self) -> pd.Series:
        return self.series.to_series()
