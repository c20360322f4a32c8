"""Floor 4: a package or module for each problem, with its front door and its result."""
