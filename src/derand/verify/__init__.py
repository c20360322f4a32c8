"""Checkers in plain NumPy and SciPy, which share no code with the solvers.

A graph is a symmetric `csr_array` without a diagonal, and a set system a `csr_array` of ones or
truths with a row for each set. A checker returns nothing, or raises `VerificationError` with a
witness.
"""
