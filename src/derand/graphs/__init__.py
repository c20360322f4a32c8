"""Floor 2: graphs, set systems, and the sparse-matrix operations that algorithms share."""
