"""A term for each of many poses, of something that `read_machine` reads.

The least peak force is reached in many poses at once, so a few peaks would not do. The terms' derivatives would be
second and third derivatives of the motion. They are finite differences, as the sensitivity's are.
"""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Reals, load, load_at, reals, store, total
from linkwright.search.kernels.goal import BOUND, CRANK, Goal, Row
from linkwright.search.kernels.kinematics.forces import INPUT_FORCE, INPUT_RATE, read_machine
from linkwright.search.kernels.kinematics.placing import probe, set_directions
from linkwright.search.kernels.plane import integer
from linkwright.search.kernels.terms.writing import add_derivative, copy_term, write_values
from linkwright.search.kernels.workspace import COARSE_SAMPLES, FINE_SAMPLES, Scope, Workspace

NUDGE = 3e-6
WEIGHT = 0.2
"""The length that counts as much as twice a bound on a force."""
AIM, NEAR, CLOSE = 0.9995, 0.7, 0.03
"""Shares of the bound. A force is differentiated unless it is below the second by the third, in the kernels' unit."""


def most_poses(goal: Goal) -> int:
    return FINE_SAMPLES // 2 + 2 * LANES * goal.span_count


@kernel
def bound_force(work: Workspace, candidate: Candidate, scope: Scope, reading: int, row: Row, count: int) -> int:
    """The input's force has a term for each sign. Beyond a bound, a term grows only as the logarithm."""
    if row.role == BOUND and not scope.is_swept:
        return count
    last = write_readings(work, candidate, scope, reading, NEAR * row.high - CLOSE, count)
    for index in range(last - count if reading == INPUT_FORCE else 0):
        copy_term(work.terms[last + index], work.terms[count + index], work.width, -1.0)
    last += last - count if reading == INPUT_FORCE else 0
    for index in range(count, last):
        term = work.terms[index]
        if row.role == BOUND:
            share = term.value / (AIM * row.high)
            copy_term(term, term, work.width, WEIGHT / (AIM * row.high * max(share, 1.0)))
            term.value, term.slack = WEIGHT * (math.log(share) if share > 1 else share - 1), WEIGHT * (1 - AIM) / 2
        else:
            term.value -= row.high
    return last


@kernel
def write_readings(work: Workspace, candidate: Candidate, scope: Scope, reading: int, near: float, count: int) -> int:
    """Those above `near` are differentiated. A force counts in size, and a rate as the input's speed backwards."""
    goal, scratch, last, sign = work.goal, work.scratch, count, 1.0
    _place_the_first(work, candidate)
    if reading == INPUT_RATE:
        sign = -math.copysign(1.0, total(_read(work, candidate, reading, integer(0), reals(0.2, 0.4, 0.6, 0.8))))
    for span in range(goal.span_count):
        poses = _poses_in(goal, scope, reading, span)
        for index in range(poses):
            scratch.duty_shares[last - count + index] = index / (poses - 1)
        for is_refined in range(1 + (scope.samples > COARSE_SAMPLES)):
            if is_refined:
                _move_onto_the_peaks(work, reading, last, last - count, poses)
            for first in range(last, last + poses, LANES):
                values = _read(work, candidate, reading, span, load_at(scratch.duty_shares, first - count))
                write_values(sign * values, work.terms, first, 1)
        last += poses
    is_any_near = False
    for index in range(count, last if work.wants_rows else count):
        if _size(reading, work.terms[index].value) > near:
            add_derivative(work.terms[index], work.width, integer(0), 0.0)
            is_any_near = True
    for column in range(work.chain.column_count if is_any_near else 0):
        if column != goal.offset and (column != goal.shortest or column == CRANK):
            store(scratch.dimensions[column], candidate.dimensions[column] + NUDGE)
            _differentiate(work, candidate, scope, reading, sign, column, count)
            store(scratch.dimensions[column], candidate.dimensions[column])
    set_directions(work.chain, scratch)
    return last


@inline
def _differentiate(
    work: Workspace, candidate: Candidate, scope: Scope, reading: int, sign: float, column: int, count: int
) -> None:
    terms, first = work.terms, count
    set_directions(work.chain, work.scratch)
    _place_the_first(work, candidate)
    for span in range(work.goal.span_count):
        for _ in range(_poses_in(work.goal, scope, reading, span) // LANES):
            if terms[first].has_row or terms[first + 1].has_row or terms[first + 2].has_row or terms[first + 3].has_row:
                values = sign * _read(work, candidate, reading, span, load_at(work.scratch.duty_shares, first - count))
                for lane in range(LANES):
                    terms[first + lane].row[column] = (values[lane] - terms[first + lane].value) / NUDGE
            first += LANES


@inline
def _poses_in(goal: Goal, scope: Scope, reading: int, span: int) -> int:
    """A rate is mostly least at an end of the motion, so a descent needs few poses for it."""
    coarse = (2 * LANES if reading == INPUT_RATE else COARSE_SAMPLES) * (1 + goal.whole_turn)
    poses = FINE_SAMPLES // 2 if scope.samples > COARSE_SAMPLES else coarse
    return LANES * max(int(poses * goal.spans[span].share) // LANES, 2)


@kernel
def _place_the_first(work: Workspace, candidate: Candidate) -> None:
    span = work.goal.spans[0]
    probe(
        work,
        load(work.scratch.dimensions[span.first_column]) + candidate.sense * span.first_angle,
        work.chain.joint_count,
    )


@kernel
def _read(work: Workspace, candidate: Candidate, reading: int, number: int, shares: Reals) -> Reals:
    span, dimensions = work.goal.spans[number], work.scratch.dimensions
    first = load(dimensions[span.first_column]) + candidate.sense * span.first_angle
    last = load(dimensions[span.last_column]) + candidate.sense * span.last_angle
    return read_machine(work, reading, number, first + (last - first) * shares)


@inline
def _size(reading: int, value: float) -> float:
    return abs(value) if reading == INPUT_FORCE else value


@inline
def _move_onto_the_peaks(work: Workspace, reading: int, first: int, first_share: int, poses: int) -> None:
    """For a verdict, the pose that is nearest to each peak goes to the top of a parabola."""
    for index in range(1, poses - 1):
        before, after = (
            _size(reading, work.terms[first + index - 1].value),
            _size(reading, work.terms[first + index + 1].value),
        )
        bend = 2 * _size(reading, work.terms[first + index].value) - before - after
        shift = (after - before) / (2 * bend)
        if bend > 0 and (-1.0 if index == 1 else -0.5) < shift <= (1.0 if index == poses - 2 else 0.5):
            work.scratch.duty_shares[first_share + index] += shift / (poses - 1)
