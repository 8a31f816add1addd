"""The natural coordinates of Romero et al. 2019, sections 2 to 4."""

import cmath
import math

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import TINY, direction, dot, length, phase, scaled
from linkwright.search.kernels.records import Table
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, length_gene, longest_link, point_genes, write_score
from linkwright.search.papers.formulations.crank_genes import (
    SIGN,
    crank_genes,
    encode_crank,
    gene_of,
    set_crank,
    sign_of,
)
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import FOUR_BAR, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene

CRANK, COUPLER, ROCKER, ARM, FAR_ARM, PIVOT_X, PIVOT_Y, ANCHOR_X, ANCHOR_Y, MODE, SIDE, SENSE = range(12)


class NaturalCoordinates(Formulation):
    """Three link lengths, the tracer's distance from each pin, both pivots, two discrete genes for the assembly mode
    and the tracer's side, and a rising crank angle from +x for each target. Where a triangle cannot close, coordinates
    turn complex, and the Hermitian error stays real and graded."""

    source = "Romero et al. 2019"

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        goal = goals[0]
        lengths = [length_gene(goal, name) for name in ("crank", "coupler", "rocker", "arm")]
        far_arm = Gene("far_arm", "length", 0.0, max(longest_link(goal), lengths[ARM].high))
        pivots = point_genes(goal, "crank_pivot", goal.crank_pivot) + point_genes(
            goal, "rocker_pivot", goal.output_pivot
        )
        return [*lengths, far_arm, *pivots, SIGN, SIGN, *crank_genes(goal)]

    def score(self, goals: Table[Goal], genes: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
        _score(goals, genes, mechanisms, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        arm, pivot, coupler = mechanism.arm, mechanism.pivot, mechanism.coupler
        anchor = pivot + cmath.rect(mechanism.ground, mechanism.frame_angle)
        lengths = [mechanism.crank, coupler, mechanism.rocker, abs(arm), abs(arm - coupler)]
        pivots = [pivot.real, pivot.imag, anchor.real, anchor.imag]
        crank = encode_crank(goals[0], mechanism, -mechanism.frame_angle, cyclic=False)
        return [*lengths, *pivots, gene_of(mechanism.mode), gene_of(arm.imag), *crank]


@inline
def _apex(base: float, near: float, far: float, side: float) -> tuple[float, complex]:
    """A triangle's apex along and across its base, in bases. The second is imaginary if the triangle cannot close."""
    along = (near * near + base * base - far * far) / (2 * base * base + TINY)
    square = near * near / (base * base + TINY) - along * along
    return along, scaled(side * math.sqrt(abs(square)), 1 + 0j if square >= 0 else 1j)


@inline
def _turned(along: float, across: complex, x: complex, y: complex) -> tuple[complex, complex]:
    """The paper's matrix N, times a vector whose coordinates may be complex."""
    return scaled(along, x) - across * y, across * x + scaled(along, y)


@entry
def _score(goals: Table[Goal], population: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
    goal, mechanism = goals[0], mechanisms[0]
    for index in range(len(population)):
        genes = population[index]
        crank, coupler, rocker, mode = genes[CRANK], genes[COUPLER], genes[ROCKER], sign_of(genes[MODE])
        pivot, anchor = complex(genes[PIVOT_X], genes[PIVOT_Y]), complex(genes[ANCHOR_X], genes[ANCHOR_Y])
        arm_along, arm_across = _apex(coupler, genes[ARM], genes[FAR_ARM], sign_of(genes[SIDE]))
        mechanism.family, mechanism.mode = FOUR_BAR, mode
        mechanism.pivot, mechanism.frame_angle, mechanism.ground = pivot, phase(anchor - pivot), length(anchor - pivot)
        mechanism.crank, mechanism.coupler, mechanism.rocker = crank, coupler, rocker
        mechanism.arm = scaled(coupler, complex(arm_along, arm_across.real))
        set_crank(goal, genes, SENSE, -mechanism.frame_angle, False, mechanism)

        error = 0.0
        for target in range(goal.target_count):
            pin = pivot + scaled(crank, direction(mechanism.frame_angle + mechanism.angles[target]))
            gap, miss = anchor - pin, pin - goal.targets[target].point
            along, across = _apex(length(gap), coupler, rocker, mode)
            x, y = _turned(along, across, complex(gap.real, 0.0), complex(gap.imag, 0.0))
            x, y = _turned(arm_along, arm_across, x, y)
            error += dot(x + miss.real, x + miss.real) + dot(y + miss.imag, y + miss.imag)
        check_constraints(goal, mechanism, COARSE_STEP)
        # A coupler whose triangle cannot close is no mechanism, though the paper has no penalty for it.
        mechanism.violation.total += coupler * abs(arm_across.imag)
        write_score(error, error, mechanism.violation, scores[index])
