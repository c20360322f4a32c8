"""Colouring the columns of a sparse matrix, to get a Jacobian from few directional derivatives."""
