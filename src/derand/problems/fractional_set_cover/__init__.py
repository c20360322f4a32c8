"""Fractional set cover."""
