"""Proper colouring."""
