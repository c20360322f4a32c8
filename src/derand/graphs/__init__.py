"""Graphs, set systems, and the sparse-matrix operations that algorithms share."""
