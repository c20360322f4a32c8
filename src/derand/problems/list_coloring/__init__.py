"""Colouring from lists."""
