"""Random numbers from SplitMix64 (Steele, Lea and Flood 2014), whose whole state is one integer."""

import math

import numpy as np

from linkwright.search.kernels.jit import inline
from linkwright.search.kernels.layout import Random


@inline
def uniform(random: Random) -> float:
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def between(random: Random, low: float, high: float) -> float:
    return low + (high - low) * uniform(random)


@inline
def log_between(random: Random, low: float, high: float) -> float:
    return low * math.exp(math.log(high / low) * uniform(random))


@inline
def bell(random: Random) -> float:
    """Triangular, with mean 0 and variance 1."""
    return (uniform(random) - uniform(random)) * math.sqrt(6)


@inline
def either(random: Random) -> float:
    return 1.0 if uniform(random) < 0.5 else -1.0
