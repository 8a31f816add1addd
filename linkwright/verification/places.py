"""Refuses boxes and obstacles that no linkage could satisfy."""

from collections.abc import Iterable
from itertools import product

from linkwright.linkages import Chain
from linkwright.linkages.obstacles import depths, is_simple
from linkwright.models.base import input_error
from linkwright.models.constraints import common_corners
from linkwright.models.problem import FINEST, Problem


def check_places(problem: Problem, chains: Iterable[Chain | None]) -> None:
    """A chain is None if the search chooses it."""
    constraints, slack = problem.constraints, FINEST * problem.size
    points = [] if problem.drives_output else problem.targets
    for index, polygon in enumerate(constraints.keep_out or ()):
        if not is_simple(polygon):
            raise input_error(f"constraints.keep_out[{index}]", "crosses or touches itself, or has no area")
        if problem.task == "line":
            points = [
                problem.targets[0] + (problem.targets[1] - problem.targets[0]) * step / 200 for step in range(201)
            ]
        for point, depth in zip(points, depths(polygon, points), strict=True):
            if depth > slack:
                where = f"the target ({point.real:g}, {point.imag:g})"
                raise input_error(f"constraints.keep_out[{index}]", f"{where} is inside it, where the tracer cannot go")
    for chain in chains:
        for joint in chain.holders if chain else ("crank_pivot", "crank_pin", "tracer"):
            _check_joint(problem, chain, joint)
    if problem.output_turns and problem.pivots[2] and problem.size > (constraints.max_length or problem.size) + slack:
        message = f"is less than the {problem.size:g} between the pivots. Bring output_pivot nearer to crank_pivot"
        raise input_error("constraints.max_length", message)


def _check_joint(problem: Problem, chain: Chain | None, joint: str) -> None:
    constraints, slack = problem.constraints, FINEST * problem.size
    is_on_ground = joint in chain.links["ground"] if chain else joint == "crank_pivot"
    boxes = constraints.boxes_of(joint, is_on_ground, bool(chain and joint == chain.output_pivot))
    if not boxes:
        return
    names = [*boxes, *(["envelope"] if constraints.envelope else [])]
    low, high = common_corners(constraints.envelope, *boxes.values())
    if low.real > high.real + slack or low.imag > high.imag + slack:
        raise input_error(f"constraints.{names[0]}", f"has no point in common with {' and '.join(names[1:])}")
    corners = [complex(*corner) for corner in product((low.real, high.real), (low.imag, high.imag))]
    for index, polygon in enumerate(constraints.keep_out or ()):
        if (diagonal := abs(high - low)) < float("inf") and min(depths(polygon, corners)) > diagonal / 2 + slack:
            raise input_error(f"constraints.{names[0]}", f"lies inside the obstacle keep_out[{index}]")
