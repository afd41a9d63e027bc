"""The widget for running and reading a backtest."""

from collections.abc import Iterable
from typing import Any, Unpack

import ipywidgets as ipw
import pandas as pd
import traitlets as tl

from evtwidgets.charts.plots import backtest as charts
from evtwidgets.charts.wording import number, percent
from evtwidgets.core.arguments import PAPER_LEVELS, Progress, tail_sign
from evtwidgets.core.backtesting.backtest import DEFAULT_MODELS, AnyModel, plan, run_jobs, settle
from evtwidgets.core.backtesting.forecast import Forecast
from evtwidgets.core.backtesting.given import made_elsewhere
from evtwidgets.core.backtesting.models import FEWEST_IN_WINDOW, METHODS
from evtwidgets.core.backtesting.result import BacktestResult, run_of
from evtwidgets.core.errors import EvtError
from evtwidgets.core.inputs.column import Data
from evtwidgets.core.inputs.dates import is_dated, label_text
from evtwidgets.core.inputs.periods import period_rows
from evtwidgets.data.origin import arguments_text
from evtwidgets.widgets.parts.backtest_models import backtest_code, model_list, name_of, settings_of
from evtwidgets.widgets.parts.controls import row
from evtwidgets.widgets.parts.linked import TailWidget
from evtwidgets.widgets.parts.scoreboard import count_verdict, scoreboard
from evtwidgets.widgets.parts.settings import PeriodSettings, TailSettings
from evtwidgets.widgets.parts.view import View
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.traits import Checked, Count, Level

_CRISES = {
    "Crash of 1987": ("1987-09-01", "1988-02-29"),
    "Russia, 1998": ("1998-06-01", "1998-12-31"),
    "Crisis of 2008": ("2008-06-01", "2009-06-30"),
    "Covid, 2020": ("2020-01-01", "2020-08-31"),
}


class _Settings(TailSettings, PeriodSettings, total=False):
    models: Iterable[AnyModel] | AnyModel
    window: int
    expanding: bool
    level: float
    focus: str | None


