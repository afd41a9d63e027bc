"""Rolling one-day forecasts of VaR and ES, and their evaluation."""
