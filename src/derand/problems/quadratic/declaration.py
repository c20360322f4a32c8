"""The problem, as the command line, `verify` and `warmup` know it."""

from derand.framework.declaration import Problem

PROBLEM = Problem(
    __package__,
    "quadratic:round_quadratic",
    warm_ups=({"linear": 1.0, "probabilities": 0.5},),
    input_name="pairs",
)
