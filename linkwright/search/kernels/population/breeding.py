"""Where starts come from. Each is the best of a brood of screened shapes, which is made in one of five ways.

- A random brood owes nothing to the pool.
- A retimed brood is random, but passes the targets at the pace of a member.
- A varied brood is a member with noise on all its dimensions.
- A redrawn brood keeps some of a member's dyads. If they are its first ones, the others may be hung on other links.
- A grown brood adds dyads to a linkage that has fewer. Hung on that one's tracer, a new link can only improve on it.
"""

import math
from typing import NamedTuple

from linkwright.search.kernels.candidates import Candidate
from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import LANES
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.goal import CRANK, FRAME, LINE, PINNED, STROKE, UNTIMED, Chain, Goal, Target
from linkwright.search.kernels.plane import clamp, direction, integer, nearest_in
from linkwright.search.kernels.population.mounts import draw_struts
from linkwright.search.kernels.population.output_screen import screen_outputs
from linkwright.search.kernels.population.polish import Pool, offer
from linkwright.search.kernels.population.pool import feasible_cost
from linkwright.search.kernels.population.screen import screen
from linkwright.search.kernels.population.shapes import Brood, angle_at, draw_shapes, draw_stroke, sample_stroke
from linkwright.search.kernels.random_numbers import below, between, chance, log_between, uniform
from linkwright.search.kernels.solver.descent import copy_candidate
from linkwright.search.kernels.solver.evaluation import width_of
from linkwright.search.kernels.solver.stacking import can_stack
from linkwright.search.kernels.workspace import Memory, Random, Workspace

RANDOM, RETIMED, VARIED, REDRAWN, GROWN = range(5)
LARGEST_BROOD = 320
USUAL_RATIO, WIDEST_RATIO = 8.0, 40.0
"""How many cranks a new joint may lie from its link's origin."""
LEAST_NOISE, MOST_NOISE, NOISE_IN_LOOPS = 0.03, 0.7, 0.6
"""The range of a varied brood's relative noise, and its factor beyond four links."""

# The chances of each choice. None is derived: a change to one is judged by `benchmarks.hard` and `benchmarks.planted`.
KEEPS_SWEEPING = 0.5  # a varied brood starts with the dear constraints that were in its parent's way
TAKES_THE_COGNATE = 0.2  # a varied four-bar
KEEPS_ITS_CHAIN = 0.2  # a redrawn brood, which then may redraw any dyad and not only the last
REDRAWS_ANOTHER_IN_PLACE, REDRAWS_ANOTHER_AT_THE_END = 0.2, 0.1
HANGS_ON_THE_TRACER = 0.6  # a grown brood
HAS_THE_USUAL_RATIO = 0.75
HAS_A_LONG_CRANK, HAS_A_LONG_CRANK_IF_ROCKING = 0.25, 0.4
GOES_NEARLY_ROUND, GOES_NEARLY_ROUND_IF_CLOSED = 0.5, 0.9  # the stroke


class Nursery(NamedTuple):
    """What a pool breeds from."""

    chains: Table[int]
    """The mechanism's places in the table of chains. One that is listed twice is drawn twice as often."""
    own_chains: Table[int]
    """This island's share of them, for its random broods."""
    smaller: Table[Candidate]
    """The members of the pool with one dyad fewer, if there is one."""
    shares: Table[float]
    """Of each kind of brood, as running totals."""
    greed: float
    """A parent's rank, as a share of its pool, is a uniform number to this power."""


@entry
def evolve(
    goals: Table[Goal],
    chains: Table[Chain],
    memory: Memory,
    pool: Pool,
    starts: Table[Candidate],
    nursery: Nursery,
    count: int,
    random: Random,
) -> int:
    """Offer the given starts to the pool and then `count` new ones, until the best cost is enough.

    Returns the number of evaluations.
    """
    goal, scratch = goals[0], memory.scratches[0]
    scratch.evaluations = 0
    for index in range(len(starts) + count):
        if feasible_cost(pool.members[0]) <= pool.enough:
            break
        is_given = index < len(starts)
        start = starts[index] if is_given else scratch.start
        if not is_given:
            brood = _plan_brood(goal, chains, pool.members, nursery, scratch.template, random)
        chain = chains[start.chain if is_given else scratch.template.chain]
        work = Workspace(goal, chain, scratch, memory.poses, memory.terms, width_of(chain, False), True)
        if not is_given:
            _breed(work, brood, start, random)
            has_rivals = start.cost < math.inf and pool.members[0].violation == 0
            if has_rivals and not brood.noise and not can_stack(work, start):
                continue  # hardly any descent gets a pin out of a link's way
        if start.cost < math.inf:
            offer(work, chains, memory.solver, pool, start)
    return scratch.evaluations


