"""How deep each body goes into each obstacle. A body is a joint, a bar with its width, or what a link carries."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    cross,
    dot,
    everywhere,
    load,
    minimum,
    points,
    reals,
    sqrt,
    store,
)
from linkwright.search.kernels.goal import MARGIN, Body, Chain, Goal, Row
from linkwright.search.kernels.kinematics.placing import probe
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.carried import displacement, find_first_frame, push_carried
from linkwright.search.kernels.terms.overlaps import FAR, Contact, deepest_contact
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
    goal, cycle = work.goal, scan_cycle(work, candidate, scope.samples)
    find_slot_ends(work, cycle, count)
    for index in range(work.chain.body_count):
        body = work.chain.bodies[index]
        if body.outline:
            find_first_frame(work, candidate, integer(body.link), integer(body.start))
        for obstacle in range(goal.obstacle_count):
            if body.obstacles >> obstacle & 1:
                margin = 0.0 if goal.outlines[body.outline].touched >> obstacle & 1 else goal.obstacle_margin
                room = margin + body.radius + goal.outlines[obstacle].clearance
                count = bound_peaks(work, Gauge(_read, _load, (obstacle, index), 0.0), cycle, -room, NEAR_A_WALL, count)
                for arc in range(count - ARCS, count):
                    work.terms[arc].slack = MARGIN + SLACK * margin
                if body.start == body.end and not body.outline and cycle.is_fine:
                    _bound_steps(work, obstacle, integer(body.start), cycle, work.terms[count])
                    count += 1
    return count


@inline
def _bound_steps(work: Workspace, obstacle: int, joint: int, cycle: Scan, term: Term) -> None:
    """A lone joint could step over a thin wall, so each step between two samples is taken as a bar."""
    deepest, place, share, before = _apart(), 0, 0.0, load(work.poses[1].joints[joint])[0]
    for step in range(cycle.samples if cycle.is_cyclic else cycle.samples - 1):
        sample = (step + 1) % cycle.samples
        after = load(work.poses[1 + sample // LANES].joints[joint])[sample % LANES]
        work.scratch.corners[0], work.scratch.corners[1] = before, after
        contact = deepest_contact(work.goal, obstacle, work.scratch.corners, integer(2), 0.0, deepest)
        if contact.depth > deepest.depth:
            run = after - before
            deepest, place = contact, step
            share = plane.dot(contact.place - before, run) / (plane.dot(run, run) + plane.TINY)
        before = after
    begin(term, deepest.depth)
    if work.wants_rows:
        inwards = deepest.inwards
        probe(work, cycle.first + cycle.step * (place + reals(0.0, 1.0, 0.0, 0.0)), work.chain.joint_count)
        store(work.scratch.forces[joint], plane.gathered((1 - share) * inwards, share * inwards, 0j, 0j))
        write_sum(work, term, cycle, place + reals(0.0, 1.0, 0.0, 0.0))


@inline
def _apart() -> Contact:
    return Contact(-math.inf, 0j, 0j)


@inline
def _room(goal: Goal, obstacle: int, body: Body) -> float:
    return body.radius + goal.outlines[obstacle].clearance + goal.obstacle_margin


@inline
def _gaps_to_circles(goal: Goal, obstacle: int, start: Points, end: Points) -> Reals:
    """From a bar to the circles round an obstacle's pieces. Most bars are far from them, and need no closer look."""
    gaps = reals(math.inf)
    for number in range(goal.outlines[obstacle].first_piece, goal.outlines[obstacle].last_piece):
        piece = goal.pieces[number]
        offset = plane.offset_from_segment(points(piece.centre.real, piece.centre.imag), start, end)[0]
        gaps = minimum(sqrt(dot(offset, offset)) - piece.radius, gaps)
    return gaps


@kernel
def _contact(work: Workspace, obstacle: int, body: Body, first: complex, second: complex) -> Contact:
    """The two points are a bar's ends, or the shift and the turn of an outline."""
    goal, corners, deepest, radius = work.goal, work.scratch.corners, _apart(), _room(work.goal, obstacle, body)
    if not body.outline:
        corners[0], corners[1] = first, second
        return deepest_contact(goal, obstacle, corners, 1 + (first != second), radius, deepest)
    for number in range(goal.outlines[body.outline].first_piece, goal.outlines[body.outline].last_piece):
        start = integer(goal.pieces[number].first_corner)
        count = goal.pieces[number].last_corner - start
        for index in range(count):
            corners[index] = first + second * goal.corners[start + index].point
        deepest = deepest_contact(goal, obstacle, corners, count, radius, deepest)
    return deepest


@kernel
def _read(work: Workspace, pair: tuple[int, int], pose: Poses) -> Reals:
    """The contacts stay in the scratch space, for `_load`."""
    obstacle, body = pair[0], work.chain.bodies[pair[1]]
    if body.outline:
        one, other = displacement(work, integer(body.link), integer(body.start), pose)
    else:
        one, other = place_point(work, integer(body.start), pose), place_point(work, integer(body.end), pose)
        gaps = _gaps_to_circles(work.goal, obstacle, one, other)
        if everywhere(gaps > FAR + _room(work.goal, obstacle, body)):
            store(work.scratch.inwards, 0j)
            store(work.scratch.places, 0j)
            return -gaps
    a, b = _contact(work, obstacle, body, one[0], other[0]), _contact(work, obstacle, body, one[1], other[1])
    c = _contact(work, obstacle, body, one[2], other[2])
    d = b if pose.angle.lanes[3] == pose.angle.lanes[1] else _contact(work, obstacle, body, one[3], other[3])
    store(work.scratch.inwards, plane.gathered(a.inwards, b.inwards, c.inwards, d.inwards))
    store(work.scratch.places, plane.gathered(a.place, b.place, c.place, d.place))
    return reals(a.depth, b.depth, c.depth, d.depth)


@inline
def _load(work: Workspace, pair: tuple[int, int], weights: Reals) -> None:
    body, pose = work.chain.bodies[pair[1]], work.poses[0]
    inwards, places = load(work.scratch.inwards), load(work.scratch.places)
    force, start, end = inwards * weights, integer(body.start), integer(body.end)
    if body.outline:
        push_carried(work, integer(body.link), start, force, cross(places, force))
    else:
        origin = place_point(work, start, pose)
        run = place_point(work, end, pose) - origin
        share = dot(places - origin, run) / (dot(run, run) + 1e-30)
        push_point(work, start, force * (1.0 - share))
        push_point(work, end, force * share)
