"""The relative angles of Valencia-Segura et al. 2021, sections II and III."""

import cmath
import math
from collections.abc import Sequence

from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.plane import TINY, cross, direction, dot, length, phase, scaled, unit
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, Range, length_range, point_ranges, write_score
from linkwright.search.papers.formulations.crank_genes import crank_ranges, encode_crank, set_crank
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.kinematics import coupler_axis
from linkwright.search.papers.four_link.layout import Bench, Goal, Row

PIN, ROCKER_PIN, PIVOT, ANCHOR, TRACER, SENSE = range(0, 12, 2)  # each point takes two genes
MOVING_REACH = 1.5  # the bound on a moving joint's coordinates, in longest links
CANNOT_ASSEMBLE = 1e4  # the objective where the loop does not close at a target


class RelativeAngles(Formulation):
    """The coordinates of the four joints and the tracer in one pose, and the crank's turn from that pose to each
    target. If the timing fixes where the crank's zero is, the pose is at that zero."""

    source = "Valencia-Segura et al. 2021"

    def ranges(self, goals: Sequence[Goal]) -> list[Range]:
        goal = goals[0]
        moving = point_ranges(goal, usual=MOVING_REACH)
        pin = [length_range(goal, at.CRANK), (0.0, 0.0)] if _has_a_zero(goal) else moving
        pivots = [*point_ranges(goal, "crank_box"), *point_ranges(goal, "output_box", MOVING_REACH)]
        return [*pin, *moving, *pivots, *point_ranges(goal), *crank_ranges(goal)]

    def score(self, goal: Goal, bench: Bench, genes: Genes, scores: Scores) -> None:
        _score(goal, bench, genes, scores)

    def encode(self, goal: Goal, row: Row) -> list[float]:
        zeros = {at.TIMED_FROM_GROUND: 0.0, at.TIMED_FROM_X_AXIS: -row[at.FRAME]}
        angle = zeros.get(goal.specs[0]["timing"], (row[at.FIRST] + row[at.LAST]) / 2)
        pin, arm = cmath.rect(row[at.CRANK], angle), complex(row[at.ARM_ALONG], row[at.ARM_ACROSS])
        axis = coupler_axis(at.FOUR_BAR, pin, row[at.GROUND], row[at.COUPLER], row[at.ROCKER], row[at.MODE])
        pivot, frame = complex(row[at.PIVOT_X], row[at.PIVOT_Y]), cmath.rect(1, row[at.FRAME])
        points = [
            pivot + frame * each for each in (pin, pin + row[at.COUPLER] * axis, 0, row[at.GROUND], pin + arm * axis)
        ]
        if _has_a_zero(goal):
            points[0] = complex(row[at.CRANK])
        return [*(part for point in points for part in (point.real, point.imag)), *encode_crank(goal, row, angle)]


def _has_a_zero(goal: Goal) -> bool:
    return goal.specs[0]["timing"] in (at.TIMED_FROM_GROUND, at.TIMED_FROM_X_AXIS)


@entry
def _score(goal: Goal, bench: Bench, population: Genes, scores: Scores) -> None:
    """The whole pose turns with the crank, and the coupler then turns about the pin by the angle alpha that restores
    the rocker's length:  E cos alpha + F sin alpha + G = 0.  Of its two roots, the one of the pose's assembly mode is
    taken."""
    row, timing = bench.trial, goal.specs[0].timing
    for index in range(len(population)):
        genes = population[index]
        pivot, anchor = complex(genes[PIVOT], genes[PIVOT + 1]), complex(genes[ANCHOR], genes[ANCHOR + 1])
        pin, ground = complex(genes[PIN], genes[PIN + 1]), anchor - pivot
        if timing == at.TIMED_FROM_GROUND or timing == at.TIMED_FROM_X_AXIS:
            pin = pivot + scaled(genes[PIN], unit(ground) if timing == at.TIMED_FROM_GROUND else 1 + 0j)
        crank, coupler = pin - pivot, complex(genes[ROCKER_PIN], genes[ROCKER_PIN + 1]) - pin
        rocker, arm = pin + coupler - anchor, complex(genes[TRACER], genes[TRACER + 1]) - pin
        zero, mode = phase(crank * ground.conjugate()), math.copysign(1.0, cross(anchor - pin, coupler))
        row[at.PIVOT_X], row[at.PIVOT_Y], row[at.FRAME] = pivot.real, pivot.imag, phase(ground)
        row[at.GROUND], row[at.CRANK] = length(ground), length(crank)
        row[at.COUPLER], row[at.ROCKER] = length(coupler), length(rocker)
        row[at.ARM_ALONG], row[at.ARM_ACROSS] = dot(unit(coupler), arm), cross(unit(coupler), arm)
        row[at.FAMILY], row[at.MODE] = at.FOUR_BAR, mode
        set_crank(goal, genes, SENSE, zero, True, row)

        error = 0.0
        for target in range(len(goal.targets)):
            turn = direction(row[at.ANGLES + target] - zero)
            reach, turned = crank * turn - ground, coupler * turn
            e, f = dot(turned, reach), cross(turned, reach)
            g = (dot(turned, turned) + dot(reach, reach) - dot(rocker, rocker)) / 2
            if e * e + f * f < g * g:
                error = CANNOT_ASSEMBLE
                break
            alpha = scaled(
                1 / (e * e + f * f + TINY), complex(e, f) * complex(-g, -mode * math.sqrt(e * e + f * f - g * g))
            )
            miss = pivot + (crank + arm * alpha) * turn - goal.targets[target].point
            error += dot(miss, miss)
        write_score(goal, bench, error, error, 0.0, scores[index])