@inline
def _plan_brood(
    goal: Goal, chains: Table[Chain], members: Table[Candidate], nursery: Nursery, template: Candidate, random: Random
) -> Brood:
    kind, draw = integer(RANDOM), uniform(random)
    while draw > nursery.shares[kind]:
        kind += 1
    parents = nursery.smaller if kind == GROWN else members
    count = 0
    while count < len(parents) and parents[count].cost < math.inf:
        count += 1
    template.is_swept, kept_dyads, kept_joint, noise = False, 0, 0, 0.0
    if count == 0 or kind == RANDOM:
        kind, sweep = RANDOM, _draw_sweep(goal, random)
    else:
        parent = parents[int(count * uniform(random) ** nursery.greed)]
        own, sweep = chains[parent.chain], parent.angles[goal.target_count - 1] - parent.angles[0]
        copy_candidate(goal, own, template, parent)
        if kind == VARIED:
            kept_dyads = (1 << own.dyad_count) - 1
            noise = log_between(random, LEAST_NOISE, MOST_NOISE) * (1.0 if own.dyad_count == 1 else NOISE_IN_LOOPS)
            template.is_swept = parent.is_swept and chance(random, KEEPS_SWEEPING)
            _swap_first_links(own, template, random)
        elif kind == REDRAWN and (len(nursery.chains) == 1 or chance(random, KEEPS_ITS_CHAIN)):
            kept_dyads = _all_dyads_but_one_or_two(own, random)
        elif kind != RETIMED:
            kept = own.dyad_count if kind == GROWN else own.dyad_count - 1
            kept -= int(kept > 1 and chance(random, REDRAWS_ANOTHER_AT_THE_END))
            on_the_tracer = kept == own.dyad_count and chance(random, HANGS_ON_THE_TRACER)
            kept_joint = _choose_relative(chains, nursery, own, kept, on_the_tracer, parent, template, random)
            kept_dyads = (1 << kept) - 1
    if not kept_dyads:
        template.chain = nursery.own_chains[below(random, len(nursery.own_chains))]
    nearest, farthest = _draw_reach(goal, chains[template.chain], random)
    pivot, ground = _draw_ground(goal, chains[template.chain], random) if goal.drives_output else (0j, 1 + 0j)
    return Brood(kept_dyads, kept_joint, noise, kind != RANDOM, sweep, nearest, farthest, pivot, ground)


@inline
def _all_dyads_but_one_or_two(chain: Chain, random: Random) -> int:
    """A bit for each."""
    redrawn = 1 << below(random, chain.dyad_count)
    if chain.dyad_count > 2 and chance(random, REDRAWS_ANOTHER_IN_PLACE):
        redrawn |= 1 << below(random, chain.dyad_count)
    return (1 << chain.dyad_count) - 1 - redrawn


@inline
def _draw_reach(goal: Goal, chain: Chain, random: Random) -> tuple[float, float]:
    """The range of a new joint's distance from its link's origin, in cranks."""
    ratio = min(goal.ratio, USUAL_RATIO if chance(random, HAS_THE_USUAL_RATIO) else WIDEST_RATIO)
    if goal.shortest != CRANK and chance(random, HAS_A_LONG_CRANK if goal.whole_turn else HAS_A_LONG_CRANK_IF_ROCKING):
        return 1 / ratio, 1.0 if chain.dyad_count == 1 else 2.0
    return 1.0, ratio


@inline
def _draw_ground(goal: Goal, chain: Chain, random: Random) -> tuple[complex, complex]:
    """Where the crank's pivot stands, and the way from it to the output's, or else the direction of the guide."""
    pivot = goal.pivot + complex(uniform(random) - 0.5, uniform(random) - 0.5)
    other = goal.pivot + goal.ground + complex(uniform(random) - 0.5, uniform(random) - 0.5)
    for index in range(chain.box_count):
        box = chain.boxes[index]
        pivot = nearest_in(box.low, box.high, pivot) if box.joint == 0 else pivot
        other = nearest_in(box.low, box.high, other) if box.joint == chain.output_joint else other
    if goal.output_slides and chain.frame:
        return pivot, chain.frame
    if goal.output_slides:
        return pivot, direction(math.tau * uniform(random)) if goal.may_turn else 1 + 0j
    return pivot, other - pivot


