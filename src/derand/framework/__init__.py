"""What all problems share: their keywords, their results, and the form of their declaration."""
