"""The GEV fit of an analysis, which linked widgets share."""

from typing import Any

from evtwidgets.core.arguments import PER_YEAR
from evtwidgets.core.blocks import BLOCKS_PER_YEAR
from evtwidgets.core.gev import GEVFit, fit_gev
from evtwidgets.core.series import is_dated
from evtwidgets.widgets.analysis import TailAnalysis


def block_options(analysis: TailAnalysis, block: str | int, drop_partial: bool) -> dict[str, Any]:
    """Return the arguments of `fit_gev`. Without dates, a calendar block becomes a length."""
    if isinstance(block, str) and not is_dated(analysis.data.index):
        block = max(1, round(analysis.per_year / BLOCKS_PER_YEAR[block]))
    options: dict[str, Any] = {"block": block, "tail": analysis.tail}
    if drop_partial:
        options["drop_partial"] = True
    if analysis.per_year != PER_YEAR:
        options["per_year"] = analysis.per_year
    return options


def block_fit(
    analysis: TailAnalysis, block: str | int, drop_partial: bool, family: str = "gev"
) -> GEVFit:
    sample, options = analysis._sample, block_options(analysis, block, drop_partial)
    name = f"{family} {block if isinstance(block, str) else 'fixed'} {drop_partial}"
    return analysis._memo(
        name, (sample, options), lambda: fit_gev(sample, family=family, **options)
    )
