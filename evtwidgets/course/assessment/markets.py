"""A student's own market: prices from a known law, with one error planted in them."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv, ndtri

from evtwidgets.core.arguments import Floats
from evtwidgets.course.assessment.secret import Secret

_LAST_DAY = "2024-12-31"
_SPARE_DAYS = 1000


@dataclass(frozen=True)
class Law:
    """GJR-GARCH(1,1) for each holding, with shocks from one multivariate Student-t law.

    `volatilities` are the long-run ones. A correlation is the product of two `loadings`.
    """

    freedom: float
    volatilities: Floats
    loadings: Floats
    alpha: float = 0.0
    beta: float = 0.0
    gamma: float = 0.0

    def shocks(self, secret: Secret, days: int) -> Floats:
        """Return a row for each day. Each column has a variance of 1."""
        normal = ndtri(secret.uniform("normal", days * (len(self.loadings) + 1))).reshape(days, -1)
        mixed = self.loadings * normal[:, :1] + np.sqrt(1 - self.loadings**2) * normal[:, 1:]
        chi_square = 2 * gammaincinv(self.freedom / 2, secret.uniform("panic", days))
        return mixed * np.sqrt((self.freedom - 2) / chi_square)[:, None]

    def variances(self, shocks: Floats) -> Floats:
        """Return each day's variance, as a multiple of the long-run one."""
        kept = (self.alpha + self.gamma * (shocks < 0)) * shocks**2 + self.beta
        variances, constant = np.ones_like(shocks), 1 - self.alpha - self.gamma / 2 - self.beta
        for day in range(1, len(shocks)):
            variances[day] = constant + kept[day - 1] * variances[day - 1]
        return variances


@dataclass(frozen=True, eq=False)
class Market:
    """`prices` is what the student gets, and `clean` is the same without the error."""

    secret: Secret
    law: Law
    prices: pd.DataFrame
    clean: pd.DataFrame
    holdings: dict[str, float]
    next_volatilities: Floats
    error_date: str
    error_holding: str
    error: str

    def as_csv(self) -> bytes:
        return self.prices.to_csv(float_format="%.6g", lineterminator="\n").encode()


def make_market(secret: Secret, names: list[str], days: int, has_storms: bool) -> Market:
    law = _law(secret, names, has_storms)
    shocks = law.shocks(secret, days + _SPARE_DAYS)
    variances = law.variances(shocks)
    # The file ends in a storm, so that tomorrow's risk is not the long-run risk.
    end = days + np.argsort(variances[days:].mean(axis=1), kind="stable")[int(0.95 * _SPARE_DAYS)]
    volatilities = law.volatilities * np.sqrt(variances)
    returns = (volatilities * shocks)[end - days : end]
    levels = np.vstack([np.zeros(len(names)), returns.cumsum(axis=0)])
    firsts = [secret.between(f"first price of {name}", 20, 500) for name in names]
    dates = pd.bdate_range(end=_LAST_DAY, periods=days + 1, name="date")
    clean = pd.DataFrame(firsts * np.exp(levels / 100), dates, names)

    column = int(len(names) * secret.uniform("error's holding", 1)[0])
    day = _ordinary_day(secret, returns[:, column])
    prices = clean.copy()
    if secret.uniform("error's kind", 1)[0] < 0.5:
        prices.iloc[day, column] = clean.to_numpy()[day, column] / 10
        error = "One price had its decimal point in the wrong place."
    else:
        prices.iloc[day:, column] = clean.to_numpy()[day:, column] / 2
        error = "A two-for-one split had not been adjusted for."
    date, holdings = f"{dates[day]:%Y-%m-%d}", _holdings(secret, names)
    return Market(
        secret, law, prices, clean, holdings, volatilities[end], date, names[column], error
    )


def _law(secret: Secret, names: list[str], has_storms: bool) -> Law:
    volatilities = np.array([secret.between(f"volatility of {name}", 0.4, 2) for name in names])
    loadings = np.array([secret.between(f"loading of {name}", 0.4, 0.9) for name in names])
    if not has_storms:
        return Law(secret.between("freedom", 3, 5), volatilities, loadings)
    alpha, gamma = secret.between("alpha", 0.03, 0.06), secret.between("gamma", 0.04, 0.1)
    beta = secret.between("persistence", 0.965, 0.985) - alpha - gamma / 2
    return Law(secret.between("freedom", 5, 8), volatilities, loadings, alpha, beta, gamma)


def _ordinary_day(secret: Secret, returns: Floats) -> int:
    """Return a price's row in the first half. Every way to mend it then gives the same risk."""
    is_small = np.abs(returns) < np.median(np.abs(returns))
    rows = 1 + np.flatnonzero(is_small[:-1] & is_small[1:])
    rows = rows[(rows > 100) & (rows < len(returns) / 2)]
    return int(rows[int(len(rows) * secret.uniform("error's day", 1)[0])])


def _holdings(secret: Secret, names: list[str]) -> dict[str, float]:
    """The last of several is short."""
    size = secret.between("size", 1e6, 5e7)
    sums = [size * secret.between(f"holding of {name}", 0.5, 2) for name in names]
    if len(names) > 1:
        sums[-1] /= -3
    rounded = [round(x, 1 - math.floor(math.log10(abs(x)))) for x in sums]
    return dict(zip(names, rounded, strict=True))
