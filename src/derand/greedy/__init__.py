"""What `method="auto"` adds to the paper: an order, a schedule and a budget."""
