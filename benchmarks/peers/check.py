"""Rebuilds a peer's design, and judges it by linkwright's verification."""

import cmath
import math

import numpy as np

from benchmarks.peers import model
from benchmarks.peers.model import ARM, ARM_ANGLE, COUPLER, CRANK, FRAME, GROUND, START, STEPS, TOLERANCE, X, Y
from linkwright.linkages import Linkage
from linkwright.models.problem import Problem
from linkwright.verification import verify

ROUNDING = 1 + 1e-6


def rebuild(case, design):
    """The assembly at the first target and the crank angles in degrees, in the problem's own units."""
    first = design[START] - case.from_x_axis * design[FRAME]
    pin, axis = model.pose(design, first)
    joints = {
        "crank_pivot": 0j,
        "crank_pin": pin,
        "rocker_pin": pin + design[COUPLER] * axis,
        "rocker_pivot": design[GROUND],
        "tracer": pin + cmath.rect(design[ARM], design[ARM_ANGLE]) * axis,
    }
    pivot, frame = complex(design[X], design[Y]), cmath.rect(1, design[FRAME])
    joints = {name: complex(case.centre + case.size * (pivot + frame * joint)) for name, joint in joints.items()}
    return Linkage.of_family("four-bar", joints), np.degrees(np.cumsum([first + design[FRAME], *design[STEPS:]]))


def faults(case, design):
    """What is false in the claim that the design reaches the goal.

    The error is that of the design as it stands. The constraints are judged with the peers' tolerance.
    """
    linkage, angles = rebuild(case, design)
    error = np.sum(np.abs(linkage.trace(np.radians(angles))[0] - case.problem.targets) ** 2)
    found = verify(_widened(case), *rebuild(case, _eased(design))).faults
    return found if error <= case.goal * ROUNDING else found | {"error": f"the rebuilt error is {error:.6g}"}


def _eased(design):
    """Takes up the tolerance in the rules that a problem cannot widen: Grashof's, and the order within one turn."""
    design = design.copy()
    design[CRANK] -= TOLERANCE
    steps = design[STEPS:]
    over = steps.sum() - math.tau
    steps[(steps >= -TOLERANCE) & (steps < 0)] = 0
    if over <= TOLERANCE < steps.sum():
        steps *= min(1, math.tau / steps.sum())
    return design


def _widened(case):
    limits, room = dict(case.document["constraints"]), TOLERANCE * case.size
    for name in limits.keys() & {"crank_pivot", "output_pivot"}:
        limits[name] = {axis: [low - room, high + room] for axis, (low, high) in limits[name].items()}
    limits["lengths"] = {
        name: [max(low - room * (2 if name == "crank" else 1), 0), high + room]  # the crank has been eased as well
        for name, (low, high) in limits.get("lengths", {}).items()
    }
    return Problem.parse(case.document | {"constraints": limits})
