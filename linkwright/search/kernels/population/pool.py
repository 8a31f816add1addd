"""An island's population: distinct linkages, in the order of their standing."""

import math

from linkwright.search.kernels.candidates import Candidate, standing
from linkwright.search.kernels.compiler.jit import inline, kernel
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import CRANK, Chain, Goal
from linkwright.search.kernels.likeness import alike, lines_alike
from linkwright.search.kernels.solver.descent import copy_candidate

NEWS = 1e-3
"""The relative gain that makes a known linkage count as new."""
SAME_BASIN = 0.02
"""Beyond four links, a valley is so long that linkages whose costs are this close count as alike."""

_joints_alike, _lines_alike, _standing = inline(alike), inline(lines_alike), inline(standing)


@kernel
def copy_member(goal: Goal, chains: Table[Chain], target: Candidate, source: Candidate) -> None:
    """Copy its standing and its pose as well."""
    chain = chains[source.chain]
    copy_candidate(goal, chain, target, source)
    target.violation, target.cost, target.pressure_angle, target.longest = _standing(source)
    target.dyad_error, target.coupler_angle_error = source.dyad_error, source.coupler_angle_error
    target.is_fresh, target.is_swept, target.figure = source.is_fresh, source.is_swept, source.figure
    for index in range(chain.joint_count):
        target.joints[index] = source.joints[index]
    for index in range(chain.dyad_count):
        target.lines[index] = source.lines[index]


@kernel
def _alike(chain: Chain, first: Candidate, second: Candidate) -> bool:
    if first.chain != second.chain or second.cost == math.inf:
        return False
    same_modes = True
    for number in range(chain.dyad_count):
        same_modes &= first.modes[number] == second.modes[number]
        if not _lines_alike(first.lines[number], second.lines[number]):
            return False
    if chain.dyad_count > 1 and same_modes and abs(first.cost - second.cost) < SAME_BASIN * first.cost:
        return True
    for number in range(chain.joint_count):  # noqa: SIM110 (numba has no generator expressions)
        if not _joints_alike(first.joints[number], second.joints[number]):
            return False
    return True


@kernel
def beats(first: Candidate, second: Candidate) -> bool:
    return _standing(first) < _standing(second)


@inline
def _is_news(candidate: Candidate, known: Candidate) -> bool:
    return (candidate.cost, candidate.pressure_angle) < ((1 - NEWS) * known.cost, (1 - NEWS) * known.pressure_angle)


@inline
def feasible_cost(candidate: Candidate) -> float:
    return candidate.cost if candidate.violation == 0 else math.inf


@inline
def is_outclassed(chain: Chain, members: Table[Candidate], candidate: Candidate) -> bool:
    """Whether a feasible member is like it, and at least as good."""
    for index in range(len(members)):
        if feasible_cost(members[index]) <= candidate.cost and _alike(chain, candidate, members[index]):
            return True
    return False


@kernel
def admit(goal: Goal, chains: Table[Chain], members: Table[Candidate], candidate: Candidate, niche: int) -> None:
    """Give a linkage its rank, unless a better one is like it. It displaces the worse ones that are like it.

    No chain has more than `niche` members.
    """
    chain, size = chains[candidate.chain], len(members)
    if not (math.isfinite(candidate.cost + candidate.violation) and beats(candidate, members[size - 1])):
        return
    rank, of_its_chain = 0, 1
    while not beats(candidate, members[rank]):
        of_its_chain += members[rank].chain == candidate.chain
        if of_its_chain > niche or _alike(chain, candidate, members[rank]):
            return
        rank += 1
    candidate.is_fresh, kept = True, rank
    for index in range(rank, size):
        member = members[index]
        if _alike(chain, candidate, member):
            if member.violation == 0 and not _is_news(candidate, member):
                candidate.is_fresh = member.is_fresh
        elif member.cost < math.inf and (member.chain != candidate.chain or of_its_chain < niche):
            of_its_chain += member.chain == candidate.chain
            if kept != index:
                copy_member(goal, chains, members[kept], member)
            kept += 1
    for index in range(kept, size):
        members[index].cost = members[index].violation = math.inf
    for index in range(min(kept, size - 1), rank, -1):
        copy_member(goal, chains, members[index], members[index - 1])
    copy_member(goal, chains, members[rank], candidate)


@kernel
def recall(goal: Goal, chains: Table[Chain], history: Table[Candidate], candidate: Candidate) -> bool:
    """Whether a linkage like this one, and about as good, has come by lately. If not, it is remembered."""
    digits = candidate.dimensions[CRANK] % 1e-6 * 1e12  # which are as good as random
    slot = int(digits) % len(history) if math.isfinite(digits) else 0
    for index in range(len(history)):
        if _alike(chains[candidate.chain], candidate, history[index]):
            if not _is_news(candidate, history[index]):
                return True
            slot = index
    copy_member(goal, chains, history[slot], candidate)
    return False
