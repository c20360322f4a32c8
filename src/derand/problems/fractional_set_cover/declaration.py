"""The problem, as the command line, `verify` and `warmup` know it."""

from derand.framework.declaration import Problem

PROBLEM = Problem(__package__, "fractional_set_cover:fractional_set_cover", reads_sets=True)
