"""Files. A module for each format, over one way to open, decode and split text."""
