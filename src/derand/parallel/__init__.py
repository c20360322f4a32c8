"""Deterministic parallel primitives, and the meter that counts their work."""
