"""Draws a shape in each lane, and places it at a few crank angles.

A shape is a linkage without its place and scale: its crank has length 1 and turns about the origin. It is built dyad
by dyad. Once a dyad's supports are drawn, their motion says which lengths keep the transmission angle, so nearly every
shape can be assembled.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import Reals, everywhere, load, maximum, minimum, reals, store, where
from linkwright.search.kernels.goal import (
    ANGLE,
    CRANK,
    FRAME,
    PIVOT_X,
    PIVOT_Y,
    POSITIVE,
    TIMED_FROM_GROUND,
    TIMED_FROM_X_AXIS,
    UNTIMED,
    ZERO,
    Chain,
    Goal,
)
from linkwright.search.kernels.kinematics.dyads import close_loop, draw_lengths
from linkwright.search.kernels.kinematics.placing import place_crank, place_joint
from linkwright.search.kernels.plane import directions, phase
from linkwright.search.kernels.random_numbers import triangulars, uniforms
from linkwright.search.kernels.workspace import Random, Workspace

WIDEST_GAP = 0.55
"""Radians of the crank between two samples of the motion."""
ATTEMPTS = 4
"""Draws of a dyad's supports, for the lanes in which no lengths fit them."""


class Brood(NamedTuple):
    """How the shapes are drawn that compete for one start. What they inherit is in `Scratch.template`."""

    kept_dyads: int
    """A bit for each dyad that keeps the template's dimensions."""
    kept_joint: int
    """A joint that keeps its place although its dyad is drawn anew, or zero."""
    noise: float
    """The relative spread of what is inherited."""
    inherits_timing: bool
    sweep: float
    """The signed stroke. It is one for the whole brood, because screening would always favour the short ones."""
    nearest: float
    farthest: float
    """The range of a new joint's distance from its link's origin, in crank lengths."""
    pivot: complex
    ground: complex
    """For a function or a stroke: the crank's pivot, and the way from it to the output's or along the guide."""


class Stroke(NamedTuple):
    """In each lane, how the crank passes the targets."""

    first: Reals
    sweep: Reals
    blend: Reals
    """Moves the targets from their own shares of the stroke towards even spacing."""
    warp: Reals
    """Moves them towards one end."""


@inline
def angle_at(stroke: Stroke, share: float, even_share: float) -> Reals:
    blended = share + stroke.blend * (even_share - share)
    return stroke.first + stroke.sweep * blended * (1.0 + stroke.warp * (1.0 - blended))


@inline
def draw_stroke(goal: Goal, chain: Chain, template: Candidate, brood: Brood, random: Random) -> Stroke:
    """The angles are measured from the ground's frame."""
    first, spread = math.tau * uniforms(random), 0.05
    if goal.drives_output and not chain.dyad_count:  # a lever's frame points at its pin
        first = reals(0.0)
    if brood.kept_dyads:
        first = template.angles[0] - template.dimensions[FRAME] + brood.noise * triangulars(random)
        spread = brood.noise / 4
    if goal.timing == TIMED_FROM_GROUND or (goal.timing == TIMED_FROM_X_AXIS and goal.drives_output):
        first = reals(
            goal.sense * goal.targets[0].angle - (phase(brood.ground) if goal.timing != TIMED_FROM_GROUND else 0.0)
        )
    if goal.timing != UNTIMED:
        return Stroke(first, reals(brood.sweep), reals(0.0), reals(0.0))
    size = abs(brood.sweep) * (1.0 + spread * triangulars(random))
    sweep = math.copysign(1.0, brood.sweep) * minimum(maximum(size, goal.least_sweep), goal.most_sweep)
    warp = minimum(maximum(4 * spread * triangulars(random), -0.9), 0.9)
    return Stroke(first, sweep, reals(0.0) if brood.inherits_timing else uniforms(random), warp)


