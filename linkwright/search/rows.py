"""What a problem asks of each quantity, as the rows of its goal."""

import math
from collections.abc import Iterator

from linkwright.models.constraints import RULES
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import BOUND, OBJECTIVE, QUANTITIES, RESIDUAL, SQUARES, Goal
from linkwright.search.scaling import Scaling, inside

TIE_BREAKS = ("transmission", "size")
"""The objectives that rank exact fits."""


def set_rows(goal: Goal, problem: Problem, scaling: Scaling, figure: str | None) -> None:
    """Call it last, because some bounds are in the goal too, for drawing shapes."""
    own = {"sum_squared": None, "max": "largest_miss"}.get(problem.objective, problem.objective)
    add_row(goal, "position" if problem.points else problem.task, RESIDUAL)
    if problem.curve:
        add_row(goal, "stray", RESIDUAL)
    for name in filter(None, dict.fromkeys((own, figure, *(TIE_BREAKS if problem.minimises_error else ())))):
        add_row(goal, name, OBJECTIVE)
    for name, low, high in _bounds(goal, problem, scaling):
        add_row(goal, name, BOUND, low, high)
    goal.objective, goal.figure = (QUANTITIES.index(name) if name else SQUARES for name in (own, figure))
    goal.minimises_error = problem.minimises_error


def add_row(goal: Goal, quantity: str, role: int, low: float = 0, high: float = 0) -> None:
    array(goal.rows)[goal.row_count] = QUANTITIES.index(quantity), role, low, high
    goal.row_count += 1


def _bounds(goal: Goal, problem: Problem, scaling: Scaling) -> Iterator[tuple[str, float, float]]:
    constraints = problem.constraints
    in_the_tables = {  # of the goal and of its chains, which have a bound for each target, length, joint or obstacle
        "exact_fit": problem.minimises_error,
        "largest_miss": problem.tolerances,
        "lengths": True,
        "figures": constraints.round_to,
        "places": True,
        "input_rate": problem.has_other_input,
        "slide_directions": constraints.guide_angle_deg is not None or "custom" in problem.mechanisms,
        "reversals": problem.task == "stroke",
        "envelope": constraints.envelope,
        "obstacles": constraints.keep_out,
        "slide_spacing": constraints.link_width,
        "clearance": constraints.stackable,
        "detour": constraints.max_detour,
    }
    yield "crank_travel", goal.least_sweep, goal.most_sweep
    yield "transmission", 0, goal.cosine
    yield from ((name, 0, 0) for name, is_asked in in_the_tables.items() if is_asked)
    if problem.struts:
        yield "struts", 0, bool(problem.timing and problem.timing.input_values)
    if constraints.max_relative_length:
        yield "relative_size", 0, constraints.max_relative_length
    if constraints.coupler_turn_deg:
        yield "coupler_turn", *inside(*map(math.radians, constraints.coupler_turn_deg))
    for name, rule in RULES.items():
        if rule.bounds and (most := getattr(constraints, name)):
            yield rule.bounds, 0, most / scaling.unit_of(rule.bounds)
