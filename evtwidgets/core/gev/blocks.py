"""Block maxima."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd

from evtwidgets.core.arguments import TAILS, Tail, choice, tail_sign, whole
from evtwidgets.core.errors import DataError, DataWarning, warn
from evtwidgets.core.gev.likelihood import Likelihood
from evtwidgets.core.inputs.sample import TailSample, tail_sample
from evtwidgets.core.inputs.series import (
    Data,
    is_dated,
    observations,
    observed_per_year,
    warn_if_year_differs,
)

Block: TypeAlias = str | int | None
BLOCKS_PER_YEAR = {"year": 1, "half": 2, "quarter": 4, "month": 12}
#: A long weekend at either end of a block does not make it partial.
_HOLIDAY = pd.Timedelta(days=5)


@dataclass(frozen=True, eq=False)
class Blocks:
    """`table` has a row per block. `per_year` is None where time is counted in blocks."""

    table: pd.DataFrame
    per_year: float | None
    tail: Tail

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood(self.table["maximum"].to_numpy())


def block_maxima(
    data: Data, block: str | int = "year", *, tail: Tail | None = None, drop_partial: bool = False
) -> pd.DataFrame:
    """Find the largest size in each block.

    Parameters
    ----------
    data, tail
        As for `fit_gpd`.
    block : {"year", "half", "quarter", "month"} or int
        Calendar blocks, or a fixed number of observations counted from the first.
    drop_partial : bool
        Leave out partial blocks. Otherwise they are kept, with a DataWarning.

    Returns
    -------
    DataFrame
        A row per block: its `maximum`, `when` that came, its `n` observations, and whether it is
        `partial`: cut short by the start or end of the data, or under half the usual size.

    References
    ----------
    Coles, An Introduction to Statistical Modeling of Extreme Values, section 3.3.1.
    """
    if block is None:
        raise DataError("Give a block: 'year', 'half', 'quarter', 'month' or a length.")
    return split(data, block, tail, drop_partial, per_year=0).table.drop(columns="row")


def split(
    data: Data, block: Block, tail: Tail | None, drop_partial: bool, per_year: float
) -> Blocks:
    if block is None:
        return _given_maxima(data, tail)
    sample = tail_sample(data, tail)
    if isinstance(block, str):
        table, blocks_per_year = _calendar_blocks(sample, block), float(BLOCKS_PER_YEAR[block])
    else:
        length = whole("block", block)
        if per_year:
            warn_if_year_differs(sample.labels, per_year)
        table = _maxima(sample, np.arange(sample.n) // length)
        table["partial"], blocks_per_year = table["n"] < length, per_year / length
    partial = table[table["partial"]]
    if drop_partial:
        table = table[~table["partial"]]
    elif len(partial):
        named = ", ".join(f"{name} ({n} values)" for name, n in partial["n"].head(3).items())
        warn(
            DataWarning(
                f"Partial blocks are kept, and their maxima tend to be too small: {named}"
                f"{' and more' if len(partial) > 3 else ''}. drop_partial=True leaves them out."
            )
        )
    return Blocks(table, blocks_per_year if is_dated(sample.labels) else None, sample.tail)


def _maxima(sample: TailSample, keys: np.ndarray) -> pd.DataFrame:
    groups = pd.Series(sample.sizes).groupby(keys)
    rows = groups.idxmax()
    when = sample.labels[rows].to_flat_index().to_numpy()
    return pd.DataFrame(
        {"maximum": groups.max(), "when": when, "row": rows, "n": groups.size()}
    ).rename_axis("block")


def _calendar_blocks(sample: TailSample, block: str) -> pd.DataFrame:
    choice("block", block, BLOCKS_PER_YEAR)
    days = sample.labels
    if not is_dated(days):
        raise DataError(
            f"Blocks of a {block} need dates, and these data have none. Give a length, as in "
            "block=250, or block=None if they are maxima already."
        )
    months = 12 // BLOCKS_PER_YEAR[block]
    table = _maxima(sample, ((12 * days.year + days.month - 1) // months * months).to_numpy())
    starts = [pd.Timestamp(key // 12, key % 12 + 1, 1) for key in table.index]
    slack = max(_HOLIDAY, pd.Series(days).diff().median())
    partial = (table["n"] < table["n"].median() / 2).to_numpy(copy=True)
    partial[0] |= days[0] - starts[0] > slack
    partial[-1] |= starts[-1] + pd.DateOffset(months=months) - days[-1] > slack
    names = [_block_name(start, block) for start in starts]
    return table.assign(partial=partial).set_axis(pd.Index(names, name="block"))


def _block_name(start: pd.Timestamp, block: str) -> str:
    half = 1 + (start.month > 6)
    part = {"year": "", "half": f" H{half}", "quarter": f" Q{start.quarter}"}
    return f"{start.year}{part.get(block, f'-{start.month:02}')}"


def _given_maxima(data: Data, tail: Tail | None) -> Blocks:
    values, labels, _ = observations(data)
    tail = tail or ("lower" if (values < 0).all() else "upper")
    choice("tail", tail, TAILS)
    sizes = tail_sign(tail) * values
    table = pd.DataFrame(
        {"maximum": sizes, "when": labels.to_flat_index(), "n": 1, "partial": False}
    )
    per_year = observed_per_year(labels)
    if per_year is not None:  # the maxima's own dates wander within their blocks
        per_year = next(
            (n for n in BLOCKS_PER_YEAR.values() if abs(per_year / n - 1) < 0.2), per_year
        )
    return Blocks(table.rename_axis("block"), per_year, tail)
