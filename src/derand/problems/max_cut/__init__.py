"""Max cut."""
