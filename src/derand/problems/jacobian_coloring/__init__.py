"""A Jacobian from few products: with columns, with rows, or with both."""
