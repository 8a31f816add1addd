"""The natural coordinates of Romero et al. 2019, sections 2 to 4."""

import cmath

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    accumulate,
    dot,
    load,
    points,
    reals,
    sqrt,
    where,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.plane import TINY, directions
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, length_gene, longest_link, point_genes
from linkwright.search.papers.formulations.crank_genes import (
    SIGN,
    crank_genes,
    encode_crank,
    gene_of,
    set_crank,
    sign_gene,
)
from linkwright.search.papers.formulations.scoring import (
    gene,
    load_genes,
    members_from,
    point_gene,
    write_scores,
)
from linkwright.search.papers.four_link.batch import Batch, Mechanisms
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import FOUR_BAR, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene, Source
from linkwright.search.papers.vectors import lengths, phases

CRANK, COUPLER, ROCKER, ARM, FAR_ARM, PIVOT_X, PIVOT_Y, ANCHOR_X, ANCHOR_Y, MODE, SIDE, SENSE = range(12)


class NaturalCoordinates(Formulation):
    """Three link lengths, the tracer's distance from each pin, both pivots, two discrete genes for the assembly mode
    and the tracer's side, and a rising crank angle from +x for each target. Where a triangle cannot close, coordinates
    turn complex, and the Hermitian error stays real and graded."""

    source = "Romero et al. 2019"

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        goal = goals[0]
        links = [length_gene(goal, name) for name in ("crank", "coupler", "rocker", "arm")]
        far_arm = Gene("far_arm", "length", 0.0, max(longest_link(goal), links[ARM].high))
        pivots = point_genes(goal, "crank_pivot", goal.crank_pivot) + point_genes(
            goal, "rocker_pivot", goal.output_pivot
        )
        return [*links, far_arm, *pivots, SIGN, SIGN, *crank_genes(goal)]

    def score(
        self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch], scores: Scores
    ) -> None:
        _score(goals, sources, genes, batches, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        arm, pivot, coupler = mechanism.arm, mechanism.pivot, mechanism.coupler
        anchor = pivot + cmath.rect(mechanism.ground, mechanism.frame_angle)
        links = [mechanism.crank, coupler, mechanism.rocker, abs(arm), abs(arm - coupler)]
        pivots = [pivot.real, pivot.imag, anchor.real, anchor.imag]
        crank = encode_crank(goals[0], mechanism, -mechanism.frame_angle, cyclic=False)
        return [*links, *pivots, gene_of(mechanism.mode), gene_of(arm.imag), *crank]


@inline
def _apex(squared_base: Reals, near: Reals, far: Reals, side: Reals) -> tuple[Reals, Points]:
    """A triangle's apex along and across its base, in bases. The second is imaginary if the triangle cannot close."""
    inverse = 1.0 / (squared_base + TINY)
    along = (squared_base + (near * near - far * far)) * inverse * 0.5
    square = near * near * inverse - along * along
    height = side * sqrt(abs(square))
    return along, points(where(square < 0.0, 0.0, height), where(square < 0.0, height, 0.0))


@inline
def _turned(along: Reals, across: Points, x: Points, y: Points) -> tuple[Points, Points]:
    """The paper's matrix N, times a vector whose coordinates may be complex."""
    return x * along - across * y, across * x + y * along


@entry
def _score(
    goals: Table[Goal], sources: Table[Source], population: Genes, batches: Table[Batch], scores: Scores
) -> None:
    goal, batch = goals[0], batches[0]
    for start in range(0, len(population), LANES):
        members = members_from(start, len(population))
        load_genes(sources, population, members, batch)
        crank, coupler, rocker = gene(batch, CRANK), gene(batch, COUPLER), gene(batch, ROCKER)
        pivot, anchor, mode = point_gene(batch, PIVOT_X), point_gene(batch, ANCHOR_X), sign_gene(batch, MODE)
        arm_along, arm_across = _apex(coupler * coupler, gene(batch, ARM), gene(batch, FAR_ARM), sign_gene(batch, SIDE))
        frame_angle, ground = phases(anchor - pivot), lengths(anchor - pivot)
        frame, arm = directions(frame_angle), points(arm_along, arm_across.real) * coupler
        mechanisms = Mechanisms(FOUR_BAR, pivot, frame, ground, crank, coupler, rocker, reals(0.0), arm, mode)
        set_crank(goal, batch, SENSE, frame, -frame_angle, False)

        error = reals(0.0)
        for target in range(goal.target_count):
            pin = pivot + frame * crank * load(batch.cranks[target].direction)
            gap, miss = anchor - pin, pin - goal.targets[target].point
            along, across = _apex(dot(gap, gap), coupler, rocker, mode)
            x, y = _turned(along, across, points(gap.real, 0.0), points(gap.imag, 0.0))
            x, y = _turned(arm_along, arm_across, x, y)
            x, y = x + points(miss.real, 0.0), y + points(miss.imag, 0.0)
            error += dot(x, x) + dot(y, y)
        check_constraints(goal, mechanisms, batch, COARSE_STEP)
        # A coupler whose triangle cannot close is no mechanism, though the paper has no penalty for it.
        accumulate(batch.violation.total, coupler * abs(arm_across.imag))
        write_scores(goal, mechanisms, batch, error, error, members, scores)
