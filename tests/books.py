"""Simulated holdings whose true risk is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_NU = 5


@dataclass
class Market:
    """GJR-GARCH prices whose shocks are multivariate t, with constant correlations."""

    returns: np.ndarray
    volatilities: np.ndarray
    root: np.ndarray

    @classmethod
    def of(cls, seed, size=5, days=2500, correlation=0.5):
        rng = np.random.default_rng(seed)
        root = np.linalg.cholesky(correlation + (1 - correlation) * np.eye(size))
        usual = rng.uniform(0.8, 2, size) ** 2
        variance, returns = usual, shocks(rng, root, days)
        for day in returns:
            day *= np.sqrt(variance)
            variance = 0.015 * usual + (0.05 + 0.08 * (day < 0)) * day**2 + 0.895 * variance
        return cls(returns, np.sqrt(variance), root)

    @property
    def prices(self):
        dates = pd.bdate_range("2005-01-03", periods=len(self.returns))
        names = [f"S{i}" for i in range(len(self.root))]
        return pd.DataFrame(100 * np.exp(self.returns.cumsum(axis=0) / 100), dates, names)

    def true_risk(self, amounts):
        """Return tomorrow's 99% VaR, and each holding's part of the 97.5% ES."""
        draws = shocks(np.random.default_rng(0), self.root, 400_000)
        losses = -np.expm1(draws * self.volatilities / 100) * amounts
        total = losses.sum(axis=1)
        return np.quantile(total, 0.99), losses[total > np.quantile(total, 0.975)].mean(axis=0)


def shocks(rng, root, days):
    normal = rng.standard_normal((days, len(root))) @ root.T
    return normal * np.sqrt((_NU - 2) / rng.chisquare(_NU, (days, 1)))
