"""Rounding probabilities against a quadratic objective."""
