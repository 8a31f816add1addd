"""The peers' compiled four-bar. Lengths are in sizes, and points are measured from the targets' centre.

A design is a vector with the columns below. START is the first crank angle, from the ground link unless `from_x_axis`.
From STEPS on come the crank's steps between the targets. MODE is the assembly mode, +1 or -1.
"""

import cmath
import math

import numba
import numpy as np

MODE, X, Y, FRAME, GROUND, CRANK, COUPLER, ROCKER, ARM, ARM_ANGLE, START, STEPS = range(12)
OVER_GROUND, OVER_COUPLER, OVER_ROCKER, OVER_TURN, LEFT, RIGHT, BELOW, ABOVE = range(EXCESSES := 8)
TOLERANCE = 1e-4  # in sizes or radians: far more than linkwright allows itself
SHORTEST = 10 * TOLERANCE

compiled = numba.njit(error_model="numpy")  # not cached: numba would miss an edit to a kernel in another file


@compiled
def pose(design, angle):
    """In the ground link's frame: the crank pin, and the coupler's direction from the law of cosines."""
    pin = design[CRANK] * complex(math.cos(angle), math.sin(angle))
    gap = design[GROUND] - pin
    span = math.sqrt(gap.real**2 + gap.imag**2) + 1e-100
    along = (design[COUPLER] ** 2 + span**2 - design[ROCKER] ** 2) / (2 * design[COUPLER] * span + 1e-100)
    along = min(max(along, -1.0), 1.0)
    return pin, gap * (1 / span) * complex(along, design[MODE] * math.sqrt(1 - along**2))


@compiled
def misses(design, targets, from_x_axis, out, slopes):
    """Writes each miss's x and y to `out`, and returns the sum of squares. If `slopes` has rows, it gets the Jacobian.

    The coupler's turn follows from differentiating |pin + coupler * axis - ground| = rocker.
    """
    pivot, frame = complex(design[X], design[Y]), cmath.rect(1.0, design[FRAME])
    bearing = frame * cmath.rect(1.0, design[ARM_ANGLE])
    angle, error = design[START] - from_x_axis * design[FRAME], 0.0
    for index in range(len(targets)):
        angle += design[STEPS + index - 1] if index else 0.0
        pin, axis = pose(design, angle)
        crank, arm = frame * pin, design[ARM] * bearing * axis
        miss = pivot + crank + arm - targets[index]
        out[2 * index], out[2 * index + 1] = miss.real, miss.imag
        error += miss.real**2 + miss.imag**2
        if not len(slopes):
            continue
        rocker = (pin + design[COUPLER] * axis - design[GROUND]).conjugate()
        lever = design[COUPLER] * (rocker * axis).imag
        swing = 1j * arm * (1 / lever if abs(lever) > 1e-12 else 0.0)
        by_angle = 1j * crank - swing * (rocker * pin).imag
        for column, slope in (
            (X, 1 + 0j),
            (Y, 1j),
            (FRAME, 1j * (crank + arm) - from_x_axis * by_angle),
            (GROUND, -swing * rocker.real),
            (CRANK, (crank + swing * (rocker * pin).real) * (1 / (design[CRANK] + 1e-100))),
            (COUPLER, swing * (rocker * axis).real),
            (ROCKER, -swing * design[ROCKER]),
            (ARM, bearing * axis),
            (ARM_ANGLE, 1j * arm),
        ):
            slopes[2 * index, column], slopes[2 * index + 1, column] = slope.real, slope.imag
        for column in range(START, STEPS + index):
            slopes[2 * index, column], slopes[2 * index + 1, column] = by_angle.real, by_angle.imag
    return error


@compiled
def excesses(design, box):
    """The constraints that are not bounds, each met where it is at most 0.

    The first three are Grashof's, for a crank that turns fully and is the shortest link. The targets come within one
    turn, and the rocker's pivot stays in its box.
    """
    ground, crank, coupler, rocker = design[GROUND], design[CRANK], design[COUPLER], design[ROCKER]
    x, y = design[X] + ground * math.cos(design[FRAME]), design[Y] + ground * math.sin(design[FRAME])
    sweep = 0.0
    for column in range(STEPS, len(design)):
        sweep += design[column]
    return (
        crank + ground - coupler - rocker,
        crank + coupler - ground - rocker,
        crank + rocker - ground - coupler,
        sweep - math.tau,
        box[0, 0] - x,
        x - box[0, 1],
        box[1, 0] - y,
        y - box[1, 1],
    )


@compiled
def excess_slopes(design):
    """The Jacobian of `excesses`."""
    out = np.zeros((EXCESSES, len(design)))
    for row, link in ((OVER_GROUND, GROUND), (OVER_COUPLER, COUPLER), (OVER_ROCKER, ROCKER)):
        for column in range(GROUND, ROCKER + 1):
            out[row, column] = 1.0 if column in (CRANK, link) else -1.0
    for column in range(STEPS, len(design)):
        out[OVER_TURN, column] = 1.0
    cosine, sine = math.cos(design[FRAME]), math.sin(design[FRAME])
    for across, up, sign in ((LEFT, BELOW, -1.0), (RIGHT, ABOVE, 1.0)):
        out[across, X], out[across, GROUND], out[across, FRAME] = sign, sign * cosine, -sign * design[GROUND] * sine
        out[up, Y], out[up, GROUND], out[up, FRAME] = sign, sign * sine, sign * design[GROUND] * cosine
    return out


@compiled
def violation(design, bounds, box):
    """By how much the design breaks its worst bound or constraint. A link must not vanish in the tolerance."""
    worst = max(SHORTEST - min(design[GROUND], design[CRANK], design[COUPLER], design[ROCKER]), 0.0)
    for excess in excesses(design, box):
        worst = max(worst, excess)
    for column in range(len(design)):
        worst = max(worst, bounds[column, 0] - design[column], design[column] - bounds[column, 1])
    return worst


@compiled
def fill(design, unknown, free):
    for index in range(len(unknown)):
        design[unknown[index]] = free[index]
