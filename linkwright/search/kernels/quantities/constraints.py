"""The constraints that have closed forms, as terms to keep below zero. Each function returns the number so far."""

import math

from linkwright.search.kernels import plane
from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, dot, load, points, reals, store, where
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import CRANK, CRANK_LINK, FRAME, MARGIN, OWN_ANGLE, SLIDER, ZERO, Chain, Length
from linkwright.search.kernels.kinematics.dyads import load_cosine
from linkwright.search.kernels.kinematics.placing import differentiate, probe
from linkwright.search.kernels.terms.writing import (
    add_angle_derivative,
    add_derivative,
    add_stroke_derivative,
    begin,
    write_lanes,
    write_values,
)
from linkwright.search.kernels.workspace import Term, Workspace

FAR = 3.0
"""A length that is this many times within its bound is not differentiated."""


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


@inline
def add_length_derivative(term: Term, width: int, length: Length, dimensions: Table[float], factor: float) -> None:
    along = 1 + 0j if length.is_signed else plane.unit(vector_of(length, dimensions))
    add_derivative(term, width, length.to_x, factor * along.real)
    term.row[length.from_x] -= factor * along.real
    term.row[length.to_y] += factor * along.imag
    term.row[length.from_y] -= factor * along.imag


@kernel
def bound_lengths(work: Workspace, candidate: Candidate, count: int) -> int:
    """Each length's own bounds, and its bounds by the column `shortest`, which keep the length ratio."""
    goal, dimensions, terms = work.goal, candidate.dimensions, work.terms
    shortest, margin = dimensions[goal.shortest], MARGIN if goal.ratio > 1 else 0.0
    for index in range(work.chain.length_count):
        length = work.chain.lengths[index]
        size = size_of(length, dimensions)
        if length.low > -math.inf:
            term = begin(terms[count], length.low - size)
            if work.wants_rows and size < FAR * length.low + (0.0 if goal.shortest != ZERO else 0.2):
                add_length_derivative(term, work.width, length, dimensions, -1.0)
            count += 1
        if length.high < math.inf:
            term = begin(terms[count], size - length.high)
            if work.wants_rows and FAR * abs(size) > length.high - 0.2:
                add_length_derivative(term, work.width, length, dimensions, 1.0)
            count += 1
        if length.is_size and goal.ratio < math.inf:
            term = begin(terms[count], size / goal.ratio - shortest + margin)
            if work.wants_rows and FAR * size > goal.ratio * shortest:
                add_length_derivative(term, work.width, length, dimensions, 1 / goal.ratio)
                term.row[goal.shortest] -= 1.0
            count += 1
        if length.is_link and goal.shortest != ZERO:
            term = begin(terms[count], shortest - size)
            if work.wants_rows and size < FAR * shortest and not (goal.shortest == CRANK and index == 0):
                add_length_derivative(term, work.width, length, dimensions, -1.0)
                term.row[goal.shortest] += 1.0
            count += 1
    return count


@kernel
def bound_size(work: Workspace, candidate: Candidate, column: int, factor: float, count: int) -> int:
    """No length is more than a multiple of one column."""
    dimensions = candidate.dimensions
    for index in range(work.chain.length_count):
        length = work.chain.lengths[index]
        if length.is_size:
            term = begin(work.terms[count], size_of(length, dimensions) - factor * dimensions[column] + MARGIN)
            add_length_derivative(term, work.width, length, dimensions, 1.0)
            term.row[column] -= factor
            count += 1
    return count


@kernel
def bound_places(work: Workspace, candidate: Candidate, count: int) -> int:
    """The four walls of each joint's box, one in each lane."""
    chain, scratch = work.chain, work.scratch
    pose = probe(work, reals(candidate.angles[0]), chain.joint_count)
    normals = points(reals(-1.0, 1.0, 0.0, 0.0), reals(0.0, 0.0, -1.0, 1.0))
    for index in range(chain.box_count):
        box = chain.boxes[index]
        walls = reals(-box.low.real, box.high.real, -box.low.imag, box.high.imag)
        store(scratch.forces[box.joint], normals)
        by_crank = differentiate(chain, scratch, pose, box.joint + 1)
        beyond = where(walls < math.inf, dot(normals, load(pose.joints[box.joint])) - walls, -1e6)
        write_lanes(scratch, work.width, beyond, work.terms, count, 1)
        for lane in range(LANES):
            add_angle_derivative(work, work.terms[count + lane], 0, by_crank[lane])
        count += LANES
    return count


