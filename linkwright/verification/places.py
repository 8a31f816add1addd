"""Refuses boxes and obstacles that no linkage could satisfy."""

from collections.abc import Collection
from itertools import product

from linkwright.linkages import Chain
from linkwright.linkages.obstacles import depths, gap_between, is_simple
from linkwright.models.base import input_error
from linkwright.models.constraints import common_corners
from linkwright.models.problem import FINEST, Problem


def check_places(problem: Problem, chains: Collection[Chain | None]) -> None:
    """A chain is None if the search chooses it."""
    constraints, slack = problem.constraints, FINEST * problem.size
    points = [] if problem.drives_output else problem.targets
    if problem.task == "line":
        points = [points[0] + (points[1] - points[0]) * step / 200 for step in range(201)]
    for index, obstacle in enumerate(constraints.obstacles):
        field, clearance = f"constraints.keep_out[{index}]", obstacle.clearance or 0
        if not is_simple(obstacle.outline):
            raise input_error(field, "crosses or touches itself, or has no area")
        for point, depth in zip(points, depths(obstacle.outline, points), strict=True):
            if depth + clearance > slack and "tracer" not in obstacle.admits:
                where = f"the target ({point.real:g}, {point.imag:g}) is {'inside' if depth > 0 else 'too near'} it"
                raise input_error(field, f"{where}, where the tracer cannot go unless `except` names it")
        for number, body in enumerate(problem.bodies or ()):
            names = {body.link, *(name for chain in chains if chain for name in chain.names_of(body.link))}
            if names.isdisjoint(obstacle.admits) and gap_between(body.outline, obstacle, slack) < 0:
                where = f"{'is too near' if clearance else 'overlaps'} the obstacle keep_out[{index}]"
                raise input_error(f"bodies[{number}]", f"{where} at the first target, before anything has moved")
    for chain in chains:
        for joint in chain.holders if chain else ("crank_pivot", "crank_pin", "tracer"):
            _check_joint(problem, chain, joint)
    if problem.output_turns and problem.pivots[2] and problem.size > (constraints.max_length or problem.size) + slack:
        message = f"is less than the {problem.size:g} between the pivots. Bring output_pivot nearer to crank_pivot"
        raise input_error("constraints.max_length", message)


def _check_joint(problem: Problem, chain: Chain | None, joint: str) -> None:
    constraints = problem.constraints
    is_on_ground = joint in chain.links["ground"] if chain else joint == "crank_pivot"
    boxes = constraints.boxes_of(joint, is_on_ground, bool(chain and joint == chain.output_pivot))
    if not boxes:
        return
    slack = FINEST * problem.size
    names = [*boxes, *(["envelope"] if constraints.envelope else [])]
    low, high = common_corners(constraints.envelope, *boxes.values())
    if low.real > high.real + slack or low.imag > high.imag + slack:
        raise input_error(f"constraints.{names[0]}", f"has no point in common with {' and '.join(names[1:])}")
    corners = [complex(*corner) for corner in product((low.real, high.real), (low.imag, high.imag))]
    for index, obstacle in enumerate(constraints.obstacles if (diagonal := abs(high - low)) < float("inf") else ()):
        if joint not in obstacle.admits and min(depths(obstacle.outline, corners)) > diagonal / 2 + slack:
            raise input_error(f"constraints.{names[0]}", f"lies inside the obstacle keep_out[{index}]")
