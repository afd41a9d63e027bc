"""Estimation: numbers in, frozen results out."""
