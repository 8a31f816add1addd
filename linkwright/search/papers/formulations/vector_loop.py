"""The vector loop of Yao et al. 2022, section 2."""

import cmath
import math

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import TINY, direction, dot, scaled
from linkwright.search.kernels.records import Table
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, angle_gene, length_gene, point_genes, write_score
from linkwright.search.papers.formulations.crank_genes import (
    SIGN,
    crank_genes,
    encode_crank,
    gene_of,
    set_crank,
    sign_of,
)
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import FOUR_BAR, LINKS, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene

GROUND, CRANK, COUPLER, ROCKER, ARM, ARM_ANGLE, FRAME, PIVOT_X, PIVOT_Y, MODE, SENSE = range(11)


class VectorLoop(Formulation):
    """The four lengths, the arm and its angle, the frame's angle and the crank pivot, the assembly mode, and a crank
    angle from the ground link for each target. The coupler's angle follows from Freudenstein's equation."""

    source = "Yao et al. 2022"

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        goal = goals[0]
        lengths = [*(length_gene(goal, link) for link in LINKS), length_gene(goal, "arm", math.sqrt(2))]
        angles = [angle_gene("arm_angle"), angle_gene("frame_angle")]
        return [*lengths, *angles, *point_genes(goal, "crank_pivot", goal.crank_pivot), SIGN, *crank_genes(goal)]

    def score(self, goals: Table[Goal], genes: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
        _score(goals, genes, mechanisms, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        lengths = [mechanism.ground, mechanism.crank, mechanism.coupler, mechanism.rocker, abs(mechanism.arm)]
        angles = [cmath.phase(mechanism.arm) % math.tau, mechanism.frame_angle % math.tau]
        pivot = [mechanism.pivot.real, mechanism.pivot.imag]
        return [*lengths, *angles, *pivot, gene_of(mechanism.mode), *encode_crank(goals[0], mechanism, 0)]


@inline
def _coupler_direction(k1: float, k2: float, k3: float, crank: complex, mode: float) -> complex:
    """k1 + k2 cos φ + k3 cos β = cos(φ - β) is a quadratic in tan(β/2)."""
    a, b, c = (k2 + 1) * crank.real + k1 - k3, -2 * crank.imag, (k2 - 1) * crank.real + k1 + k3
    half = complex(2 * a, -b - mode * math.sqrt(max(b * b - 4 * a * c, 0.0)))
    return scaled(1 / (dot(half, half) + TINY), half * half)


@entry
def _score(goals: Table[Goal], population: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
    goal, mechanism = goals[0], mechanisms[0]
    for index in range(len(population)):
        genes = population[index]
        ground, crank, coupler, rocker = genes[GROUND], genes[CRANK], genes[COUPLER], genes[ROCKER]
        pivot, arm = complex(genes[PIVOT_X], genes[PIVOT_Y]), scaled(genes[ARM], direction(genes[ARM_ANGLE]))
        frame, mode = direction(genes[FRAME]), sign_of(genes[MODE])
        mechanism.family, mechanism.mode, mechanism.arm = FOUR_BAR, mode, arm
        mechanism.pivot, mechanism.frame_angle = pivot, genes[FRAME]
        mechanism.ground, mechanism.crank, mechanism.coupler, mechanism.rocker = ground, crank, coupler, rocker
        set_crank(goal, genes, SENSE, 0.0, True, mechanism)

        k1 = (rocker**2 - coupler**2 - crank**2 - ground**2) / (2 * crank * coupler)
        k2, k3, error = ground / coupler, ground / crank, 0.0
        for target in range(goal.target_count):
            turn = direction(mechanism.angles[target])
            tracer = pivot + frame * (scaled(crank, turn) + arm * _coupler_direction(k1, k2, k3, turn, mode))
            miss = tracer - goal.targets[target].point
            error += dot(miss, miss)
        check_constraints(goal, mechanism, COARSE_STEP)
        write_score(error, error, mechanism.violation, scores[index])
