"""How deep a bar is in a polygon.

By the separating axis theorem, a bar and a convex piece are apart if their shadows on some axis are. The axes to try
are the normals of the piece's edges and of the bar. The depth is the least overlap on any of them, and is negative if
they are apart.
"""

import math

from linkwright.search.kernels.compiler.jit import kernel
from linkwright.search.kernels.goal import Goal
from linkwright.search.kernels.plane import TINY, cross, dot, left, length, scaled, unit


@kernel
def intrusion(goal: Goal, obstacle: int, start: complex, end: complex) -> tuple[float, complex, complex]:
    """The depth in the piece that the bar is deepest in, with its derivatives by the bar's two ends."""
    deepest, along = (-math.inf, 0j, 0j), unit(end - start)
    for piece in range(goal.obstacles[obstacle].first_piece, goal.obstacles[obstacle].last_piece):
        least, leftmost, rightmost = (math.inf, 0j, 0j), (-math.inf, 0j), (-math.inf, 0j)
        for index in range(goal.pieces[piece], goal.pieces[piece + 1]):
            corner, normal = goal.corners[index].point, goal.corners[index].normal
            of_start, of_end, side = (
                dot(normal, corner - start),
                dot(normal, corner - end),
                cross(along, corner - start),
            )
            if max(of_start, of_end) < least[0]:
                least = (of_start, -normal, 0j) if of_start > of_end else (of_end, 0j, -normal)
            leftmost = (side, corner) if side > leftmost[0] else leftmost
            rightmost = (-side, corner) if -side > rightmost[0] else rightmost
        (depth, corner), sign = (leftmost, -1.0) if leftmost[0] < rightmost[0] else (rightmost, 1.0)
        if start != end and depth < least[0]:
            share = dot(along, corner - start) / (length(end - start) + TINY)
            least = depth, scaled(sign * (1 - share), left(along)), scaled(sign * share, left(along))
        deepest = least if least[0] > deepest[0] else deepest
    return deepest
