"""Writes a problem's obstacles into its goal, as convex pieces."""

from itertools import pairwise

from linkwright.geometry import unit
from linkwright.linkages.obstacles import convex_pieces, depths
from linkwright.models.constraints import common_corners
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import Goal
from linkwright.search.scaling import Scaling

MARGIN = 5e-4
"""In sizes. It covers what a scan misses where a bar passes a corner."""


def set_obstacles(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    """There is no margin to an obstacle that a target or a fixed joint touches."""
    constraints, corners, starts, obstacles = problem.constraints, list[tuple[complex, complex]](), [0], []
    boxes = (constraints.crank_pivot, constraints.output_pivot, *(constraints.joints or {}).values())
    fixed = [low for low, high in map(common_corners, boxes) if low == high]
    fixed += [] if problem.drives_output else problem.targets
    for polygon in constraints.keep_out or ():
        first = len(starts) - 1
        for piece in convex_pieces(polygon):
            edges = pairwise(map(scaling.point, [*piece, piece[0]]))
            corners += [(start, -1j * unit(end - start)) for start, end in edges]
            starts.append(len(corners))
        is_touched = any(depth > -MARGIN * scaling.size for depth in depths(polygon, fixed))
        obstacles.append((first, len(starts) - 1, 0 if is_touched else MARGIN))
    goal.obstacle_count = len(obstacles)
    for table, rows in ((goal.obstacles, obstacles), (goal.pieces, starts), (goal.corners, corners)):
        array(table)[: len(rows)] = rows
