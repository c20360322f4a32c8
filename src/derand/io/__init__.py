"""Floor 3: files. A module for each format, over one way to open, decode and split text."""
