"""The public inputs: `Graph`, `SetSystem` and the generators."""
