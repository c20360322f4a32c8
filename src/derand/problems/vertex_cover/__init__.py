"""Vertex cover: the complement of an independent set, with prices that bound its cost."""
