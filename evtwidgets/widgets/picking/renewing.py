"""Telling a newer file of the same series from another series."""

from functools import partial
from typing import Any

import numpy as np

from evtwidgets.core.arguments import no_progress
from evtwidgets.core.outcome import Outcome
from evtwidgets.data.reading.several import AbsentError, read_several
from evtwidgets.widgets.picking.book import HeldPrices, PickedBook
from evtwidgets.widgets.picking.loading import pick
from evtwidgets.widgets.picking.picked import File, Picked

_FEWEST_SHARED = 10


def is_same_series(old: Picked, new: Picked) -> bool:
    """Whether the two agree where they overlap, but for corrections and adjusted prices."""
    one, other = (x.series[~x.series.index.duplicated()] for x in (old, new))
    shared = one.index[one.index.isin(other.index)]
    if len(shared) < _FEWEST_SHARED or (old.flags is None) != (new.flags is None):
        return False
    values = np.array([one[shared], other[shared]])
    if old.flags is None:
        return bool(np.isclose(values[0], values[1], rtol=1e-3, atol=0).mean() > 0.9)
    with np.errstate(all="ignore"):
        before, now = np.diff(np.log(np.abs(values)))
        return bool(np.nanmedian(np.abs(now - before)) <= 0.05 * np.nanmedian(np.abs(before)))


def carried_over(
    old: Picked, file: File, kind: str, options: dict[str, Any], excluded: tuple[int, ...]
) -> dict[str, Any] | None:
    """Return the settings that read the same series from a file, or None if it holds another."""
    named = options | {"column": str(old.series.name)}  # a report keeps only the name
    for tried in (options, named):
        new = Outcome.of(partial(pick, file, kind, tried, no_progress)).value
        if new is not None and is_same_series(old, new):
            return tried | {"kind": kind, "excluded": _same_flags(old, new, excluded)}
    return None


def carried_over_holdings(
    old: Picked | None,
    file: File,
    holdings: dict[Any, float],
    options: dict[str, Any],
    excluded: tuple[int, ...],
) -> dict[str, Any] | None:
    """Keep the holdings, unless the file can be read and has the prices of none of them."""

    def picked(options: dict[str, Any]) -> Picked:
        held = HeldPrices.of(file, tuple(holdings), options, no_progress)
        return PickedBook.of(held, holdings, no_progress)

    options = {name: x for name, x in options.items() if name != "weights"}
    if old is not None and (new := Outcome.of(partial(picked, options)).value):
        return options | {"holdings": holdings, "excluded": _same_flags(old, new, excluded)}
    found = Outcome.of(partial(read_several, file.content, list(map(str, holdings)))).value
    if found and all(isinstance(x.error, AbsentError) for x in found.outcomes.values()):
        return None
    return {"holdings": holdings}


def _same_flags(old: Picked, new: Picked, excluded: tuple[int, ...]) -> tuple[int, ...]:
    """A flag's row number changes with the data. Its day, its kind and its holding do not."""
    if old.flags is None or new.flags is None:
        return ()
    before, now = (
        [(x.first, x.kind, str(x.note).rpartition(": ")[0]) for x in flags.itertuples()]
        for flags in (old.flags, new.flags)
    )
    chosen = {key for row, key in enumerate(before) if row in excluded}
    return tuple(row for row, key in enumerate(now) if key in chosen)
