"""Maximal matching."""
