"""Turns the islands' finalists into verified, distinct designs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from linkwright.errors import NoFeasibleDesignError
from linkwright.models.design import Design
from linkwright.search.engine.plan import Plan
from linkwright.search.engine.report import Report
from linkwright.search.kernels.candidates import Packed, best_first
from linkwright.search.kernels.likeness import alike, lines_alike
from linkwright.tasks import rank_of
from linkwright.verification import Verdict, verify

NEAREST_MISSES = 8
SAME_LENGTH = 0.02
ALWAYS = ("assembly", "order")  # rules that cannot be loosened


def select_designs(plan: Plan, reports: Iterable[Report]) -> list[Design]:
    """The best designs, and among them each mechanism's best. Raises `NoFeasibleDesignError` if there is none."""
    finalists = best_first(np.concatenate([np.empty(0, plan.space.dtype), *(each.finalists for each in reports)]))
    feasible, wanted = finalists[finalists["violation"] == 0], plan.search.designs
    leaders, others = [], []
    for group in plan.space.groups:
        own = feasible[(feasible["chain"] >= group.chains.start) & (feasible["chain"] < group.chains.stop)]
        distinct = _distinct_designs(plan, own)
        designs = _ranked(islice(_twins_last(distinct) if group.dyads > 1 else distinct, wanted))
        leaders += designs[:1]
        others += designs[1:]
    if (start := plan.own_start) and (design := verify(plan.problem, *start).design):
        leaders += [design] if all(rank_of(design) < rank_of(leader) for leader in leaders) else []
    if not leaders:
        if not len(finalists):
            raise NoFeasibleDesignError("The search ended before it found any mechanism.")
        verdicts = [verify(plan.problem, *plan.space.decode(each)) for each in finalists[:NEAREST_MISSES]]
        # The search keeps a little inside the constraints, so what it calls a miss can be good.
        leaders = [verdict.design for verdict in verdicts if verdict.design][:1]
        if not leaders:
            raise NoFeasibleDesignError(_explain(verdicts))
    return _ranked((_ranked(leaders) + _ranked(others))[:wanted])


def best_design(plan: Plan, finalists: Packed) -> Design | None:
    return next(_distinct_designs(plan, best_first(finalists[finalists["violation"] == 0])), None)


def _ranked(designs: Iterable[Design]) -> list[Design]:
    return sorted(designs, key=rank_of)


def _distinct_designs(plan: Plan, finalists: Packed) -> Iterator[Design]:
    taken: list[np.void] = []
    for finalist in finalists:
        if any(_alike(finalist, other) for other in taken):
            continue
        if design := verify(plan.problem, *plan.space.decode(finalist)).design:
            design.dyad_error = float(finalist["dyad_error"]) or None
            if design.dyad_error:
                design.coupler_angle_error_deg = float(np.degrees(finalist["coupler_angle_error"]))
            taken.append(finalist)
            yield design


def _twins_last(designs: Iterable[Design]) -> Iterator[Design]:
    """A symmetric problem has one answer in several places, and those would crowd out the other answers."""
    taken, twins = list[np.ndarray](), []
    for design in designs:
        lengths = np.sort(list(design.lengths.values()))
        if any(len(other) == len(lengths) and np.allclose(other, lengths, rtol=SAME_LENGTH) for other in taken):
            twins.append(design)
        else:
            taken.append(lengths)
            yield design
    yield from twins


def _alike(one: np.void, other: np.void) -> bool:
    if one["chain"] != other["chain"]:
        return False
    return all(map(alike, one["joints"].tolist(), other["joints"].tolist())) and all(
        map(lines_alike, one["lines"].tolist(), other["lines"].tolist())
    )


def _explain(verdicts: list[Verdict]) -> str:
    counts = Counter(name for verdict in verdicts for name in verdict.faults)
    names = ", ".join([name for name, _ in counts.most_common() if name not in ALWAYS] or counts)
    nearest = "; ".join(verdicts[0].faults.values())
    return (
        f"No mechanism was found that meets the constraints. In the way: {names}. "
        f"In the one that came nearest, {nearest}. Loosen one of these, or turn it off."
    )
