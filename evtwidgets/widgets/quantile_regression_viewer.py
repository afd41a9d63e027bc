"""The widget that shows how residuals are turned back into returns."""

from functools import partial
from typing import ClassVar

import ipywidgets as ipw

from evtwidgets.charts.plots.filter import centre_of, regression_chart, residual_points
from evtwidgets.charts.wording import fixed, number, percent
from evtwidgets.core.volatility.quantile_line import QuantileLine
from evtwidgets.core.volatility.result import GarchFit
from evtwidgets.widgets.parts.controls import Controls
from evtwidgets.widgets.parts.export import by_time
from evtwidgets.widgets.parts.linked import DataWidget
from evtwidgets.widgets.parts.view import Tab, Table, View
from evtwidgets.widgets.state.code import garch_code
from evtwidgets.widgets.state.naming import raw_words
from evtwidgets.widgets.state.settings import Number, Panels


class QuantileRegressionViewer(DataWidget):
    """Returns against standardized residuals, with the quantile and least-squares lines.

    Parameters
    ----------
    data : Series, array, list, GarchFit or TailAnalysis
        Returns with no filter of their own get a GARCH(1,1).

    Attributes
    ----------
    line : QuantileLine
    """

    _TABS: ClassVar = {
        "all": Tab("All days", ("regression", "coefficients")),
        "centre": Tab("The centre", ("centre", "coefficients")),
    }

    panels = Panels("regression", "centre", "coefficients")
    quantile: Number = Number(
        0.08, "The share of days below the line.", "Quantile", min=0.001, max=0.999
    )
    residual: Number = Number(
        -3.0, "A signed residual to translate into a return.", "Translate a residual of"
    )

    @property
    def line(self) -> QuantileLine:
        """The regression at the current quantile."""
        return self._view().result

    def _make_controls(self, make: Controls) -> list[ipw.Widget]:
        return [make.slider("quantile", 0.01, 0.99, step=0.01), make("residual")]

    def _exported_panels(self) -> tuple[str, ...]:
        """The centre is a closer look at the same points."""
        return ("regression", "coefficients") if self.panels is None else self.panels

    def _describe(self) -> View:
        garch, words = self._any_garch(), raw_words(self._choices)
        line = self._memo(GarchFit.quantile_regression, garch, self.quantile)
        points = self._memo(residual_points, garch, words)
        sentence = (
            f"{percent(self.quantile)} of {words.step}s lie below the blue line. On it, a residual "
            f"of {number(self.residual)} is a return of {words.size(line.predict(self.residual))}; "
            f"least squares says {words.size(line.ols_intercept + line.ols_slope * self.residual)}."
        )
        rows = [
            [
                "Quantile regression",
                number(line.intercept),
                number(line.slope),
                fixed(line.pseudo_r2, 3),
            ],
            ["Least squares", number(line.ols_intercept), number(line.ols_slope), ""],
        ]
        table = Table([garch.name, "Intercept", "Slope", "Pseudo R²"], rows)
        columns = {
            "Standardized residual": points.x,
            words.label(): points.y,
            words.label("On the quantile line"): line.predict(points.x),
        }
        chart = partial(regression_chart, points, line, self.residual, words)
        return View(
            sentence,
            {
                "regression": chart,
                "centre": lambda: centre_of(chart(), self.residual),
                "coefficients": lambda: table,
            },
            {"regression": partial(by_time, columns, garch.volatility.index)},
            result=line,
        )

    def _code(self, data: str | None) -> list[str]:
        return [
            *self._choices.raw_code(data),
            garch_code(self._any_garch()),
            f"line = garch.quantile_regression({self.quantile!r})",
            f"print(line, {self.residual!r}, line.predict({self.residual!r}))",
            f"print(line.ols_intercept + line.ols_slope * {self.residual!r})",
        ]
