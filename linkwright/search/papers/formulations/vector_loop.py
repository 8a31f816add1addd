"""The vector loop of Yao et al. 2022, section 2."""

import cmath
import math
from collections.abc import Sequence

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import TINY, direction, dot, scaled
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import TURN, Formulation, Range, length_range, point_ranges, write_score
from linkwright.search.papers.formulations.crank_genes import (
    SIGN,
    crank_ranges,
    encode_crank,
    gene_of,
    set_crank,
    sign_of,
)
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.layout import Bench, Goal, Row

GROUND, CRANK, COUPLER, ROCKER, ARM, ARM_ANGLE, FRAME, PIVOT_X, PIVOT_Y, MODE, SENSE = range(11)
LINKS = (at.GROUND, at.CRANK, at.COUPLER, at.ROCKER)


class VectorLoop(Formulation):
    """The four lengths, the arm and its angle, the frame's angle and the crank pivot, the assembly mode, and a crank
    angle from the ground link for each target. The coupler's angle follows from Freudenstein's equation."""

    source = "Yao et al. 2022"

    def ranges(self, goals: Sequence[Goal]) -> list[Range]:
        goal = goals[0]
        lengths = [*(length_range(goal, link) for link in LINKS), length_range(goal, at.ARM, math.sqrt(2))]
        return [*lengths, TURN, TURN, *point_ranges(goal, "crank_box"), SIGN, *crank_ranges(goal)]

    def score(self, goal: Goal, bench: Bench, genes: Genes, scores: Scores) -> None:
        _score(goal, bench, genes, scores)

    def encode(self, goal: Goal, row: Row) -> list[float]:
        arm, arm_angle = cmath.polar(complex(row[at.ARM_ALONG], row[at.ARM_ACROSS]))
        place = [row[at.FRAME] % math.tau, row[at.PIVOT_X], row[at.PIVOT_Y]]
        return [
            *row[list(LINKS)],
            arm,
            arm_angle % math.tau,
            *place,
            gene_of(row[at.MODE]),
            *encode_crank(goal, row, 0),
        ]


@inline
def _coupler_direction(k1: float, k2: float, k3: float, crank: complex, mode: float) -> complex:
    """k1 + k2 cos φ + k3 cos β = cos(φ - β) is a quadratic in tan(β/2)."""
    a, b, c = (k2 + 1) * crank.real + k1 - k3, -2 * crank.imag, (k2 - 1) * crank.real + k1 + k3
    half = complex(2 * a, -b - mode * math.sqrt(max(b * b - 4 * a * c, 0.0)))
    return scaled(1 / (dot(half, half) + TINY), half * half)


@entry
def _score(goal: Goal, bench: Bench, population: Genes, scores: Scores) -> None:
    row = bench.trial
    for index in range(len(population)):
        genes = population[index]
        ground, crank, coupler, rocker = genes[GROUND], genes[CRANK], genes[COUPLER], genes[ROCKER]
        arm, frame, mode = (
            scaled(genes[ARM], direction(genes[ARM_ANGLE])),
            direction(genes[FRAME]),
            sign_of(genes[MODE]),
        )
        row[at.GROUND], row[at.CRANK], row[at.COUPLER], row[at.ROCKER] = ground, crank, coupler, rocker
        row[at.PIVOT_X], row[at.PIVOT_Y], row[at.FRAME] = genes[PIVOT_X], genes[PIVOT_Y], genes[FRAME]
        row[at.ARM_ALONG], row[at.ARM_ACROSS], row[at.FAMILY], row[at.MODE] = arm.real, arm.imag, at.FOUR_BAR, mode
        set_crank(goal, genes, SENSE, 0.0, True, row)

        k1 = (rocker**2 - coupler**2 - crank**2 - ground**2) / (2 * crank * coupler)
        k2, k3, pivot, error = ground / coupler, ground / crank, complex(genes[PIVOT_X], genes[PIVOT_Y]), 0.0
        for target in range(len(goal.targets)):
            turn = direction(row[at.ANGLES + target])
            tracer = pivot + frame * (scaled(crank, turn) + arm * _coupler_direction(k1, k2, k3, turn, mode))
            miss = tracer - goal.targets[target].point
            error += dot(miss, miss)
        write_score(goal, bench, error, error, 0.0, scores[index])
