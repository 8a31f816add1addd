"""How deep each body goes into each obstacle.

By the separating axis theorem, a bar and a convex piece are apart if their shadows on some axis are. The axes to try
are the normals of the piece's edges and of the bar. The depth is the least overlap on any of them, and is negative if
they are apart.
"""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Points, Reals, load, reals, store
from linkwright.search.kernels.goal import MARGIN, Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import probe
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.peaks import NEAR_A_WALL, Gauge, Scan, bound_peaks, scan_cycle, write_sum
from linkwright.search.kernels.terms.slots import find_slot_ends, place_point, push_point
from linkwright.search.kernels.terms.writing import begin
from linkwright.search.kernels.workspace import ARCS, Poses, Scope, Term, Workspace

SLACK = 0.7
"""The share of an obstacle's margin that a linkage may use up."""


def most_terms(goal: Goal, chain: Chain) -> int:
    return (ARCS + 1) * chain.body_count * goal.obstacle_count


@kernel
def write(work: Workspace, candidate: Candidate, scope: Scope, row: Row, count: int) -> int:
    if not scope.is_swept:
        return count
    cycle = scan_cycle(work, candidate, scope.samples)
    find_slot_ends(work, cycle, count)
    for obstacle in range(work.goal.obstacle_count):
        margin = work.goal.obstacles[obstacle].margin
        for index in range(work.chain.body_count):
            start, end = integer(work.chain.bodies[index].start), integer(work.chain.bodies[index].end)
            gauge = Gauge(_read, _load, (obstacle, start, end), 0.0)
            count = bound_peaks(work, gauge, cycle, -margin, NEAR_A_WALL, count)
            for arc in range(count - ARCS, count):
                work.terms[arc].slack = MARGIN + SLACK * margin
            if start == end and cycle.is_fine:
                _bound_steps(work, obstacle, start, cycle, work.terms[count])
                count += 1
    return count


@inline
def _bound_steps(work: Workspace, obstacle: int, joint: int, cycle: Scan, term: Term) -> None:
    """A lone joint could step over a thin wall, so each step between two samples is taken as a bar."""
    deepest, place, before = (-math.inf, 0j, 0j), 0, load(work.poses[1].joints[joint])[0]
    for step in range(cycle.samples if cycle.is_cyclic else cycle.samples - 1):
        sample = (step + 1) % cycle.samples
        after = load(work.poses[1 + sample // LANES].joints[joint])[sample % LANES]
        depth = intrusion(work.goal, obstacle, before, after)
        deepest, place = (depth, step) if depth[0] > deepest[0] else (deepest, place)
        before = after
    begin(term, deepest[0])
    if work.wants_rows:
        probe(work, cycle.first + cycle.step * (place + reals(0.0, 1.0, 0.0, 0.0)), work.chain.joint_count)
        store(work.scratch.forces[joint], plane.gathered(deepest[1], deepest[2], 0j, 0j))
        write_sum(work, term, cycle, place + reals(0.0, 1.0, 0.0, 0.0))


@inline
def _intrusions(work: Workspace, body: tuple[int, int, int], pose: Poses) -> tuple[Reals, Points, Points]:
    obstacle, starts, ends = body[0], place_point(work, body[1], pose), place_point(work, body[2], pose)
    a, b = intrusion(work.goal, obstacle, starts[0], ends[0]), intrusion(work.goal, obstacle, starts[1], ends[1])
    c, d = intrusion(work.goal, obstacle, starts[2], ends[2]), intrusion(work.goal, obstacle, starts[3], ends[3])
    return reals(a[0], b[0], c[0], d[0]), plane.gathered(a[1], b[1], c[1], d[1]), plane.gathered(a[2], b[2], c[2], d[2])


@kernel
def _read(work: Workspace, body: tuple[int, int, int], pose: Poses) -> Reals:
    return _intrusions(work, body, pose)[0]


@inline
def _load(work: Workspace, body: tuple[int, int, int], weights: Reals) -> None:
    _, by_start, by_end = _intrusions(work, body, work.poses[0])
    push_point(work, body[1], by_start * weights)
    push_point(work, body[2], by_end * weights)


@kernel
def intrusion(goal: Goal, obstacle: int, start: complex, end: complex) -> tuple[float, complex, complex]:
    """The depth in the piece that the bar is deepest in, with its derivatives by the bar's two ends."""
    deepest, along = (-math.inf, 0j, 0j), plane.unit(end - start)
    for piece in range(goal.obstacles[obstacle].first_piece, goal.obstacles[obstacle].last_piece):
        least, leftmost, rightmost = (math.inf, 0j, 0j), (-math.inf, 0j), (-math.inf, 0j)
        for index in range(goal.pieces[piece], goal.pieces[piece + 1]):
            corner, normal = goal.corners[index].point, goal.corners[index].normal
            of_start, of_end = plane.dot(normal, corner - start), plane.dot(normal, corner - end)
            side = plane.cross(along, corner - start)
            if max(of_start, of_end) < least[0]:
                least = (of_start, -normal, 0j) if of_start > of_end else (of_end, 0j, -normal)
            leftmost = (side, corner) if side > leftmost[0] else leftmost
            rightmost = (-side, corner) if -side > rightmost[0] else rightmost
        (depth, corner), sign = (leftmost, -1.0) if leftmost[0] < rightmost[0] else (rightmost, 1.0)
        if start != end and depth < least[0]:
            share = plane.dot(along, corner - start) / (plane.length(end - start) + plane.TINY)
            least = (
                depth,
                plane.scaled(sign * (1 - share), plane.left(along)),
                plane.scaled(sign * share, plane.left(along)),
            )
        deepest = least if least[0] > deepest[0] else deepest
    return deepest
