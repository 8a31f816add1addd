"""From a row of the kernels back to joints in the user's coordinates."""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate

from linkwright.linkages import Linkage, families
from linkwright.models.constraints import Box
from linkwright.models.mechanisms import FAMILIES
from linkwright.models.problem import Problem
from linkwright.search.papers.four_link import layout as at
from linkwright.search.scaling import Scaling


def decode(problem: Problem, scaling: Scaling, values: Sequence[float]) -> tuple[Linkage, list[float]]:
    """The mechanism at the first target, and its crank angles in degrees."""
    limits = problem.constraints
    family, frame, size = FAMILIES[int(values[at.FAMILY])], cmath.rect(1, values[at.FRAME]), scaling.size
    pivot = scaling.centre + size * complex(values[at.PIVOT_X], values[at.PIVOT_Y])
    pin = pivot + size * frame * cmath.rect(values[at.CRANK], values[at.FIRST])
    axis = frame * cmath.rect(1, values[at.HEADING])
    joints = {
        "crank_pivot": _snap(pivot, limits.crank_pivot, size),
        "crank_pin": pin,
        "tracer": pin + size * axis * complex(values[at.ARM_ALONG], values[at.ARM_ACROSS]),
    }
    chain = families.FAMILIES[family].chain
    joints |= dict.fromkeys(chain.pins("coupler")[1:], pin + size * values[at.COUPLER] * axis)
    output_pivot = _snap(pivot + size * values[at.GROUND] * frame, limits.output_pivot, size)
    joints |= dict.fromkeys(chain.links["ground"][1:], output_pivot)
    lines = [{"ground": frame, "coupler": axis}[slide.link] for slide in chain.slides]
    linkage = Linkage.of_family(family, joints, *(math.degrees(cmath.phase(line)) for line in lines))
    return linkage, _crank_angles_deg(problem, values)


def _snap(pivot: complex, box: Box | None, size: float) -> complex:
    """A fixed coordinate reads exactly as the user gave it."""
    nearest = box.nearest(pivot) if box else pivot
    return nearest if abs(nearest - pivot) <= 2 * at.MARGIN * size else pivot


def _crank_angles_deg(problem: Problem, values: Sequence[float]) -> list[float]:
    if problem.timing and problem.timing.reference == "x-axis":
        return list(problem.timing.crank_angles_deg)
    frame = values[at.FRAME]
    turns = 360 * math.floor(math.degrees(values[at.ANGLES] + frame) / 360)
    angles = [math.degrees(angle + frame) - turns for angle in values[at.ANGLES : -at.NOTES]]
    return list(accumulate(angles, max if values[at.SENSE] > 0 else min))
