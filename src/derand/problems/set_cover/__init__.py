"""Set cover, and the algorithms that its relatives share."""
