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


def set_rows(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    """Call it last, because some bounds are in the goal too, for drawing shapes."""
    own = {"sum_squared": [], "max": ["largest_miss"]}.get(problem.objective, [problem.objective])
    rows: list[tuple[str, int, float, float]] = [("position" if problem.points else problem.task, RESIDUAL, 0.0, 0.0)]
    rows += [(name, OBJECTIVE, 0.0, 0.0) for name in (*own, *(TIE_BREAKS if problem.minimises_error else ()))]
    rows += [(name, BOUND, low, high) for name, low, high in _bounds(goal, problem, scaling)]
    array(goal.rows)[: len(rows)] = [(QUANTITIES.index(name), *rest) for name, *rest in rows]
    goal.row_count, goal.minimises_error = len(rows), problem.minimises_error
    goal.objective = QUANTITIES.index(own[0]) if own else SQUARES


def _bounds(goal: Goal, problem: Problem, scaling: Scaling) -> Iterator[tuple[str, float, float]]:
    constraints = problem.constraints
    in_the_tables = {  # of the goal and of its chains, which have a bound for each target, length, joint or obstacle
        "exact_fit": problem.minimises_error,
        "largest_miss": problem.tolerances,
        "lengths": True,
        "figures": constraints.round_to,
        "places": True,
        "reversals": problem.task == "stroke",
        "envelope": constraints.envelope,
        "obstacles": constraints.keep_out,
        "clearance": constraints.stackable,
        "detour": constraints.max_detour,
    }
    yield "crank_travel", goal.least_sweep, goal.most_sweep
    yield "transmission", 0, goal.cosine
    yield from ((name, 0, 0) for name, is_asked in in_the_tables.items() if is_asked)
    if constraints.max_relative_length:
        yield "relative_size", 0, constraints.max_relative_length
    if constraints.coupler_turn_deg:
        yield "coupler_turn", *inside(*map(math.radians, constraints.coupler_turn_deg))
    for name, rule in RULES.items():
        if rule.bounds and (most := getattr(constraints, name)):
            yield rule.bounds, 0, most / scaling.unit_of(rule.bounds)
