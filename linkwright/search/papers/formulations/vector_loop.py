"""The vector loop of Yao et al. 2022, section 2."""

import cmath
import math

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    dot,
    load,
    maximum,
    points,
    reals,
    sqrt,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.plane import TINY, directions
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, angle_gene, length_gene, point_genes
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
from linkwright.search.papers.four_link.goal import FOUR_BAR, LINKS, Goal
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene, Source

GROUND, CRANK, COUPLER, ROCKER, ARM, ARM_ANGLE, FRAME, PIVOT_X, PIVOT_Y, MODE, SENSE = range(11)


class VectorLoop(Formulation):
    """The four lengths, the arm and its angle, the frame's angle and the crank pivot, the assembly mode, and a crank
    angle from the ground link for each target. The coupler's angle follows from Freudenstein's equation."""

    source = "Yao et al. 2022"

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        goal = goals[0]
        links = [*(length_gene(goal, link) for link in LINKS), length_gene(goal, "arm", math.sqrt(2))]
        angles = [angle_gene("arm_angle"), angle_gene("frame_angle")]
        return [*links, *angles, *point_genes(goal, "crank_pivot", goal.crank_pivot), SIGN, *crank_genes(goal)]

    def score(
        self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch], scores: Scores
    ) -> None:
        _score(goals, sources, genes, batches, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        links = [mechanism.ground, mechanism.crank, mechanism.coupler, mechanism.rocker, abs(mechanism.arm)]
        angles = [cmath.phase(mechanism.arm) % math.tau, mechanism.frame_angle % math.tau]
        pivot = [mechanism.pivot.real, mechanism.pivot.imag]
        return [*links, *angles, *pivot, gene_of(mechanism.mode), *encode_crank(goals[0], mechanism, 0)]


@inline
def _coupler_directions(k1: Reals, k2: Reals, k3: Reals, cranks: Points, mode: Reals) -> Points:
    """k1 + k2 cos φ + k3 cos β = cos(φ - β) is a quadratic in tan(β/2)."""
    a, b, c = (k2 + 1.0) * cranks.real + (k1 - k3), -2.0 * cranks.imag, (k2 - 1.0) * cranks.real + (k1 + k3)
    half = points(2.0 * a, -b - mode * sqrt(maximum(b * b - 4.0 * a * c, 0.0)))
    return half * half * (1.0 / (dot(half, half) + TINY))


@entry
def _score(
    goals: Table[Goal], sources: Table[Source], population: Genes, batches: Table[Batch], scores: Scores
) -> None:
    goal, batch = goals[0], batches[0]
    for start in range(0, len(population), LANES):
        members = members_from(start, len(population))
        load_genes(sources, population, members, batch)
        ground, crank = gene(batch, GROUND), gene(batch, CRANK)
        coupler, rocker = gene(batch, COUPLER), gene(batch, ROCKER)
        pivot, frame, mode = point_gene(batch, PIVOT_X), directions(gene(batch, FRAME)), sign_gene(batch, MODE)
        arm = directions(gene(batch, ARM_ANGLE)) * gene(batch, ARM)
        mechanisms = Mechanisms(FOUR_BAR, pivot, frame, ground, crank, coupler, rocker, reals(0.0), arm, mode)
        set_crank(goal, batch, SENSE, frame, reals(0.0), True)

        k1 = (rocker * rocker - coupler * coupler - crank * crank - ground * ground) / (2.0 * crank * coupler)
        k2, k3, error = ground / coupler, ground / crank, reals(0.0)
        turned_crank, turned_arm = frame * crank, frame * arm
        for target in range(goal.target_count):
            cranks = load(batch.cranks[target].direction)
            pin = pivot + turned_crank * cranks
            miss = pin - goal.targets[target].point + turned_arm * _coupler_directions(k1, k2, k3, cranks, mode)
            error += dot(miss, miss)
        check_constraints(goal, mechanisms, batch, COARSE_STEP)
        write_scores(goal, mechanisms, batch, error, error, members, scores)
