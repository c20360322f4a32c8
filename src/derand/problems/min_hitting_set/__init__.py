"""Few elements that hit every set: set cover, transposed."""
