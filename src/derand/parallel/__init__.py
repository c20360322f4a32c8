"""Floor 1: deterministic parallel primitives, and the meter that counts their work."""
