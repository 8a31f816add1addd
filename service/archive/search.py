"""Finds past designs that solve a problem: as they stand, laid onto it, or after a small refit."""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from linkwright.linkages import Linkage, linkage_of
from linkwright.matching.fitting import Fit
from linkwright.matching.placing import placements
from linkwright.models.archive import Match
from linkwright.models.design import Design
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler import cache
from linkwright.search.kernels.likeness import alike
from linkwright.search.scaling import Scaling
from linkwright.tasks import rank_of
from linkwright.verification import check_problem, verify
from service.archive.index import ShapeIndex
from service.archive.sources import sources

SPARE_TRIALS, TRIALS_FOR_A_HIT = 4, 2
REFITTING_S = 2.0  # after which no further refit begins
A_LITTLE = 0.25  # how far a refit may move a joint, as a share of the linkage's size
WORTH_A_CHANGE = 1.01  # how many times lower a refit, or another job's copy, must have the metric

Placed = tuple[Fit, Design]
"""A placement, and the design that it is of."""


def search(connection: Connection, index: ShapeIndex, problem: Problem, limit: int) -> list[Match]:
    """Best first. Of hits that are much the same mechanism, only the best is kept."""
    check_problem(problem)
    scaling, found = Scaling.of(problem), sources(connection, index, problem, limit)
    own = [_as_stored(problem, source.design) for source in found if source.solved is problem]
    settled = {match.source_id for match in own if match}
    placed = [(fit, it.design) for it in found if it.design.id not in settled for fit in placements(problem, it)]
    matches, trials = list[Match](), list[Placed]()
    for fit, source in sorted(placed, key=lambda each: each[0].cost):
        is_due = len(trials) < SPARE_TRIALS + TRIALS_FOR_A_HIT * limit and source.id not in settled
        if is_due := is_due and not any(_alike(fit.linkage, other.linkage, scaling) for other, _ in trials):
            trials.append((fit, source))
        if (is_due or fit.is_as_it_was) and (design := verify(problem, fit.linkage, fit.crank_angles_deg).design):
            matches.append(_match(design, fit, source, refitted=False))
            settled |= {matches[-1].source_id} if design.metric == 0 else set()
    matches += _refits(problem, [each for each in trials[: limit + SPARE_TRIALS] if each[1].id not in settled])
    return sorted(_distinct(list(filter(None, own)), matches, scaling), key=_rank)[:limit]


def _as_stored(problem: Problem, source: Design) -> Match | None:
    design = verify(problem, linkage_of(source).cranked, source.crank_angles_deg).design
    return Match(**vars(design), source_id=source.id or "", scale=1, mirrored=False) if design else None


def _rank(match: Match) -> tuple[float, ...]:
    """Of metrics that differ only by rounding, that of the design which was changed the least comes first."""
    return float(f"{match.metric:.6g}"), match.refitted, match.scale != 1 or match.mirrored, *rank_of(match)[1:]


def _refits(problem: Problem, trials: Sequence[Placed]) -> Iterator[Match]:
    if not trials:
        return
    if not cache.is_compiled(cache.AUTO):  # in a process of its own, so that this one goes on answering
        subprocess.run([sys.executable, "-P", "-m", "linkwright.compilation"], check=False)
    from linkwright.search.engine.refits import Refitter  # it imports numba, which the API seldom needs

    refitter, deadline = Refitter(problem), None
    for fit, source in trials:
        if design := refitter.refit(fit.linkage, fit.crank_angles_deg):
            before = fit.linkage
            moves = (abs(complex(*design.joints[name]) - before.joints[name]) for name in before.chain.holders)
            if max(moves) <= A_LITTLE * before.size:
                yield _match(design, fit, source, refitted=True)
        deadline = deadline or time.monotonic() + REFITTING_S  # the first one also loads the kernels
        if time.monotonic() > deadline:
            return


def _match(design: Design, fit: Fit, source: Design, refitted: bool) -> Match:
    return Match(**vars(design), source_id=source.id or "", scale=fit.scale, mirrored=fit.mirrored, refitted=refitted)


def _distinct(own: Sequence[Match], others: Sequence[Match], scaling: Scaling) -> list[Match]:
    """The problem's own designs all stay, and give way to no copy of them that is only a little better."""
    taken: list[tuple[Match, Linkage]] = []
    ranked = [(match.metric, -1, match) for match in own]
    ranked += [(match.metric * WORTH_A_CHANGE ** (1 + match.refitted), match.refitted, match) for match in others]
    for _, kind, match in sorted(ranked, key=lambda each: (*each[:2], _rank(each[2]))):
        linkage = linkage_of(match)
        rivals = (it.source_id == match.source_id or _alike(linkage, its, scaling) for it, its in taken)
        if (kind < 0 and all(rank_of(it) != rank_of(match) for it, _ in taken)) or not any(rivals):
            taken.append((match, linkage))
    return [match for match, _ in taken]


def _alike(one: Linkage, other: Linkage, scaling: Scaling) -> bool:
    return (
        one.joints.keys() == other.joints.keys()
        and all(
            alike((place - scaling.centre) / scaling.size, (other.joints[name] - scaling.centre) / scaling.size)
            for name, place in one.joints.items()
        )
        and one.chain.is_like(other.chain)
    )
