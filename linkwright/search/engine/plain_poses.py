"""Gives a plain value to what a function or a stroke leaves free: the linkage's direction, and perhaps its scale."""

import cmath
import math
from collections.abc import Iterator

from linkwright.linkages import Linkage
from linkwright.models.problem import Problem


def plain_poses(problem: Problem, linkage: Linkage, angles_deg: list[float]) -> Iterator[tuple[Linkage, list[float]]]:
    """Copies that move alike, with the plainest first. Whether each keeps the constraints is not checked here."""
    crank, output, are_fixed = problem.pivots
    if not problem.drives_output or (problem.output_turns and are_fixed):
        return
    guide, pivot = linkage.chain.output_slide, linkage.pivot
    line = linkage.directions[guide] if guide else (linkage.output_pivot or 0j) - pivot
    places = [(pivot, abs(line) * axis) for axis in (1, -1, 1j, -1j)]
    if problem.has_free_scale and problem.minimises_error:
        middle, run = (crank + output) / 2, output - crank
        places = [(middle - each / 2, each) for each in (run.real + 0j, run) if each] + places
    for new_pivot, new_line in places:
        factor, turn = new_line / line, math.degrees(cmath.phase(new_line / line))
        turn -= 360 * ((angles_deg[0] + turn) // 360)
        yield linkage.transformed(factor, new_pivot - factor * pivot), [angle + turn for angle in angles_deg]
