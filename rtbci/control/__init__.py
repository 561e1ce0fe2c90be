"""From probabilities to commands: evidence, and the guard that has the last word."""
