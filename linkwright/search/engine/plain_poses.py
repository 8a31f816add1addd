"""Gives a plain value to what a function or a stroke leaves free: the linkage's direction, and perhaps its scale."""

import cmath
import math
from collections.abc import Iterator

from linkwright.geometry import unit
from linkwright.linkages import Linkage
from linkwright.models.problem import Problem


def plain_poses(
    problem: Problem, linkage: Linkage, angles_deg: list[float], start: Linkage | None
) -> Iterator[tuple[Linkage, list[float]]]:
    """Copies that move alike, with the plainest first. Whether each keeps the constraints is not checked here.

    They are level, or if the user has drawn a start, they point as that does.
    """
    if not problem.drives_output or problem.bodies or problem.is_a_machine or problem.is_a_lever:
        return
    crank, output, are_fixed = problem.pivots
    if problem.output_turns and are_fixed:
        return
    line, pivot, level = _line_of(linkage), linkage.pivot, unit(_line_of(start)) if start else 1
    places = [(pivot, abs(line) * level * axis) for axis in (1, -1, 1j, -1j)]
    if problem.has_free_scale and problem.minimises_error and not start:
        middle, run = (crank + output) / 2, output - crank
        places = [(middle - each / 2, each) for each in (run.real + 0j, run) if each] + places
    for new_pivot, new_line in places:
        factor, turn = new_line / line, math.degrees(cmath.phase(new_line / line))
        turn -= 360 * ((angles_deg[0] + turn) // 360)
        yield linkage.transformed(factor, new_pivot - factor * pivot), [angle + turn for angle in angles_deg]


def _line_of(linkage: Linkage) -> complex:
    """Along the output's guide, or from the crank's pivot to the output's."""
    guide = linkage.chain.output_slide
    return linkage.directions[guide] if guide else (linkage.output_pivot or 0j) - linkage.pivot
