"""The SQL store. It is the truth: all that Redis holds can be rebuilt from it."""
