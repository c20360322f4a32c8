"""Aggregates for algebraic multigrid, grown around an independent set at distance 2."""
