"""Confidence intervals, and the simulations that try them."""
