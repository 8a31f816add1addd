"""One four-link mechanism, in sizes and radians, and the way between it and a linkage in the user's coordinates.

The mechanism's frame has its origin at the crank pivot, and its real axis runs to the output pivot or along the guide.
With the crank at the angle θ in that frame, and the coupler in the direction u(θ),

    tracer = pivot + e^(i frame_angle) (crank e^(iθ) + arm u(θ)).
"""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Annotated

import numpy as np

from linkwright.linkages import Linkage, families
from linkwright.models.constraints import Box
from linkwright.models.mechanisms import FAMILIES
from linkwright.models.problem import Problem
from linkwright.models.timing import MOST_POINTS
from linkwright.search.kernels.compiler.records import Record, Table, array, new
from linkwright.search.kernels.goal import MARGIN
from linkwright.search.papers.four_link.goal import Goal
from linkwright.search.scaling import Scaling


class Mechanism(Record):
    """A length that its family lacks is zero."""

    family: int
    pivot: complex
    frame_angle: float
    ground: float
    crank: float
    coupler: float
    rocker: float
    offset: float
    """The signed distance from the crank pivot to the guide, or from the slot to the block's pivot."""
    arm: complex
    """From the crank pin to the tracer, along and across the coupler."""
    mode: float
    """The assembly mode, +1 or -1."""
    sense: float
    """The crank's direction, +1 or -1."""
    dyad_error: float
    coupler_angle_error: float
    """These two errors are those of the free coupler that it came from, or else zero."""
    angles: Annotated[Table[float], MOST_POINTS]
    """The crank angle at each target, in the frame."""


def mechanism_of(goal: Goal, scaling: Scaling, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Mechanism:
    mechanism, size = new(Mechanism)[0], scaling.size
    mechanism.family, mechanism.mode = goal.family, linkage.modes[0]
    mechanism.pivot, mechanism.frame_angle = (linkage.pivot - scaling.centre) / size, linkage.ground_angle
    for link in ("ground", "crank", "coupler", "rocker"):
        setattr(mechanism, link, linkage.lengths.get(link, 0) / size)
    mechanism.offset = next(map(linkage.offset, linkage.chain.slides), 0) / size
    mechanism.arm = (linkage.joints["tracer"] - linkage.joints["crank_pin"]) / linkage.axis("coupler") / size
    mechanism.sense = goal.sense or math.copysign(1, crank_angles_deg[-1] - crank_angles_deg[0])
    array(mechanism.angles)[: goal.target_count] = np.radians(crank_angles_deg) - mechanism.frame_angle
    return mechanism


def linkage_of(problem: Problem, scaling: Scaling, mechanism: Mechanism, axis: complex) -> tuple[Linkage, list[float]]:
    """The linkage at the first target, where `axis` is its coupler's direction in the frame, and its crank angles."""
    family, constraints, size = FAMILIES[mechanism.family], problem.constraints, scaling.size
    chain, frame = families.FAMILIES[family].chain, cmath.rect(1, mechanism.frame_angle)
    pivot, coupler = scaling.centre + size * mechanism.pivot, frame * axis
    pin = pivot + size * frame * cmath.rect(mechanism.crank, mechanism.angles[0])
    joints = {
        "crank_pivot": _snapped(pivot, constraints.crank_pivot, size),
        "crank_pin": pin,
        "tracer": pin + size * coupler * mechanism.arm,
    }
    joints |= dict.fromkeys(chain.pins("coupler")[1:], pin + size * mechanism.coupler * coupler)
    output_pivot = _snapped(pivot + size * mechanism.ground * frame, constraints.output_pivot, size)
    joints |= dict.fromkeys(chain.links["ground"][1:], output_pivot)
    lines = [{"ground": frame, "coupler": coupler}[slide.link] for slide in chain.slides]
    linkage = Linkage.of_family(family, joints, *(math.degrees(cmath.phase(line)) for line in lines))
    return linkage, _crank_angles_deg(problem, mechanism)


def _snapped(pivot: complex, box: Box | None, size: float) -> complex:
    """A fixed coordinate reads exactly as the user gave it."""
    nearest = box.nearest(pivot) if box else pivot
    return nearest if abs(nearest - pivot) <= 2 * MARGIN * size else pivot


def _crank_angles_deg(problem: Problem, mechanism: Mechanism) -> list[float]:
    if problem.timing and problem.timing.reference == "x-axis":
        return list(problem.timing.given.values())
    angles = np.degrees(array(mechanism.angles)[: len(problem.targets)] + mechanism.frame_angle)
    return list(accumulate((angles - 360 * (angles[0] // 360)).tolist(), max if mechanism.sense > 0 else min))
