"""The lengths of a chain, which follow from its dimensions alone."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import Chain, Length


@inline
def vector_of(length: Length, dimensions: Table[float]) -> complex:
    return complex(
        dimensions[length.to_x] - dimensions[length.from_x], dimensions[length.to_y] - dimensions[length.from_y]
    )


@inline
def size_of(length: Length, dimensions: Table[float]) -> float:
    vector = vector_of(length, dimensions)
    return vector.real if length.is_signed else plane.length(vector)


@kernel
def extreme_lengths(chain: Chain, dimensions: Table[float]) -> tuple[int, float]:
    """Which of the lengths is the shortest link, and how long the longest length is."""
    shortest, least, longest = 0, math.inf, 0.0
    for index in range(chain.length_count):
        length = chain.lengths[index]
        size = abs(size_of(length, dimensions))
        if length.is_link and size < least:
            shortest, least = index, size
        if length.is_size:
            longest = max(longest, size)
    return shortest, longest
