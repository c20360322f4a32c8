"""Defective colouring."""
