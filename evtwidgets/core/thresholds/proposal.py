"""What a rule hands back."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FEWEST_K = 10


@dataclass(frozen=True)
class Proposal:
    """`curve` is indexed by k. Its first column is the criterion, and `reference` a second line."""

    k: int
    curve: pd.DataFrame
    doubts: tuple[str, ...] = ()


def curve_of(ks: np.ndarray, **columns: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(columns, index=pd.Index(ks, name="k"))


def geometric_ks(least: int, most: int, count: int) -> np.ndarray:
    return np.unique(np.geomspace(least, most, count).round().astype(int))


def edge_doubt(criterion: np.ndarray) -> tuple[str, ...]:
    if 0 < criterion.argmin() < len(criterion) - 1:
        return ()
    return ("the minimum lies at the edge of the range searched",)
