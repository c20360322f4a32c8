"""The paper's hitting set: sampling by given probabilities, without randomness."""
