"""The assignments as students would solve them: with the package, and with scipy and arch alone."""

MEND = """
moves = 100 * np.log(prices).diff().dropna()
error_date = (moves.abs() > 50).idxmax()
returns = moves[moves.abs() < 50]
losses = -returns.to_numpy()
"""
MEND_BY_PACKAGE = """
flags = evt.check_prices(prices)
error_date = flags["first"]
returns = evt.returns_excluding(prices, flags)
"""
MEND_TABLE = """
moves = np.log(prices).diff().fillna(0)
error_holding = moves.abs().max().idxmax()
error_date = (moves[error_holding].abs() > 0.5).idxmax().date()
prices = np.exp(moves.mask(moves.abs() > 0.5, 0).cumsum())
"""
TAIL = """
fit = evt.fit_gpd(returns, k=150)
threshold, shape = round(fit.threshold, 2), round(fit.shape, 2)
var, es = fit.var(0.999), fit.es(0.999)
var_low, var_high = fit.var_interval(0.999)
reserve = position * (1 - np.exp(-var / 100))
"""
TAIL_BY_SCIPY = """
from scipy import stats
threshold = np.quantile(losses, 0.93)
excesses = losses[losses > threshold] - threshold
shape, _, scale = stats.genpareto.fit(excesses, floc=0)
var = stats.genpareto.isf(0.001 * len(losses) / len(excesses), shape, threshold, scale)
es = (var + scale - shape * threshold) / (1 - shape)
var_low, var_high = evt.fit_gpd(returns, threshold).var_interval(0.999, method="delta")
reserve = position * (1 - np.exp(-var / 100))
"""
FORECAST = """
volatility = evt.fit_garch(returns, asymmetric=True).next_volatility
var = evt.forecast_risk(returns).var(0.99)
es = evt.forecast_risk(returns, position=position).es(0.975)
start = returns.index[-1000]
record = evt.backtest(returns, ["historical"], window=500, start=start)
violations = record.violations("historical").sum()
rate = violations / 1000
kupiec = 2 * (violations * np.log(rate / 0.01) + (1000 - violations) * np.log((1 - rate) / 0.99))
filtered_violations = evt.backtest(returns, ["gjr-evt"], start=start).violations("gjr-evt").sum()
"""
FORECAST_BY_ARCH = """
from arch import arch_model
from scipy import stats
garch = arch_model(returns.to_numpy()).fit(disp="off")
volatility = np.sqrt(garch.forecast().variance.iloc[-1, 0])
shocks = -garch.std_resid
u = np.quantile(shocks, 0.9)
xi, _, scale = stats.genpareto.fit(shocks[shocks > u] - u, floc=0)
var = volatility * stats.genpareto.isf(0.1, xi, u, scale)
beyond = (stats.genpareto.isf(0.25, xi, u, scale) + scale - xi * u) / (1 - xi)
es = position * volatility * beyond / 100
violations = (-returns > (-returns).rolling(500).quantile(0.99).shift())[-1000:].sum()
kupiec = 2 * np.diff(stats.binom.logpmf(violations, 1000, [0.01, violations / 1000]))
filtered_violations = evt.backtest(returns, ["garch-evt"]).violations("garch-evt")[-1000:].sum()
"""
PORTFOLIO = """
forecast = evt.Portfolio(prices, holdings).forecast(seed=5)
var, es = forecast.var(0.99), forecast.es(0.975)
parts = forecast.contributions()["es"]
driver, driver_share = parts.idxmax().title(), 100 * parts.max() / es
chi = evt.tail_dependence(*(evt.log_returns(prices[x]) for x in ("bank", "miner")), 0.95).chi
worst_day = -(prices.pct_change() * holdings).sum(axis=1).min()
"""
SOLUTIONS = {
    "tail": [MEND_BY_PACKAGE + TAIL, MEND + TAIL_BY_SCIPY],
    "forecast": [MEND_BY_PACKAGE + FORECAST, MEND + FORECAST_BY_ARCH],
    "portfolio": [MEND_TABLE + PORTFOLIO],
}
