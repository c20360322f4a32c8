"""What `effort` buys: counted work, checkpoints, hashed choices, and sweeps of local moves."""
