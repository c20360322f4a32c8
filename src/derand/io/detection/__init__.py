"""Which format a file is in: from its first bytes, then its name, then its content.

Nearly any text can be read as an edge list, or as a set on each line. So those two are chosen
only after nothing has spoken against them, and where two readings fit, the user is asked.
"""
