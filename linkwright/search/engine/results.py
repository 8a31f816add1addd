"""Turns the islands' finalists into verified, distinct designs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design, traded_figure
from linkwright.models.problem import Problem
from linkwright.search.engine.choice import are_twins, choose, is_acceptable
from linkwright.search.engine.plain_poses import plain_poses
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.fronts import front_of, spread_along
from linkwright.search.kernels.candidates import Packed, best_first, only_feasible
from linkwright.search.kernels.likeness import alike, lines_alike
from linkwright.tasks import rank_of
from linkwright.verification import Verdict, verify

NEAREST_MISSES = 8
SAME_LENGTH = 0.02
LOOKS = 2
"""For each place in a choice, how many of the best linkages are verified, beside those on the front."""
ALWAYS = ("assembly", "order")  # rules that cannot be loosened
OF_A_TURN = ("crank_pivot", "joints.crank_pin", "tolerances")  # which a lever only misses for the sake of other rules


def select_designs(plan: Plan, reports: Iterable[Report]) -> list[Design]:
    """The front, a choice, or the best designs. Raises `NoFeasibleDesignError` if there is none."""
    finalists = best_first(np.concatenate([np.empty(0, plan.space.dtype), *(each.finalists for each in reports)]))
    feasible, wanted = only_feasible(finalists), plan.search.designs
    starts = (verify(plan.problem, *each).design for each in filter(None, [plan.own_start, *plan.past_starts]))
    start = min(filter(None, starts), key=rank_of, default=None)
    if plan.problem.trade_off and (front := _front(plan, plan.problem.trade_off, feasible, start)):
        return front
    leaders, others, is_a_choice = [], [], plan.search.selection == "choice"
    for group in plan.space.groups:
        own = group.among(feasible)
        designs = _worth_a_look(plan, own) if is_a_choice else _best_of(plan, own, group.dyads)
        leaders += designs[:1]
        others += designs[1:]
    if start and all(rank_of(start) < rank_of(leader) for leader in leaders):
        others += [leader for leader in leaders if leader.mechanism == start.mechanism]
        leaders = [start, *(leader for leader in leaders if leader.mechanism != start.mechanism)]
    if not leaders:
        if not len(finalists):
            raise NoFeasibleDesignError("The search ended before it found any mechanism.")
        verdicts = [verify(plan.problem, *plan.space.decode(each)) for each in finalists[:NEAREST_MISSES]]
        # The search keeps a little inside the constraints, so what it calls a miss can be good.
        leaders = [verdict.design for verdict in verdicts if verdict.design][:1]
        if not leaders:
            raise NoFeasibleDesignError(_explain(plan.problem, verdicts))
    if is_a_choice:
        return choose(plan.problem, _ranked(leaders), _ranked(others), wanted)
    return _ranked((_ranked(leaders) + _ranked(others))[:wanted])


def best_design(plan: Plan, finalists: Packed) -> Design | None:
    return next(_distinct_designs(plan, best_first(only_feasible(finalists))), None)


def _ranked(designs: Iterable[Design]) -> list[Design]:
    return sorted(designs, key=rank_of)


def _front(plan: Plan, quantity: str, feasible: Packed, start: Design | None) -> list[Design]:
    """The kernels' figures pick the linkages, and the verified ones have the last word."""
    members = feasible[front_of(feasible["cost"], feasible["figure"])]
    points, verified = np.c_[members["cost"], members["figure"]], dict[int, Design | None]()
    while True:
        left = [place for place in range(len(members)) if verified.get(place, True)]
        picked = [left[place] for place in spread_along(points[left], plan.search.designs)]
        verified |= {place: _verified(plan, members[place]) for place in picked if place not in verified}
        if all(map(verified.get, picked)):
            break
    designs, sign = list(filter(None, [*map(verified.get, picked), start])), -1 if quantity == "transmission" else 1
    places = front_of([each.metric for each in designs], [sign * traded_figure(each, quantity) for each in designs])
    return [designs[place] for place in places[: plan.search.designs]]


def _best_of(plan: Plan, feasible: Packed, dyads: int) -> list[Design]:
    distinct = _distinct_designs(plan, feasible)
    return _ranked(islice(_twins_last(distinct) if dyads > 1 else distinct, plan.search.designs))


def _worth_a_look(plan: Plan, feasible: Packed) -> list[Design]:
    """The best few of the search without a bound, and what the ladder has found, as far as they are no failures."""
    designs: list[Design] = []
    for is_bounded, most in ((False, LOOKS * plan.search.designs), (True, None)):
        for design in islice(_distinct_designs(plan, feasible[feasible["is_bounded"] == is_bounded]), most):
            if designs and not is_acceptable(plan.problem, designs[0], design):
                break
            designs.append(design)
    return _ranked(designs)


def _distinct_designs(plan: Plan, finalists: Packed) -> Iterator[Design]:
    taken: list[np.void] = []
    for finalist in finalists:
        if not any(_alike(finalist, other) for other in taken) and (design := _verified(plan, finalist)):
            taken.append(finalist)
            yield design


def _verified(plan: Plan, finalist: np.void) -> Design | None:
    found = plan.space.decode(finalist)
    for pose in (*plain_poses(plan.problem, *found, plan.own_start[0] if plan.own_start else None), found):
        if design := (verdict := verify(plan.problem, *pose)).design:
            break
    else:
        plan.rejections.append(next(iter(verdict.faults)))
        return None
    design.dyad_error = float(finalist["dyad_error"]) or None
    if design.dyad_error:
        design.coupler_angle_error_deg = float(np.degrees(finalist["coupler_angle_error"]))
    return design


def _twins_last(designs: Iterable[Design]) -> Iterator[Design]:
    """A symmetric problem has one answer in several places, and those would crowd out the other answers."""
    taken, twins = list[Design](), []
    for design in designs:
        if any(are_twins(design, other, SAME_LENGTH) for other in taken):
            twins.append(design)
        else:
            taken.append(design)
            yield design
    yield from twins


def _alike(one: np.void, other: np.void) -> bool:
    if one["chain"] != other["chain"]:
        return False
    return all(map(alike, one["joints"].tolist(), other["joints"].tolist())) and all(
        map(lines_alike, one["lines"].tolist(), other["lines"].tolist())
    )


def _explain(problem: Problem, verdicts: list[Verdict]) -> str:
    is_a_turn = problem.mechanism == "lever" and problem.task == "function"
    faults = [
        {name: fault for name, fault in each.faults.items() if not (is_a_turn and name in OF_A_TURN)} or each.faults
        for each in verdicts
    ]
    counts = Counter(name for each in faults for name in each)
    names = ", ".join([name for name, _ in counts.most_common() if name not in ALWAYS] or counts)
    unrounded = "no way of rounding the dimensions kept the other constraints"
    nearest = "; ".join(unrounded if name == "round_to" else fault for name, fault in faults[0].items())
    return (
        f"No mechanism was found that meets the constraints. In the way: {names}. "
        f"In the one that came nearest, {nearest}. Loosen one of these, or turn it off."
    )
