"""A backtest's models as a widget setting, and as code."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from evtwidgets.core.backtesting.backtest import settle
from evtwidgets.core.backtesting.given import made_elsewhere
from evtwidgets.core.backtesting.models import BacktestModel, own_settings
from evtwidgets.core.backtesting.result import BacktestResult, run_of
from evtwidgets.core.backtesting.windows import PATHS
from evtwidgets.core.errors import ReliabilityWarning, warn
from evtwidgets.core.inputs.dates import is_dated
from evtwidgets.core.volatility.result import call_of
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.state.choices import TailChoices

YOUR_MODEL = "your model"


def model_list(name: str, value: Any) -> tuple[Any, ...]:
    """Check the trait `models`. It may be empty while the user is choosing."""
    models = (
        tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
    )
    if models:
        settle(models)
    return models


def name_of(model: Any) -> str:
    return settle([model])[0].name


def settings_of(result: BacktestResult) -> dict[str, Any]:
    """Return the viewer's settings that describe a finished backtest."""
    specs = [forecast.job.model for forecast in run_of(result).forecasts.values()]
    first = next((spec for spec in specs if spec.method is not made_elsewhere), specs[0])
    shared = {"window": first.window or 1000, "expanding": bool(first.expanding)}
    return {
        "models": tuple(_without(spec, shared) for spec in specs),
        **shared,
        "horizon": result.horizon,
    }


def backtest_code(result: BacktestResult, level: float) -> str:
    """Return the call that gives this result from `data`, with this level among its own."""
    job, settings = run_of(result).job, settings_of(result)
    specs = settings.pop("models")
    given = [spec.name for spec in specs if spec.method is made_elsewhere]
    models = ", ".join(map(model_code, specs[len(given) :]))
    if result.horizon == 1:
        del settings["horizon"]
    if given:
        del settings["expanding"]
        window = settings.pop("window")
        options = arguments_text(job.levels[0], tail=result.tails[0], name=given[0], **settings)
        options += f", models=[{models}], window={window}" if models else ""
        return f"evt.backtest_var(data, var, {options})  # var: your own series"
    if job.paths != PATHS:
        settings["paths"] = job.paths
    first_day = str(job.labels[job.first]).removesuffix(" 00:00:00")
    start = first_day if is_dated(job.labels) else job.first
    options = arguments_text(
        **settings, levels=tuple(dict.fromkeys([*job.levels, level])), start=start, seed=job.seed
    )
    return f"evt.backtest(data, [{models}], {options})"


def _without(spec: Any, shared: dict[str, Any]) -> BacktestModel:
    usual = {**shared, "refit_every": 1}
    unset: dict[str, Any] = {
        key: None for key, value in usual.items() if getattr(spec, key) == value
    }
    return replace(spec, **unset)


def model_code(spec: BacktestModel) -> str:
    own = getattr(spec.method, "__name__", "")
    method = (
        repr(spec.method)
        if not callable(spec.method)
        else own
        if own.isidentifier()
        else "my_model"
    )
    changed = own_settings(spec)
    return f"evt.BacktestModel({', '.join([method, *changed])})" if changed else method


def built_model(
    choices: TailChoices, window: int, first: int | None = None
) -> BacktestModel | None:
    """Return the filter and the threshold of an analysis as one model, if it has a filter.

    `first` is the length of the first window, where that grows to `window`.
    """
    if (garch := choices.filter) is None:
        return None
    options = call_of(garch).options
    if options["model"] != "garch" or options["dist"] == "skewt":
        warn(
            ReliabilityWarning(
                f"Your filter ({garch.name}) cannot be refitted every day, so it is left out here. "
                "Choose GARCH with normal or t innovations to forecast with it and test it."
            )
        )
        return None
    k = round(window * (1 - choices.threshold.percentile / 100))
    if not 10 <= k <= (most := (first or window) // 3):
        wanted, k = k, min(max(k, 10), most)
        warn(
            ReliabilityWarning(
                f"Your threshold leaves {wanted:,} exceedances in a window of {window:,}, so "
                f"{YOUR_MODEL} uses {k} instead. Move the threshold to change that."
            )
        )
    settings = {name: options[name] for name in ("arma", "asymmetric", "dist")}
    return BacktestModel("garch-evt", name=YOUR_MODEL, k=k, **settings)


def with_model(models: Iterable[Any], model: Any) -> tuple[Any, ...]:
    """Add a model, if there is one, in the place of any other of its name."""
    if model is None:
        return tuple(models)
    return tuple(({name_of(one): one for one in models} | {name_of(model): model}).values())
