"""Edge colouring: rounds of pairings, in each of which a vertex has one partner at most."""
