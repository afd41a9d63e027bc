"""The GEV fit of an analysis, which linked widgets share."""

from typing import Any

from evtwidgets.core.gev.blocks import BLOCKS_PER_YEAR
from evtwidgets.core.gev.fit import GEVFit, fit_gev
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.widgets.state.choices import TailChoices


def block_options(choices: TailChoices, block: str | int, drop_partial: bool) -> dict[str, Any]:
    """Return the arguments of `fit_gev`. Without dates, a calendar block becomes a length."""
    if isinstance(block, str) and not is_dated(choices.data.index):
        block = max(1, round(choices.clock.per_year / BLOCKS_PER_YEAR[block]))
    options: dict[str, Any] = {"block": block, "tail": choices.tail}
    if drop_partial:
        options["drop_partial"] = True
    return options | choices.year_arguments


def block_fit(
    choices: TailChoices, block: str | int, drop_partial: bool, family: str = "gev"
) -> GEVFit:
    sample, options = choices.sample(), block_options(choices, block, drop_partial)
    return choices.memo(fit_gev, sample, family=family, **options)
