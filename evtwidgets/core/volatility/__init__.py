"""Volatility filters: our ARMA-GARCH likelihood, and arch's other models behind the same result."""
