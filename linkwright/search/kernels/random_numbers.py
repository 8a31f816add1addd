"""Random numbers from SplitMix64 (Steele, Lea and Flood 2014), whose whole state is one integer."""

import math

import numpy as np

from linkwright.search.kernels.compiler.jit import inline
from linkwright.search.kernels.compiler.lanes import Reals, fractions, where
from linkwright.search.kernels.workspace import Random


@inline
def _next_bits(random: Random) -> np.uint64:
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline
def uniform(random: Random) -> float:
    return float(np.int64(_next_bits(random) >> np.uint64(11))) * 2.0**-53


@inline
def chance(random: Random, probability: float) -> bool:
    return uniform(random) < probability


@inline
def between(random: Random, low: float, high: float) -> float:
    return low + (high - low) * uniform(random)


@inline
def log_between(random: Random, low: float, high: float) -> float:
    return low * math.exp(math.log(high / low) * uniform(random))


@inline
def below(random: Random, count: int) -> int:
    return int(count * uniform(random))


@inline
def uniforms(random: Random) -> Reals:
    """A number between 0 and 1 in each lane. They have 16 bits, which is enough for a start."""
    return fractions(_next_bits(random))


@inline
def triangulars(random: Random) -> Reals:
    """From the triangular distribution with mean 0 and variance 1."""
    return (uniforms(random) - uniforms(random)) * math.sqrt(6)


@inline
def signs(random: Random) -> Reals:
    return where(uniforms(random) < 0.5, 1.0, -1.0)
