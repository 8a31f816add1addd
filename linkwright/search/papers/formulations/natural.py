"""The natural coordinates of Romero et al. 2019, sections 2 to 4."""

import cmath
import math
from collections.abc import Sequence

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import TINY, direction, dot, length, phase, scaled
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import (
    Formulation,
    Range,
    length_range,
    longest_link,
    point_ranges,
    write_score,
)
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

CRANK, COUPLER, ROCKER, ARM, FAR_ARM, PIVOT_X, PIVOT_Y, ANCHOR_X, ANCHOR_Y, MODE, SIDE, SENSE = range(12)


class NaturalCoordinates(Formulation):
    """Three link lengths, the tracer's distance from each pin, both pivots, two discrete genes for the assembly mode
    and the tracer's side, and a rising crank angle from +x for each target. Where a triangle cannot close, coordinates
    turn complex, and the Hermitian error stays real and graded."""

    source = "Romero et al. 2019"

    def ranges(self, goals: Sequence[Goal]) -> list[Range]:
        goal = goals[0]
        lengths = [length_range(goal, quantity) for quantity in (at.CRANK, at.COUPLER, at.ROCKER, at.ARM)]
        far_arm = 0.0, max(longest_link(goal), lengths[ARM][1])
        pivots = [*point_ranges(goal, "crank_box"), *point_ranges(goal, "output_box")]
        return [*lengths, far_arm, *pivots, SIGN, SIGN, *crank_ranges(goal)]

    def score(self, goal: Goal, bench: Bench, genes: Genes, scores: Scores) -> None:
        _score(goal, bench, genes, scores)

    def encode(self, goal: Goal, row: Row) -> list[float]:
        arm, pivot = complex(row[at.ARM_ALONG], row[at.ARM_ACROSS]), complex(row[at.PIVOT_X], row[at.PIVOT_Y])
        anchor = pivot + cmath.rect(row[at.GROUND], row[at.FRAME])
        lengths = [row[at.CRANK], row[at.COUPLER], row[at.ROCKER], abs(arm), abs(arm - row[at.COUPLER])]
        crank = encode_crank(goal, row, -row[at.FRAME], cyclic=False)
        return [
            *lengths,
            pivot.real,
            pivot.imag,
            anchor.real,
            anchor.imag,
            gene_of(row[at.MODE]),
            gene_of(arm.imag),
            *crank,
        ]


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
def _score(goal: Goal, bench: Bench, population: Genes, scores: Scores) -> None:
    row = bench.trial
    for index in range(len(population)):
        genes = population[index]
        crank, coupler, rocker, mode = genes[CRANK], genes[COUPLER], genes[ROCKER], sign_of(genes[MODE])
        pivot, anchor = complex(genes[PIVOT_X], genes[PIVOT_Y]), complex(genes[ANCHOR_X], genes[ANCHOR_Y])
        arm_along, arm_across = _apex(coupler, genes[ARM], genes[FAR_ARM], sign_of(genes[SIDE]))
        row[at.GROUND], row[at.CRANK], row[at.COUPLER], row[at.ROCKER] = length(anchor - pivot), crank, coupler, rocker
        row[at.PIVOT_X], row[at.PIVOT_Y], row[at.FRAME] = pivot.real, pivot.imag, phase(anchor - pivot)
        row[at.ARM_ALONG], row[at.ARM_ACROSS] = coupler * arm_along, coupler * arm_across.real
        row[at.FAMILY], row[at.MODE] = at.FOUR_BAR, mode
        set_crank(goal, genes, SENSE, -row[at.FRAME], False, row)

        error = 0.0
        for target in range(len(goal.targets)):
            pin = pivot + scaled(crank, direction(row[at.FRAME] + row[at.ANGLES + target]))
            gap, miss = anchor - pin, pin - goal.targets[target].point
            along, across = _apex(length(gap), coupler, rocker, mode)
            x, y = _turned(along, across, complex(gap.real, 0.0), complex(gap.imag, 0.0))
            x, y = _turned(arm_along, arm_across, x, y)
            error += dot(x + miss.real, x + miss.real) + dot(y + miss.imag, y + miss.imag)
        write_score(goal, bench, error, error, coupler * abs(arm_across.imag), scores[index])