@inline
def _choose_relative(
    chains: Table[Chain],
    nursery: Nursery,
    own: Chain,
    kept: int,
    on_the_tracer: bool,
    parent: Candidate,
    template: Candidate,
    random: Random,
) -> int:
    """Give the template a chain that begins as the parent's does. Returns the joint at the parent's tracer, or zero."""
    suitable = 0
    for place in range(len(nursery.chains)):
        chain = chains[nursery.chains[place]]
        hangs_on_carrier = chain.joints[chain.joints[chain.tracer].origin].link == own.carrier
        if chain.dyads[kept - 1].ancestry == own.dyads[kept - 1].ancestry and (hangs_on_carrier or not on_the_tracer):
            suitable += 1
            if below(random, suitable) == 0:
                template.chain = nursery.chains[place]
    if not (on_the_tracer and suitable):
        template.chain = template.chain if suitable else nursery.chains[0]
        return 0
    chain, tracer = chains[template.chain], own.joints[own.tracer]
    hinge = chain.joints[chain.joints[chain.tracer].origin]
    template.dimensions[hinge.x] = parent.dimensions[tracer.x]
    template.dimensions[hinge.y] = parent.dimensions[tracer.y]
    return chain.joints[chain.tracer].origin


@inline
def _swap_first_links(chain: Chain, template: Candidate, random: Random) -> None:
    """Now and then, take a four-bar's cognate that traces the same curve with the same timing."""
    dyad, dimensions = chain.dyads[0], template.dimensions
    if chain.dyad_count == 1 and dyad.kind == PINNED and chance(random, TAKES_THE_COGNATE):
        dimensions[dyad.length], dimensions[dyad.other_length] = dimensions[dyad.other_length], dimensions[dyad.length]
        template.modes[0] = -template.modes[0]


@inline
def _draw_sweep(goal: Goal, random: Random) -> float:
    sense = goal.sense or (1.0 if chance(random, 0.5) else -1.0)
    if goal.timing != UNTIMED:
        return sense * (goal.targets[goal.target_count - 1].angle - goal.targets[0].angle)
    sweep = between(random, goal.least_sweep, goal.most_sweep)
    if chance(random, GOES_NEARLY_ROUND_IF_CLOSED if goal.closed else GOES_NEARLY_ROUND) and goal.task != LINE:
        sweep = math.tau * (1 - (1 - goal.loop_share) * between(random, 0.5, 1.6))
    return sense * clamp(sweep, goal.least_sweep, goal.most_sweep)


@inline
def _share(goal: Goal, template: Candidate, brood: Brood, target: Target) -> float:
    """How much of the stroke lies before a target."""
    if brood.inherits_timing and goal.task != LINE and goal.task != STROKE:
        return (template.angles[target.number] - template.angles[0]) / brood.sweep
    return target.share


@inline
def _breed(work: Workspace, brood: Brood, start: Candidate, random: Random) -> None:
    """Write the best of the brood into `start`, with an infinite cost if none is any good."""
    goal, template = work.goal, work.scratch.template
    for index in range(goal.mark_count):
        work.scratch.shares[index] = _share(goal, template, brood, goal.marks[index])
    # In a large brood of variations, the parent's own basin would win every time.
    share = uniform(random) ** 3 / 4 if brood.noise else uniform(random)
    start.cost, batches = math.inf, 1 + int(share * LARGEST_BROOD / LANES)
    for _ in range(batches):
        stroke = draw_stroke(goal, work.chain, template, brood, random)
        excess = draw_shapes(work, brood, sample_stroke(work, brood, stroke), random)
        if goal.drives_output:
            start.cost, lane = screen_outputs(work, brood, excess, start.cost, start)
        else:
            start.cost, lane = screen(work, stroke, excess, start.cost, start)
        for index in range(goal.target_count if lane >= 0 else 0):
            target = goal.targets[index]
            angle = angle_at(stroke, _share(goal, template, brood, target), target.even_share)[lane]
            start.angles[index] = start.dimensions[FRAME] + angle
    start.chain, start.is_swept = template.chain, template.is_swept
    start.sense = math.copysign(1.0, brood.sweep)
    work.scratch.evaluations += batches * LANES
    if goal.strut_count and start.cost < math.inf:
        draw_struts(work, start, random)
