"""Picks a few designs that differ in ways that matter, says why each is there, and recommends one."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from linkwright.models.design import METRICS, Design
from linkwright.models.problem import Problem
from linkwright.tasks import rank_of
from linkwright.tasks.measures import as_a_miss

LEAST_GAP, MOST_GAP = 0.002, 0.01
"""Relative errors by which a design may pass the best one and be nearly as good."""
HOLE_ERROR = 1e-3
"""How far from its place a hole is taken to be, with the play of its pin, as a share of the problem's size."""
SMALLER, STEADIER, SMOOTHER = 0.75, 0.7, 0.82
"""The share of the others' extent, sensitivity or force in the links that earns a design a place."""
SAME_LENGTHS, SAME_LAYOUT = 0.06, 0.2
"""Shares of the longest length. Twins agree within the first, and one that only fills a place differs by the second."""


def nearly_as_good(best: float) -> float:
    """From the best relative error, the greatest that is nearly as good."""
    return best + min(max(1.5 * best, LEAST_GAP), max(MOST_GAP, best / 4))


def worst_acceptable(best: float) -> float:
    return 2 * nearly_as_good(best) - best


def choose(problem: Problem, leaders: list[Design], others: list[Design], count: int) -> list[Design]:
    """`leaders` has the best of each mechanism, and `others` all the rest. Both come best first."""
    first, burden = leaders[0], partial(_burden, problem, leaders[0])
    is_near = partial(_is_within, problem, first, nearly_as_good)
    near, acceptable = list(filter(is_near, others)), list(filter(partial(is_acceptable, problem, first), others))
    chosen = [_because(first, _first_reason(problem, first))]
    chosen += [_because(leader, f"the best {leader.mechanism}") for leader in leaders[1:]]
    wishes: list[tuple[list[Design], Callable[[Design], float], float]] = [
        (near, burden, 0.95),
        (near, _extent, SMALLER),
        (near, _sensitivity, STEADIER),
        (near, _force, SMOOTHER),
        (acceptable, _extent, SMALLER),
    ]
    for designs, figure, share in wishes:
        to_beat = share * min(map(figure, filter(is_near, chosen)))
        for design in sorted((each for each in designs if figure(each) < to_beat), key=figure):
            if not any(are_twins(design, each, SAME_LENGTHS) for each in chosen):
                chosen.append(_because(design, _merits(design, first)))
                break
    for design in sorted(near, key=burden):
        if not any(are_twins(design, each, SAME_LAYOUT) for each in chosen):
            chosen.append(_because(design, _merits(design, first)))
    chosen = sorted(chosen[:count], key=rank_of)
    min(filter(is_near, chosen), key=burden).recommended = True
    return chosen


def is_acceptable(problem: Problem, first: Design, design: Design) -> bool:
    return _is_within(problem, first, worst_acceptable, design)


def are_twins(one: Design, other: Design, share: float) -> bool:
    """Whether they are made of about the same bars, as a mirror image or a near copy is."""
    ours, theirs = (np.sort(list(design.lengths.values())) for design in (one, other))
    if one.mechanism != other.mechanism or len(ours) != len(theirs):
        return False
    return bool(np.abs(ours - theirs).max() <= share * ours[-1])


def _is_within(problem: Problem, first: Design, limit: Callable[[float], float], design: Design) -> bool:
    """Where tolerances are met, any error will do. Where the size or the like is minimised, a third more does."""
    if design.metric <= first.metric:
        return True
    if not problem.minimises_error:
        return design.metric * SMALLER <= first.metric
    return bool(problem.tolerances) or _error(problem, design) <= limit(_error(problem, first))


def _burden(problem: Problem, first: Design, design: Design) -> float:
    """What the recommended design has least of: its extent, times its error once it is built, times its forces."""
    if not problem.minimises_error:
        return design.metric
    if design.metric and not (first.metric or problem.tolerances):
        return math.inf  # beside an exact fit
    error = 0.0 if problem.tolerances else _error(problem, design)
    return _extent(design) * math.hypot(error, HOLE_ERROR * _sensitivity(design)) * _force(design)


def _error(problem: Problem, design: Design) -> float:
    return as_a_miss(problem, design.metric) / problem.spread


def _extent(design: Design) -> float:
    return math.hypot(design.swept_width or 0, design.swept_height or 0)


def _sensitivity(design: Design) -> float:
    return design.sensitivity or 1e100


def _force(design: Design) -> float:
    """In a link, over the part of it that drives."""
    return 1 / max(math.sin(math.radians(design.min_transmission_angle_deg)), 1e-9)


def _first_reason(problem: Problem, first: Design) -> str:
    if not problem.minimises_error:
        return "the smallest" if problem.objective == "size" else f"the least {METRICS[problem.objective]}"
    return "the most accurate" if first.metric else "the exact fit that runs most smoothly"


def _merits(design: Design, first: Design) -> str:
    merits = {
        f"{100 * _extent(design) / _extent(first):.0f} % of the size": _extent(design) < 0.9 * _extent(first),
        "less sensitive": _sensitivity(design) < 0.8 * _sensitivity(first),
        "runs more smoothly": _force(design) < 0.9 * _force(first),
    }
    return ", ".join(words for words, holds in merits.items() if holds) or "another layout"


def _because(design: Design, reason: str) -> Design:
    return design.model_copy(update={"reason": reason})
