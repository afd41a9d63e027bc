"""The GEV fit of an analysis, which linked widgets share."""

from typing import Any

from evtwidgets.core.gev.blocks import BLOCKS_PER_YEAR
from evtwidgets.core.gev.fit import GEVFit, fit_gev
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.widgets.state.derived import Derived


def block_options(derived: Derived, block: str | int, drop_partial: bool) -> dict[str, Any]:
    """Return the arguments of `fit_gev`. Without dates, a calendar block becomes a length."""
    if isinstance(block, str) and not is_dated(derived.choices.data.index):
        block = max(1, round(derived.clock.per_year / BLOCKS_PER_YEAR[block]))
    options: dict[str, Any] = {"block": block, "tail": derived.tail}
    if drop_partial:
        options["drop_partial"] = True
    return options | derived.year_arguments


def block_fit(
    derived: Derived, block: str | int, drop_partial: bool, family: str = "gev"
) -> GEVFit:
    sample, options = derived.sample(), block_options(derived, block, drop_partial)
    name = f"{family} {block if isinstance(block, str) else 'fixed'} {drop_partial}"
    return derived.memo(name, (sample, options), lambda: fit_gev(sample, family=family, **options))
