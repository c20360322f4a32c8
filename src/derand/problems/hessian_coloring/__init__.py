"""Star colouring, to get a Hessian from few products with vectors.

Neighbours differ, and of each edge's ends one has a colour that the other sees only once. Its
entry can then be read from a product directly. Equally, no path of four vertices has two colours.
"""
