"""Maximal independent set."""
