"""When two mechanisms count as the same: each joint is about where the other has it, at the first target.

"About" is within `LIKENESS` of the joint's distance from the targets' centre, or of `NEAR` sizes if that is more.
"""

LIKENESS = 0.25
NEAR = 0.6


def alike(one: complex, other: complex) -> bool:
    """For one joint of two mechanisms, in sizes from the targets' centre."""
    return abs(one - other) <= LIKENESS * max(NEAR, min(abs(one), abs(other)))


def lines_alike(one: complex, other: complex) -> bool:
    """For the direction of one slide in two mechanisms. Which way it points does not matter."""
    return abs(one * one - other * other) <= 2 * LIKENESS
