"""How deep a convex set of points is in an obstacle.

By the separating axis theorem, two convex shapes are apart if their shadows on some axis are. The depth is the least
overlap on the normals of their edges, and is negative if they are apart. To make that their true distance, as a body
with a radius needs, the line through their nearest corners is tried too.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels import plane
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import Goal, Piece

FAR = 0.2
"""In sizes beyond its radius. Of a body that is further from an obstacle than this, any distance above that will do."""


class Contact(NamedTuple):
    depth: float
    inwards: complex
    """The direction in which the body would go deeper."""
    place: complex
    """A point on the line along which they touch."""


@kernel
def deepest_contact(
    goal: Goal, obstacle: int, corners: Table[complex], count: int, radius: float, deepest: Contact
) -> Contact:
    """With any piece of the obstacle, unless the given one is deeper. The corners run counter-clockwise."""
    centre, reach = plane.scaled(0.5, corners[0] + corners[count // 2]), 0.0
    for index in range(count):
        reach = max(reach, plane.dot(corners[index] - centre, corners[index] - centre))
    reach = math.sqrt(reach)
    for number in range(goal.outlines[obstacle].first_piece, goal.outlines[obstacle].last_piece):
        piece = goal.pieces[number]
        if reach + piece.radius - plane.length(piece.centre - centre) > deepest.depth:
            enough = max(deepest.depth, -radius - FAR)
            contact = _on_the_edges(goal, piece, corners, count, enough)
            if radius > goal.obstacle_margin and enough < contact.depth < 0:
                between = _between_the_corners(goal, piece, corners, count)
                contact = between if between.depth < contact.depth else contact
            deepest = contact if contact.depth > deepest.depth else deepest
    return deepest


@inline
def _on_the_edges(goal: Goal, piece: Piece, corners: Table[complex], count: int, enough: float) -> Contact:
    least = Contact(math.inf, 0j, 0j)
    for index in range(piece.first_corner, piece.last_corner):
        inwards = -goal.corners[index].normal
        depth, place = _furthest(corners, count, inwards)
        depth -= plane.dot(inwards, goal.corners[index].point)
        least = Contact(depth, inwards, place) if depth < least.depth else least
    for index in range(count if least.depth > enough else 0):
        run = corners[index + 1 if index + 1 < count else 0] - corners[index]
        if run != 0:
            inwards = plane.left(plane.unit(-run))
            depth, place = _furthest_corner(goal, piece, -inwards)
            depth += plane.dot(inwards, corners[index])
            least = Contact(depth, inwards, place) if depth < least.depth else least
    return least


@inline
def _between_the_corners(goal: Goal, piece: Piece, corners: Table[complex], count: int) -> Contact:
    nearest, gap = math.inf, 0j
    for index in range(piece.first_corner, piece.last_corner):
        for own in range(count):
            way = goal.corners[index].point - corners[own]
            nearest, gap = (plane.dot(way, way), way) if plane.dot(way, way) < nearest else (nearest, gap)
    depth, place = _furthest(corners, count, plane.unit(gap))
    return Contact(depth + _furthest_corner(goal, piece, -plane.unit(gap))[0], plane.unit(gap), place)


@inline
def _furthest(corners: Table[complex], count: int, along: complex) -> tuple[float, complex]:
    best = plane.dot(along, corners[0]), corners[0]
    for index in range(1, count):
        reach = plane.dot(along, corners[index])
        best = (reach, corners[index]) if reach > best[0] else best
    return best


@inline
def _furthest_corner(goal: Goal, piece: Piece, along: complex) -> tuple[float, complex]:
    best = -math.inf, 0j
    for index in range(piece.first_corner, piece.last_corner):
        reach = plane.dot(along, goal.corners[index].point)
        best = (reach, goal.corners[index].point) if reach > best[0] else best
    return best
