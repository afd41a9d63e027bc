"""Choosing a threshold: the diagnostic scan, and the rules."""
