"""All that knows the insides of numba: records, vectors, subroutines and the cache."""