@kernel
def bound_crank_travel(work: Workspace, candidate: Candidate, count: int) -> int:
    """The targets come in order, and the stroke's sweep is within its bounds."""
    goal, sense, angles, last = work.goal, candidate.sense, candidate.angles, work.goal.target_count - 1
    for index in range(last):
        column = goal.targets[index].column
        if column == OWN_ANGLE or column != goal.targets[index + 1].column:
            term = begin(work.terms[count], MARGIN + sense * (angles[index] - angles[index + 1]))
            add_angle_derivative(work, term, index, sense)
            add_angle_derivative(work, term, index + 1, -sense)
            count += 1
    if goal.targets[0].column != goal.targets[last].column:
        sweep = sense * (angles[last] - angles[0])
        for sign, bound in ((-1.0, goal.least_sweep), (1.0, goal.most_sweep)):
            term = begin(work.terms[count], sign * (sweep - bound))
            add_stroke_derivative(work, term, 0.0, -sign * sense)
            add_stroke_derivative(work, term, 1.0, sign * sense)
            count += 1
    return count


@kernel
def tightest_angles(work: Workspace, candidate: Candidate, whole_turn: bool) -> Reals:
    """Where the first dyad's cosine can have an extreme: with its inputs in line, and at the stroke's ends."""
    dyad, dimensions = work.chain.dyads[0], candidate.dimensions
    hinge, other = work.chain.joints[dyad.hinge], work.chain.joints[dyad.other_joint]
    support = complex(dimensions[other.x], dimensions[other.y])
    if dyad.kind == SLIDER:
        support = plane.left(load(work.scratch.slopes[0])[0])
    between = plane.phase(support * complex(dimensions[hinge.x], -dimensions[hinge.y]))
    in_line = dimensions[FRAME] + (between if hinge.link == CRANK_LINK else -between)
    if whole_turn:
        return reals(in_line, in_line + math.pi, in_line, in_line + math.pi)
    first, last = candidate.angles[0], candidate.angles[work.goal.target_count - 1]
    return reals(_nearest_angle(in_line, first, last), _nearest_angle(in_line + math.pi, first, last), first, last)


@inline
def _nearest_angle(wanted: float, first: float, last: float) -> float:
    """The angle of a stroke that comes nearest to a direction of the crank."""
    wanted += math.tau * math.floor(((first + last) / 2 - wanted) / math.tau + 0.5)
    return plane.clamp(wanted, min(first, last), max(first, last))


@kernel
def bound_first_transmission(work: Workspace, candidate: Candidate, bound: float, count: int) -> int:
    """The first dyad's transmission angle, whose extremes need no scan."""
    goal, chain, scratch, dyad = work.goal, work.chain, work.scratch, work.chain.dyads[0]
    angles = tightest_angles(work, candidate, goal.whole_turn)
    pose, first = probe(work, angles, dyad.joints), candidate.angles[0]
    for side in range(1 if goal.whole_turn else 2):
        sign = reals(1.0, 1.0, -1.0, -1.0) if goal.whole_turn else reals(1.0 - 2 * side)
        values, start, count = sign * load(pose.cosines[0]) - bound, count, count + LANES
        if not work.wants_rows:
            write_values(values, work.terms, start, 1)
            continue
        load_cosine(dyad, 0, scratch, pose, sign)
        by_crank = differentiate(chain, scratch, pose, dyad.joints)
        write_lanes(scratch, work.width, values, work.terms, start, 1)
        for lane in range(0 if goal.whole_turn else LANES):  # at an extreme inside the stroke, the derivative is zero
            add_stroke_derivative(work, work.terms[start + lane], 0.0 if angles[lane] == first else 1.0, by_crank[lane])
    return count
