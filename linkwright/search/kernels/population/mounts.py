"""Places the struts of a start. Their mounts change no motion, so they are a small problem of their own."""

import math

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import LANES, Points, dot, load, maximum, reals, sqrt, total
from linkwright.search.kernels.goal import LENGTH, ZERO
from linkwright.search.kernels.kinematics.placing import probe, set_linkage
from linkwright.search.kernels.plane import clamp, integer
from linkwright.search.kernels.random_numbers import below, between, uniform
from linkwright.search.kernels.workspace import Random, Workspace

MOST_DRAWS = 48


@kernel
def draw_struts(work: Workspace, start: Candidate, random: Random) -> None:
    """Each gets the best of some random places: within its stroke, and as the input, moving one way and in time."""
    goal, chain, first, last = work.goal, work.chain, start.angles[0], start.angles[work.goal.target_count - 1]
    set_linkage(chain, work.scratch, start)
    sweep = 0.75 * math.tau if goal.whole_turn else last - first
    probe(work, first + sweep / 3 * reals(0.0, 1.0, 2.0, 3.0), chain.joint_count)
    for index in range(goal.strut_count):
        strut, ends, best = goal.struts[index], chain.struts[index], math.inf
        start.dimensions[strut.column] = 0.0 if strut.column == ZERO else uniform(random)
        for _ in range(1 + below(random, MOST_DRAWS)):
            end, on_its_link = _draw_end(work, integer(ends.first), strut.longest, random)
            base, on_the_other = _draw_end(work, integer(ends.second), strut.longest, random)
            lengths = sqrt(dot(end - base, end - base))
            cost = total(maximum(maximum(lengths - strut.longest, strut.closed - lengths), 0.0))
            if chain.input.kind == LENGTH and chain.input.first == ends.first:
                steps = reals(lengths[1], lengths[2], lengths[3], lengths[3]) - lengths
                cost += total(abs(steps)) - 1.1 * abs(total(steps))  # a long stroke means a low force
                for lane, target in ((0, goal.targets[0]), (LANES - 1, goal.targets[goal.target_count - 1])):
                    cost += abs(lengths[lane] - target.strut_length) if target.strut_length else 0.0
            if cost < best:
                best = cost
                _keep(work, start, integer(ends.first), on_its_link)
                _keep(work, start, integer(ends.second), on_the_other)


@kernel
def _draw_end(work: Workspace, number: int, reach: float, random: Random) -> tuple[Points, complex]:
    """Its places in the probe, and its place on its link. A joint of the chain stays where it is."""
    chain, pose, joint = work.chain, work.poses[0], work.chain.joints[number]
    if number < chain.own_joints:
        return load(pose.joints[number]), 0j
    origin, axis = load(pose.joints[joint.origin]), load(pose.directions[joint.link])
    low, high = complex(-math.inf, -math.inf), complex(math.inf, math.inf)
    for index in range(chain.own_boxes, chain.box_count):
        if chain.boxes[index].joint == number:
            low, high = chain.boxes[index].low, chain.boxes[index].high
    x = _draw_within(low.real, high.real, origin[0].real, reach, random)
    local = (complex(x, _draw_within(low.imag, high.imag, origin[0].imag, reach, random)) - origin[0]) * axis[
        0
    ].conjugate()
    return origin + axis * local, local


@inline
def _draw_within(low: float, high: float, near: float, reach: float, random: Random) -> float:
    if high - low < math.inf:
        return between(random, low, high)
    return between(random, max(clamp(near, low, high) - reach, low), min(clamp(near, low, high) + reach, high))


@inline
def _keep(work: Workspace, start: Candidate, number: int, local: complex) -> None:
    if number >= work.chain.own_joints:
        joint = work.chain.joints[number]
        start.dimensions[joint.x], start.dimensions[joint.y] = local.real, local.imag
