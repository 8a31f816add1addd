"""The relative angles of Valencia-Segura et al. 2021, sections II and III."""

import cmath

from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    conjugate,
    cross,
    dot,
    load,
    minimum,
    points,
    reals,
    sqrt,
    where,
)
from linkwright.search.kernels.compiler.records import Table
from linkwright.search.kernels.plane import TINY
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import Formulation, length_gene, point_genes
from linkwright.search.papers.formulations.crank_genes import crank_genes, encode_crank, set_crank
from linkwright.search.papers.formulations.scoring import (
    gene,
    load_genes,
    members_from,
    point_gene,
    write_scores,
)
from linkwright.search.papers.four_link.batch import Batch, Mechanisms
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import FOUR_BAR, TIMED_FROM_GROUND, TIMED_FROM_X_AXIS, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis_at
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.genes import Gene, Source
from linkwright.search.papers.vectors import lengths, phases, signs_of, units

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

    def score(
        self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch], scores: Scores
    ) -> None:
        _score(goals, sources, genes, batches, scores)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        goal, zeros = goals[0], {TIMED_FROM_GROUND: 0.0, TIMED_FROM_X_AXIS: -mechanism.frame_angle}
        angle = zeros.get(goal.timing, (mechanism.angles[0] + mechanism.angles[goal.target_count - 1]) / 2)
        pin, frame = cmath.rect(mechanism.crank, angle), cmath.rect(1, mechanism.frame_angle)
        axis = coupler_axis_at(mechanism, angle)
        in_frame = pin, pin + mechanism.coupler * axis, 0, mechanism.ground, pin + mechanism.arm * axis
        joints = [mechanism.pivot + frame * point for point in in_frame]
        if _has_a_zero(goal):
            joints[0] = complex(mechanism.crank)
        return [*(part for point in joints for part in (point.real, point.imag)), *encode_crank(goal, mechanism, angle)]


@inline
def _has_a_zero(goal: Goal) -> bool:
    return goal.timing in (TIMED_FROM_GROUND, TIMED_FROM_X_AXIS)


@entry
def _score(
    goals: Table[Goal], sources: Table[Source], population: Genes, batches: Table[Batch], scores: Scores
) -> None:
    """The whole pose turns with the crank, and the coupler then turns about the pin by the angle alpha that restores
    the rocker's length:  E cos alpha + F sin alpha + G = 0.  Of its two roots, the one of the pose's assembly mode is
    taken."""
    goal, batch = goals[0], batches[0]
    for start in range(0, len(population), LANES):
        members = members_from(start, len(population))
        load_genes(sources, population, members, batch)
        pivot, anchor, pin = point_gene(batch, PIVOT), point_gene(batch, ANCHOR), point_gene(batch, PIN)
        ground, frame = anchor - pivot, units(anchor - pivot)
        if _has_a_zero(goal):
            pin = pivot + (frame if goal.timing == TIMED_FROM_GROUND else points(1.0, 0.0)) * gene(batch, PIN)
        crank, coupler, arm = pin - pivot, point_gene(batch, ROCKER_PIN) - pin, point_gene(batch, TRACER) - pin
        rocker, mode = pin + coupler - anchor, signs_of(cross(anchor - pin, coupler))
        mechanisms = Mechanisms(
            family=FOUR_BAR,
            pivot=pivot,
            frame=frame,
            ground=lengths(ground),
            crank=lengths(crank),
            coupler=lengths(coupler),
            rocker=lengths(rocker),
            offset=reals(0.0),
            arm=arm * conjugate(units(coupler)),
            mode=mode,
        )
        set_crank(goal, batch, SENSE, frame, phases(crank * conjugate(ground)), True)

        error, least, from_the_pose = reals(0.0), reals(0.0), frame * conjugate(units(crank))
        for target in range(goal.target_count):
            turn = from_the_pose * load(batch.cranks[target].direction)
            reach, turned = crank * turn - ground, coupler * turn
            e, f = dot(turned, reach), cross(turned, reach)
            g = (dot(reach, reach) + (dot(coupler, coupler) - dot(rocker, rocker))) * 0.5
            discriminant = e * e + f * f - g * g
            alpha = points(e, f) * points(-g, -mode * sqrt(abs(discriminant))) * (1.0 / (e * e + f * f + TINY))
            miss = (arm * alpha + crank) * turn + pivot - goal.targets[target].point
            error, least = error + dot(miss, miss), minimum(discriminant, least)
        error = where(least < 0.0, CANNOT_ASSEMBLE, error)
        check_constraints(goal, mechanisms, batch, COARSE_STEP)
        write_scores(goal, mechanisms, batch, error, error, members, scores)