class BacktestViewer(TailWidget):
    """Daily VaR forecasts against the returns, with a scoreboard.

    Only a change of data, models or window refits anything.

    Parameters
    ----------
    data : returns, TailAnalysis or BacktestResult
        A result is shown as it is, until one of those three changes.
    models, window, expanding
        As for `backtest`.
    tail : {"lower", "upper"}
    level : float
    start, end : str or date, optional
        The period that is drawn and scored.
    focus : str, optional
        The model whose violations and traffic light are drawn. By default the best ranked.
    unit : str, optional

    Attributes
    ----------
    result : BacktestResult
        Reading it waits for the run.
    """

    models = Checked[tuple[AnyModel, ...], Any](DEFAULT_MODELS, model_list)
    window = Count(1000, least=FEWEST_IN_WINDOW)
    expanding = tl.Bool(False)
    level = Level(0.99)
    start = tl.Any(None)
    end = tl.Any(None)
    focus = tl.Unicode(None, allow_none=True)

    def __init__(self, data: Data, **settings: Unpack[_Settings]) -> None:
        self._kept: list[Forecast] = []
        self._given: tuple[BacktestResult, dict[str, Any]] | None = None
        own: dict[str, Any] = {}
        if isinstance(data, BacktestResult):
            self._given = data, settings_of(data)
            level = 0.99 if 0.99 in data.levels else data.levels[0]
            own = {**self._given[1], "tail": data.tails[0], "level": level}
            data = run_of(data).returns
        super().__init__(data, **{**own, **settings})

    @property
    def result(self) -> BacktestResult:
        """The backtest. Reading it waits for the run."""
        self._view()
        return self._result

    def _make_controls(self) -> list[ipw.Widget]:
        make = self._controls
        self._running = self._add_task("Refitting every day", patience=0.3)
        self._offered: dict[str, Any] = dict(zip(METHODS, METHODS, strict=True))
        self._focus_names: dict[str | None, str] = {None: "Best ranked"}
        self._crises: dict[tuple[Any, Any], str] = {(None, None): "Whole test"}
        return [
            row(make.toggles("models", self._offered, name_of)),
            row(
                make.tail(),
                make.level(),
                make.count("window", "Window"),
                make.check("expanding", "Expanding"),
            ),
            row(
                make.periods("Zoom", self._crises),
                *make.period(),
                make.menu("focus", "Mark", self._focus_names),
            ),
        ]

    def _current_result(self) -> BacktestResult:
        returns = self._derived.raw
        specs = settle(self.models, window=self.window, expanding=self.expanding, refit_every=1)
        if self._given is not None:
            given, settings = self._given
            if returns.equals(run_of(given).returns) and all(
                getattr(self, k) == v for k, v in settings.items()
            ):
                self._kept = list(run_of(given).forecasts.values())
                return given
        if any(spec.method is made_elsewhere for spec in specs):
            raise EvtError(
                "Your own VaR series cannot be refitted. Undo the change, or unselect it."
            )
        levels, kept = self._given[0].levels if self._given else PAPER_LEVELS, self._kept

        def work(progress: Progress) -> BacktestResult:
            return run_jobs(returns, plan(returns, specs, levels, None, seed=0), progress, kept)

        result = self._running.result((returns, specs), work)
        self._kept = list(({f.job.model.name: f for f in kept} | run_of(result).forecasts).values())
        return result

    def _describe(self) -> View:
        self._offered |= {name_of(model): model for model in self.models}
        self._result = result = self._current_result()
        self._offer_choices(result)
        returns, words = result.returns, raw_words(self._derived, self.tail)
        rows = period_rows(returns.index, self.start, self.end)
        summary = result.summary(**self._selection()).droplevel(["tail", "level"])
        ranked = summary["rank"].dropna().sort_values()
        if ranked.empty:
            raise EvtError("No model has two forecasts in this period. Widen the period.")
        focus = str(self.focus if self.focus in ranked.index else ranked.index[0])
        sizes = tail_sign(self.tail) * returns
        var = {name: result.var(name, self.level, tail=self.tail) for name in result.models}
        shown = [
            charts.forecast_chart(sizes, var, focus, self.level, rows, words),
            charts.cumulative_chart(sizes, var, self.level, rows),
            charts.traffic_light_chart(sizes > var[focus].to_numpy(), focus, self.level, rows),
        ]
        tomorrow = {
            name: words.size(forecast.risk(self.level, self.tail)[0][-1])
            for name, forecast in run_of(result).forecasts.items()
        }
        sentence = self._sentence(summary, returns.index[rows], words.step)
        windows = {
            name: forecast.job.model.window for name, forecast in run_of(result).forecasts.items()
        }
        if own := [
            f"{name} {days:,}" for name, days in windows.items() if days not in (None, self.window)
        ]:
            sentence += f" Own windows: {', '.join(own)}."
        return View(sentence, shown, [scoreboard(summary, tomorrow, label_text(returns.index[-1]))])

    def _sentence(self, summary: pd.DataFrame, days: pd.Index, step: str) -> str:
        expected = len(days) * (1 - self.level)
        counts = ", ".join(
            f"{name} {row['violations']:,}"
            + ("" if pd.isna(row["rate"]) else f" ({count_verdict(row).lower()})")
            for name, row in summary.iterrows()
        )
        return (
            f"In {len(days):,} {step}s from {label_text(days[0])} to {label_text(days[-1])}, a "
            f"correct {percent(self.level)} VaR of the {self.tail} tail is passed about "
            f"{number(expected)} times. Seen: {counts}."
        )

    def _offer_choices(self, result: BacktestResult) -> None:
        days = result.returns.index
        self._focus_names.clear()
        self._focus_names |= {None: "Best ranked"} | {name: name for name in result.models}
        self._crises.clear()
        self._crises[None, None] = "Whole test"
        for name, (start, end) in _CRISES.items() if is_dated(days) else ():
            if days[0] <= pd.Timestamp(start) and pd.Timestamp(end) <= days[-1]:
                self._crises[start, end] = name

    def _selection(self) -> dict[str, Any]:
        period = {
            key: str(when) for key in ("start", "end") if (when := getattr(self, key)) is not None
        }
        return {"tail": self.tail, "level": self.level, **period}

    def _code(self, data: str | None) -> list[str]:
        return [
            *self._derived.raw_code(data),
            f"result = {backtest_code(self._result)}",
            f"print(result.summary({arguments_text(**self._selection())}))",
        ]
