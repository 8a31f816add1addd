"""The three dyads. Each kind can close its loop, pass loads back through it, and draw dimensions that fit a motion.

Derivatives are found by virtual work. To differentiate a quantity, load the linkage with the forces and torques that
do one unit of work when it grows by one. Each dyad in turn, from the last to the first, finds the reaction that holds
its links in equilibrium, and hands it on to its supports. The derivative by any dimension is then the work that the
loads on its link do when it changes. This is reverse-mode differentiation, so its cost does not grow with the columns.
"""

import math

from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.lanes import (
    Points,
    Reals,
    accumulate,
    cross,
    dot,
    load,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
    store,
    where,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import PINNED, SLIDER, ZERO, Dyad, Goal
from linkwright.search.kernels.plane import directions
from linkwright.search.kernels.random_numbers import signs, uniforms
from linkwright.search.kernels.workspace import Poses, Random, Scratch

SMALL = 1e-30
LOCKED = 1e-7
"""The sine of a transmission angle at which a dyad's derivatives mean nothing, and are taken as zero."""
NARROWEST = 1e-4
"""A slot counts as having at least this offset, so that the joint in it cannot run through the link's hinge."""


@kernel
def close_loop(dyad: Dyad, number: int, scratch: Scratch, poses: Table[Poses], first: int, last: int) -> None:
    """Write the directions of the dyad's links, and its cosine. Where it cannot close, its links stretch."""
    length, other = load(scratch.dimensions[dyad.length]), load(scratch.dimensions[dyad.other_length])
    mode = load(scratch.modes[number])
    if dyad.kind == PINNED:
        inverse, other_inverse = 0.5 / length, 1.0 / other
        for block in range(first, last):
            _close_pinned(dyad, number, poses[block], length, other, inverse, other_inverse, mode)
    elif dyad.kind == SLIDER:
        for block in range(first, last):
            _close_slider(dyad, number, poses[block], length, other, load(scratch.slopes[number]), mode)
    else:
        for block in range(first, last):
            _close_slot(dyad, number, poses[block], other, mode)


@inline
def react(dyad: Dyad, number: int, scratch: Scratch, pose: Poses) -> None:
    """Replace the torques on the dyad's links by forces on its supports, and credit its own dimensions."""
    if dyad.kind == PINNED:
        _react_pinned(dyad, scratch, pose)
    elif dyad.kind == SLIDER:
        guide = _guide(dyad, pose, load(scratch.slopes[number]))
        axis, length = load(pose.directions[dyad.link]), load(scratch.dimensions[dyad.length])
        push = -_take_torque(scratch, dyad.link) * _inverse(dot(axis, guide)) / length
        accumulate(scratch.gradient[dyad.length], push * cross(guide, axis))
        _press_on_guide(dyad, scratch, guide, push, _gap(dyad, pose) - length * axis)
    else:
        axis, gap = load(pose.directions[dyad.link]), _gap(dyad, pose)
        push = _take_torque(scratch, dyad.link) * _inverse(dot(axis, gap))
        accumulate(scratch.gradient[dyad.other_length], -push)
        _pull_apart(dyad, scratch, push * _left(axis))


@kernel
def load_cosine(dyad: Dyad, number: int, scratch: Scratch, pose: Poses, factor: Reals) -> None:
    """Apply the loads that differentiate `factor` times the cosine of the dyad's transmission angle."""
    length, other = load(scratch.dimensions[dyad.length]), load(scratch.dimensions[dyad.other_length])
    cosine, gap = load(pose.cosines[number]), _gap(dyad, pose)
    if dyad.kind == PINNED:
        accumulate(scratch.gradient[dyad.length], factor * (1.0 / other - cosine / length))
        accumulate(scratch.gradient[dyad.other_length], factor * (1.0 / length - cosine / other))
        _pull_apart(dyad, scratch, gap * (-factor / (length * other)))
    elif dyad.kind == SLIDER:
        accumulate(scratch.gradient[dyad.length], -factor * cosine / length)
        _press_on_guide(dyad, scratch, _guide(dyad, pose, load(scratch.slopes[number])), -factor / length, gap)
    else:
        square = dot(gap, gap) + SMALL
        accumulate(scratch.gradient[dyad.other_length], factor * other / (cosine * square))
        _pull_apart(dyad, scratch, gap * (-factor * cosine / square))


@inline
def line_of(dyad: Dyad, number: int, scratch: Scratch, pose: Poses) -> Points:
    """The direction of the dyad's slide, or zero if it has none."""
    if dyad.kind == SLIDER:
        return _guide(dyad, pose, load(scratch.slopes[number]))
    return points(0.0, 0.0) if dyad.kind == PINNED else load(pose.directions[dyad.link])


@kernel
def draw_lengths(
    goal: Goal, dyad: Dyad, number: int, scratch: Scratch, poses: Table[Poses], last: int, most: float, random: Random
) -> Reals:
    """Draw dimensions that keep the transmission angle in all the poses, with links of at most `most` if they can.

    It returns a positive number in the lanes where the supports move so that such dimensions exist.
    """
    store(scratch.modes[number], signs(random))
    if dyad.kind == SLIDER and dyad.slope != ZERO:
        store(scratch.dimensions[dyad.slope], math.tau * uniforms(random))
    store(scratch.slopes[number], directions(load(scratch.dimensions[dyad.slope])))
    low, high = reals(math.inf), reals(-math.inf)
    for block in range(1, last):
        gap = _gap(dyad, poses[block])
        if dyad.kind == SLIDER:
            span = cross(_guide(dyad, poses[block], load(scratch.slopes[number])), gap)
        else:
            span = dot(gap, gap)
        low, high = minimum(low, span), maximum(high, span)
    stretch, skew = uniforms(random), 2.0 * uniforms(random) - 1.0
    stretch *= stretch  # short links are the likelier
    if dyad.kind == PINNED:
        return _draw_pinned(goal, dyad, scratch, low, high, most, stretch, skew)
    if dyad.kind == SLIDER:
        offset = skew * uniforms(random) * (most / 2) - 0.5 * (low + high)
        least = maximum(abs(low + offset), abs(high + offset)) / goal.cosine
        store(scratch.dimensions[dyad.length], _harmonic_blend(least, maximum(least, most), stretch))
        store(scratch.dimensions[dyad.other_length], offset)
    else:
        store(scratch.dimensions[dyad.other_length], skew * sqrt(low) * goal.cosine)
    return reals(1.0)


@inline
def _close_pinned(
    dyad: Dyad, number: int, pose: Poses, length: Reals, other: Reals, half_inverse: Reals, inverse: Reals, mode: Reals
) -> None:
    gap = _gap(dyad, pose)
    square = dot(gap, gap) + SMALL
    along = (length * length - other * other + square) * half_inverse  # the law of cosines, times the span
    axis = gap * points(along, mode * sqrt(maximum(square - along * along, 0.0))) * (1.0 / square)
    store(pose.directions[dyad.link], axis)
    store(pose.directions[dyad.other_link], (axis * length - gap) * inverse)
    store(pose.cosines[number], (length * length + other * other - square) * (half_inverse * inverse))


@inline
def _close_slider(
    dyad: Dyad, number: int, pose: Poses, length: Reals, offset: Reals, slope: Points, mode: Reals
) -> None:
    guide = _guide(dyad, pose, slope)
    across = (offset + cross(guide, _gap(dyad, pose))) / length
    store(pose.directions[dyad.link], guide * points(mode * sqrt(maximum(1.0 - across * across, 0.0)), across))
    store(pose.cosines[number], across)


@inline
def _close_slot(dyad: Dyad, number: int, pose: Poses, offset: Reals, mode: Reals) -> None:
    gap = _gap(dyad, pose)
    square = dot(gap, gap) + SMALL
    inverse = 1.0 / square
    turned = gap * points(mode * sqrt(maximum(square - offset * offset, 0.0)), -offset)
    store(pose.directions[dyad.link], turned * inverse)
    store(pose.cosines[number], sqrt((offset * offset + NARROWEST**2) * inverse))


@inline
def _react_pinned(dyad: Dyad, scratch: Scratch, pose: Poses) -> None:
    axis, other_axis = load(pose.directions[dyad.link]), load(pose.directions[dyad.other_link])
    length, other = load(scratch.dimensions[dyad.length]), load(scratch.dimensions[dyad.other_length])
    sine = cross(axis, other_axis)
    inverse = where(abs(sine) > LOCKED, -1.0 / (sine * length * other), 0.0)
    along_first = _take_torque(scratch, dyad.other_link) * (length * inverse)
    reaction = axis * along_first + other_axis * (_take_torque(scratch, dyad.link) * (other * inverse))
    accumulate(scratch.gradient[dyad.length], dot(axis, reaction))
    accumulate(scratch.gradient[dyad.other_length], -dot(other_axis, reaction))
    _pull_apart(dyad, scratch, -reaction)


@inline
def _draw_pinned(
    goal: Goal, dyad: Dyad, scratch: Scratch, low: Reals, high: Reals, most: float, stretch: Reals, skew: Reals
) -> Reals:
    """`low` and `high` are the squares of the least and the greatest span between the hinges.

    With the sum s and the difference d of the two lengths, the squared span may run from C d² + S s² to S d² + C s²,
    where C and S are the squared cosine and sine of half the least transmission angle.
    """
    cosine, sine = (1 + goal.cosine) / 2, (1 - goal.cosine) / 2
    room = (low * cosine - high * sine) / goal.cosine
    difference = skew * sqrt(maximum(room, 0.0))
    square = difference * difference
    least = sqrt((high - square * sine) / cosine)
    greatest = minimum(sqrt(maximum(low - square * cosine, 0.0) / sine), 2 * most)
    both = _harmonic_blend(least, maximum(greatest, least), stretch)
    store(scratch.dimensions[dyad.length], 0.5 * (both + difference))
    store(scratch.dimensions[dyad.other_length], 0.5 * (both - difference))
    return room


@inline
def _harmonic_blend(least: Reals, most: Reals, share: Reals) -> Reals:
    return least * most / (most + share * (least - most))


@inline
def _gap(dyad: Dyad, pose: Poses) -> Points:
    return load(pose.joints[dyad.other_joint]) - load(pose.joints[dyad.hinge])


@inline
def _guide(dyad: Dyad, pose: Poses, slope: Points) -> Points:
    return load(pose.directions[dyad.other_link]) * slope


@inline
def _left(vector: Points) -> Points:
    return points(-vector.imag, vector.real)


@inline
def _inverse(lever: Reals) -> Reals:
    return where(abs(lever) > LOCKED, 1.0 / lever, 0.0)


@inline
def _take_torque(scratch: Scratch, link: int) -> Reals:
    torque = load(scratch.torques[link])
    store(scratch.torques[link], 0.0)
    return torque


@inline
def _pull_apart(dyad: Dyad, scratch: Scratch, force: Points) -> None:
    """A force on the dyad's other joint, and its opposite on the hinge."""
    accumulate(scratch.forces[dyad.other_joint], force)
    accumulate(scratch.forces[dyad.hinge], -force)


@inline
def _press_on_guide(dyad: Dyad, scratch: Scratch, guide: Points, push: Reals, lever: Points) -> None:
    """A push to the left of the guide on the hinge, and its opposite on the guide, at `lever` short of its origin."""
    torque = push * dot(guide, lever)
    _pull_apart(dyad, scratch, -push * _left(guide))
    accumulate(scratch.torques[dyad.other_link], torque)
    accumulate(scratch.gradient[dyad.slope], torque)
    accumulate(scratch.gradient[dyad.other_length], -push)
