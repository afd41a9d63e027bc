"""Several holdings: their joint forecast, past crises, and what falls together."""
