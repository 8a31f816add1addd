"""The relative angles of Valencia-Segura et al. 2021, sections II and III."""

import cmath
import math

from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import TINY, cross, direction, dot, length, phase, scaled, unit
from linkwright.search.kernels.records import Table
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, length_gene, point_genes, write_score
from linkwright.search.papers.formulations.crank_genes import crank_genes, encode_crank, set_crank
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import FOUR_BAR, TIMED_FROM_GROUND, TIMED_FROM_X_AXIS, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene

PIN, ROCKER_PIN, PIVOT, ANCHOR, TRACER, SENSE = range(0, 12, 2)  # each point takes two genes
MOVING_REACH = 1.5  # the bound on a moving joint's coordinates, in longest links
CANNOT_ASSEMBLE = 1e4  # the objective where the loop does not close at a target


class RelativeAngles(Formulation):
    """The coordinates of the four joints and the tracer in one pose, and the crank's turn from that pose to each
    target. If the timing fixes where the crank's zero is, the pose is at that zero."""

    source = "Valencia-Segura et al. 2021"

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        goal = goals[0]
        if _has_a_zero(goal):  # the crank's length places its pin, and the second gene is not used
            pin = [length_gene(goal, "crank"), Gene(None, "length", 0.0, 0.0)]
        else:
            pin = point_genes(goal, "crank_pin", usual=MOVING_REACH)
        return [
            *pin,
            *point_genes(goal, "rocker_pin", usual=MOVING_REACH),
            *point_genes(goal, "crank_pivot", goal.crank_pivot),
            *point_genes(goal, "rocker_pivot", goal.output_pivot, MOVING_REACH),
            *point_genes(goal, "tracer"),
            *crank_genes(goal),
        ]

    def score(self, goals: Table[Goal], genes: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
        _score(goals, genes, mechanisms, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        goal, zeros = goals[0], {TIMED_FROM_GROUND: 0.0, TIMED_FROM_X_AXIS: -mechanism.frame_angle}
        angle = zeros.get(goal.timing, (mechanism.angles[0] + mechanism.angles[goal.target_count - 1]) / 2)
        pin, frame = cmath.rect(mechanism.crank, angle), cmath.rect(1, mechanism.frame_angle)
        axis = coupler_axis(mechanism, pin)
        in_frame = pin, pin + mechanism.coupler * axis, 0, mechanism.ground, pin + mechanism.arm * axis
        points = [mechanism.pivot + frame * point for point in in_frame]
        if _has_a_zero(goal):
            points[0] = complex(mechanism.crank)
        return [*(part for point in points for part in (point.real, point.imag)), *encode_crank(goal, mechanism, angle)]


@inline
def _has_a_zero(goal: Goal) -> bool:
    return goal.timing in (TIMED_FROM_GROUND, TIMED_FROM_X_AXIS)


@entry
def _score(goals: Table[Goal], population: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
    """The whole pose turns with the crank, and the coupler then turns about the pin by the angle alpha that restores
    the rocker's length:  E cos alpha + F sin alpha + G = 0.  Of its two roots, the one of the pose's assembly mode is
    taken."""
    goal, mechanism = goals[0], mechanisms[0]
    for index in range(len(population)):
        genes = population[index]
        pivot, anchor = complex(genes[PIVOT], genes[PIVOT + 1]), complex(genes[ANCHOR], genes[ANCHOR + 1])
        pin, ground = complex(genes[PIN], genes[PIN + 1]), anchor - pivot
        if _has_a_zero(goal):
            pin = pivot + scaled(genes[PIN], unit(ground) if goal.timing == TIMED_FROM_GROUND else 1 + 0j)
        crank, coupler = pin - pivot, complex(genes[ROCKER_PIN], genes[ROCKER_PIN + 1]) - pin
        rocker, arm = pin + coupler - anchor, complex(genes[TRACER], genes[TRACER + 1]) - pin
        zero, mode = phase(crank * ground.conjugate()), math.copysign(1.0, cross(anchor - pin, coupler))
        mechanism.family, mechanism.mode, mechanism.arm = FOUR_BAR, mode, arm * unit(coupler).conjugate()
        mechanism.pivot, mechanism.frame_angle, mechanism.ground = pivot, phase(ground), length(ground)
        mechanism.crank, mechanism.coupler, mechanism.rocker = length(crank), length(coupler), length(rocker)
        set_crank(goal, genes, SENSE, zero, True, mechanism)

        error = 0.0
        for target in range(goal.target_count):
            turn = direction(mechanism.angles[target] - zero)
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
        check_constraints(goal, mechanism, COARSE_STEP)
        write_score(error, error, mechanism.violation, scores[index])
