"""`auto`'s independent set, colouring and matching for a graph whose rows lie on Dask workers.

The client runs the same functions as in memory, on rows that are elsewhere. Before each
step, the shards read that step's rows and send back only what can sway a choice: mostly the few
edges inside the step. So the workers do the O(m) part, and the answer is the one from memory.
"""
