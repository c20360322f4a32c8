"""Dominating set: set cover on closed neighbourhoods."""