@inline
def sample_stroke(work: Workspace, brood: Brood, stroke: Stroke) -> int:
    """Give the poses the marks' crank angles, and then enough others to cover the motion. Returns where they end."""
    goal, count = work.goal, 1 + work.goal.mark_count
    for index in range(goal.mark_count):
        store(work.poses[1 + index].angle, angle_at(stroke, work.scratch.shares[index], goal.marks[index].even_share))
    first, travel, turn = stroke.first, stroke.sweep, math.copysign(math.tau, brood.sweep)
    arc = math.tau if goal.whole_turn else min(abs(brood.sweep), math.tau)  # an infeasible parent's can be any size
    if abs(brood.sweep) < WIDEST_GAP * goal.mark_count:  # the marks cover the stroke
        first, travel, arc = first + travel, turn - travel, arc - abs(brood.sweep)
    elif goal.whole_turn:
        travel = reals(turn)
    gaps = 1 + int(arc / WIDEST_GAP)
    for index in range(1, gaps):
        store(work.poses[count + index - 1].angle, first + travel * (index / gaps))
    return count + gaps - 1


@kernel
def draw_shapes(work: Workspace, brood: Brood, last: int, random: Random) -> Reals:
    """Returns by how much each shape's worst cosine passes that of the least transmission angle."""
    goal, chain, scratch, poses = work.goal, work.chain, work.scratch, work.poses
    _inherit(work, brood, random)
    place_crank(scratch, poses, 1, last)
    placed, worst = 1, reals(0.0)
    for number in range(chain.dyad_count):
        dyad, is_kept, room = chain.dyads[number], brood.kept_dyads >> number & 1, reals(-1.0)
        for _ in range(ATTEMPTS):
            for joint in range(placed, dyad.joints):
                if not is_kept and joint != brood.kept_joint:
                    _draw_joint(work, brood, joint, room, random)
                place_joint(chain, scratch, joint, poses, 1, last)
            if is_kept:
                break
            room = draw_lengths(goal, dyad, number, scratch, poses, last, max(brood.farthest, 8.0), random)
            if everywhere(room > 0.0):
                break
        close_loop(dyad, number, scratch, poses, 1, last)
        for block in range(1, last):
            worst = maximum(abs(load(poses[block].cosines[number])), worst)
        placed = dyad.joints
    for joint in range(placed, chain.own_joints):
        if not brood.kept_dyads:
            _draw_joint(work, brood, joint, reals(-1.0), random)
        place_joint(chain, scratch, joint, poses, 1, last if goal.has_envelope or not chain.has_arm else 2)
    return maximum(worst - goal.cosine, 0.0)


@inline
def _inherit(work: Workspace, brood: Brood, random: Random) -> None:
    chain, scratch, template, noise = work.chain, work.scratch, work.scratch.template, brood.noise
    for column in (PIVOT_X, PIVOT_Y, FRAME):
        store(scratch.dimensions[column], 0.0)
    store(scratch.dimensions[CRANK], 1.0)
    store(scratch.frame, 1 + 0j)
    for column in range(work.goal.first_dimension, chain.column_count if brood.kept_dyads else 0):
        kind, change = chain.column_kinds[column], noise * triangulars(random)
        value = template.dimensions[column] / (1.0 if kind == ANGLE else template.dimensions[CRANK])
        if kind == POSITIVE:
            store(scratch.dimensions[column], value * where(change > 0.0, 1.0 + change, 1.0 / (1.0 - change)))
        else:
            store(scratch.dimensions[column], value + change * (0.5 if kind == ANGLE else 0.5 + 0.3 * abs(value)))
    for number in range(chain.dyad_count if brood.kept_dyads else 0):
        store(scratch.modes[number], template.modes[number])
        store(scratch.slopes[number], directions(load(scratch.dimensions[chain.dyads[number].slope])))


@inline
def _draw_joint(work: Workspace, brood: Brood, number: int, room: Reals, random: Random) -> None:
    """Move a joint in the lanes that have no room yet. The logarithm of its distance is about uniform."""
    joint, dimensions = work.chain.joints[number], work.scratch.dimensions
    if not joint.is_free:
        return
    low, high = math.sqrt(math.sqrt(brood.nearest)), math.sqrt(math.sqrt(brood.farthest))
    root = low * high / (high + (low - high) * uniforms(random))
    local = directions(reals(0.0) if joint.y == ZERO else math.tau * uniforms(random)) * (root * root * root * root)
    store(dimensions[joint.x], where(room > 0.0, load(dimensions[joint.x]), local.real))
    store(dimensions[joint.y], where(room > 0.0, load(dimensions[joint.y]), local.imag))
