"""The free coupler of Buśkiewicz 2015."""

import cmath
import math
from typing import Annotated

import numpy as np
from pydantic import Field

from linkwright.models.base import Number
from linkwright.models.problem import Problem
from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import cross, direction, dot, length, phase, scaled, unit
from linkwright.search.kernels.records import Table, array
from linkwright.search.papers.base import Genes, Row, Scores
from linkwright.search.papers.formulations.base import Formulation, angle_gene, length_gene, longest_link, write_score
from linkwright.search.papers.formulations.dyads import Points, fit_circle, fit_envelope, fit_guide
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR, LINE, MOTION, SLOTTED_LINK, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis, pin_at
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.four_link.violation import require
from linkwright.search.papers.genes import Gene

ARM, FAR_ARM, SPREAD, AMPLITUDE, RATE, PHASE, MEAN, FAMILY = range(8)  # the paper's l5, l6, β and v1 to v4
LINE_POINTS, LEAST_POINTS = 10, 4
REJECTED = 1e3  # added to the objective
UNUSED = Gene(None, "angle", 0.0, 0.0)


class FreeCoupler(Formulation):
    """The tracer follows the targets exactly while the coupler's angle follows a sine along them. Two arms and the
    angle between them place the coupler's joints, and dyads are fitted to those joints' paths. The objective is the
    dyads' error, which a design reports as `dyad_error`. With `any`, a further gene chooses the family."""

    source = "Buśkiewicz 2015"

    max_output_ratio: Annotated[Number, Field(gt=0)] | None = None
    """The most that the rocker or the offset may be, in crank lengths. The paper's table 1 has 5."""

    def objection(self, problem: Problem, polish: bool) -> str | None:
        if problem.timing:
            return "the crank angles follow from its fit, so it cannot take prescribed timing"
        if problem.points and len(problem.points) < LEAST_POINTS:
            return f"it needs at least {LEAST_POINTS} points to fit its circles"
        if polish and self.max_output_ratio:
            return "the polish would not keep to max_output_ratio, so turn one of them off"
        return None

    def genes(self, goals: Table[Goal]) -> list[Gene]:
        """The angles are drawn from one turn, and are then free to leave it (section 5.1)."""
        goal, arm = goals[0], length_gene(goals[0], "arm")
        far_arm = Gene("far_arm", "length", 0.0, max(longest_link(goal), arm.high))
        names = "spread", "amplitude", "rate", "phase", "mean"
        spread, amplitude, rate, start, mean = (angle_gene(name, is_bounded=False) for name in names)
        if goal.family == SLOTTED_LINK:  # the last family, and so the only one
            far_arm = UNUSED
        if goal.task == MOTION:  # the orientations take the sine's place
            amplitude = rate = start = UNUSED
        elif goal.bounds_turn:  # the turn is the gene, and the amplitude follows from it (equation 21)
            amplitude = Gene(None, "angle", goal.turn.low, goal.turn.high)
        family = Gene(None, "rounded", 0.0, math.nextafter(len(goals), 0) if len(goals) > 1 else 0.0)
        return [arm, far_arm, spread, amplitude, rate, start, mean, family]

    def score(self, goals: Table[Goal], genes: Genes, mechanisms: Table[Mechanism], scores: Scores) -> None:
        first = array(goals)[:1]
        paths = np.empty((4, LINE_POINTS if first["task"][0] == LINE else first["target_count"][0]), complex)
        _score(goals, genes, mechanisms, scores, self.max_output_ratio or math.inf, paths)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        goal, angles = goals[0], array(mechanism.angles)[: goals[0].target_count]
        if goal.task == LINE:
            angles = np.linspace(angles[0], angles[1], LINE_POINTS)
        axes = np.array([coupler_axis(mechanism, cmath.rect(mechanism.crank, angle)) for angle in angles])
        to_pin = -mechanism.arm
        to_far = 1 if mechanism.family == SLOTTED_LINK else to_pin + mechanism.coupler
        headings = np.unwrap(np.angle(axes)) + cmath.phase(to_pin) + mechanism.frame_angle
        amplitude, rate, start, mean = _nearest_sine(headings)
        if goal.bounds_turn:
            amplitude = headings[-1] - headings[0]
        if goal.task == MOTION:
            mean = cmath.phase((np.exp(1j * headings) / array(goal.targets)["heading"][: len(angles)]).sum())
        spread = (cmath.phase(to_far) - cmath.phase(to_pin)) % math.tau
        family = array(goals)["family"].tolist().index(mechanism.family)
        return [abs(to_pin), abs(to_far), spread, amplitude, rate, start % math.tau, mean % math.tau, family]


def _nearest_sine(headings: Row) -> tuple[float, float, float, float]:
    """The amplitude, rate, phase and mean that fit the angles best. For each rate, the other three are linear."""
    shares, fits = np.linspace(0, 1, len(headings)), []
    for rate in np.linspace(0.05, math.tau, 128):
        basis = np.column_stack([np.sin(rate * shares), np.cos(rate * shares), np.ones_like(shares)])
        sine, cosine, mean = np.linalg.lstsq(basis, headings)[0]
        amplitude, start = cmath.polar(complex(sine, cosine))
        misfit = np.abs(basis @ [sine, cosine, mean] - headings).max()
        fits.append((amplitude > math.tau, misfit, amplitude, rate, start, mean))
    return min(fits)[2:]


@inline
def _move_coupler(goal: Goal, genes: Row, pins: Points, far: Points, tracers: Points) -> None:
    """The places of the crank pin and of the far pin. For a slotted link, the slot's directions stand for the
    second."""
    count, amplitude = len(pins), genes[AMPLITUDE]
    if goal.bounds_turn:
        amplitude /= direction(genes[RATE] + genes[PHASE]).imag - direction(genes[PHASE]).imag
    spread, start, end = direction(genes[SPREAD]), goal.targets[0].point, goal.targets[1].point
    for index in range(count):
        share = index / (count - 1)
        tracers[index] = start + scaled(share, end - start) if goal.task == LINE else goal.targets[index].point
        if goal.task == MOTION:
            heading = direction(genes[MEAN]) * goal.targets[index].heading
        else:
            heading = direction(amplitude * direction(genes[RATE] * share + genes[PHASE]).imag + genes[MEAN])
        pins[index], far[index] = tracers[index] + scaled(genes[ARM], heading), heading * spread
        if goal.family != SLOTTED_LINK:
            far[index] = tracers[index] + scaled(genes[FAR_ARM], far[index])


@inline
def _free_axis(mechanism: Mechanism, pin: complex, far: complex) -> complex:
    """The free coupler's direction in one pose."""
    return far if mechanism.family == SLOTTED_LINK else scaled(1 / mechanism.coupler, far - pin)


@inline
def _mode(mechanism: Mechanism, frame: complex, pin: complex, axis: complex) -> float:
    """The assembly mode in one pose."""
    if mechanism.family == CRANK_SLIDER:
        return math.copysign(1.0, dot(frame, axis))
    gap = mechanism.pivot + scaled(mechanism.ground, frame) - pin
    return math.copysign(1.0, cross(gap, axis) if mechanism.family == FOUR_BAR else dot(gap, axis))


@inline
def _assemble(goal: Goal, pins: Points, far: Points, tracer: complex, mechanism: Mechanism) -> complex:
    """Fit the dyads to the joints' paths, and write the mechanism that they make. Returns its frame's direction."""
    pivot, mechanism.crank, crank_error = fit_circle(pins, goal.crank_pivot)
    mechanism.family, mechanism.pivot, mechanism.rocker, mechanism.offset = goal.family, pivot, 0.0, 0.0
    mechanism.coupler = 0.0 if goal.family == SLOTTED_LINK else length(far[0] - pins[0])
    if goal.family == CRANK_SLIDER:
        frame, mechanism.offset, error = fit_guide(far, pivot)
        anchor = pivot
    else:
        if goal.family == FOUR_BAR:
            anchor, mechanism.rocker, error = fit_circle(far, goal.output_pivot)
        else:
            anchor, mechanism.offset, error = fit_envelope(pins, far, goal.output_pivot)
        frame = unit(anchor - pivot)
    axis = _free_axis(mechanism, pins[0], far[0])
    mechanism.frame_angle, mechanism.ground = phase(frame), length(anchor - pivot)
    mechanism.arm, mechanism.dyad_error = (tracer - pins[0]) * axis.conjugate(), crank_error + error
    mechanism.mode = _mode(mechanism, frame, pins[0], axis)
    return frame


@inline
def _drive(goal: Goal, frame: complex, paths: Points, mechanism: Mechanism) -> tuple[float, float]:
    """Turn the assembled mechanism's crank to each of the free coupler's pins, and write its crank angles.

    Returns the cost of the tracer's misses, and the defect: how far the crank turns back, plus the changes of mode.
    """
    pins, far, tracers, axes, pivot = paths[0], paths[1], paths[2], paths[3], mechanism.pivot
    mechanism.angles[0] = angle = phase((pins[0] - pivot) * frame.conjugate())
    cost, changes, forward, backward, widest = 0.0, 0, 0.0, 0.0, 0.0
    for place in range(len(pins)):
        if place:
            step = phase((pins[place] - pivot) * (pins[place - 1] - pivot).conjugate())
            angle, forward, backward = angle + step, forward + max(step, 0.0), backward + max(-step, 0.0)
            mechanism.angles[min(place, goal.target_count - 1)] = angle
        pin, free_axis = pin_at(mechanism, angle), _free_axis(mechanism, pins[place], far[place])
        axes[place] = axis = frame * coupler_axis(mechanism, pin)
        miss = pivot + frame * pin + mechanism.arm * axis - tracers[place]
        cost = max(cost, dot(miss, miss)) if goal.task == LINE else cost + dot(miss, miss)
        changes += _mode(mechanism, frame, pins[place], free_axis) != mechanism.mode
        widest = max(widest, dot(axis - free_axis, axis - free_axis))
    mechanism.sense = goal.sense or math.copysign(1.0, forward - backward)
    mechanism.coupler_angle_error = 2 * math.asin(min(math.sqrt(widest) / 2, 1.0))  # section 5.6
    return cost, changes + min(forward, backward)


@inline
def _orientation_cost(goal: Goal, axes: Points) -> float:
    """The weighted squares of a motion's misses in orientation, about their circular mean."""
    offset, squares = 0j, 0.0
    for target in range(goal.target_count):
        offset += axes[target] * goal.targets[target].heading.conjugate()
    for target in range(goal.target_count):
        squares += phase(axes[target] * (offset * goal.targets[target].heading).conjugate()) ** 2
    return goal.orientation_weight**2 * squares


@entry
def _score(
    goals: Table[Goal], population: Genes, mechanisms: Table[Mechanism], scores: Scores, ratio: float, paths: Points
) -> None:
    mechanism, pins, far, tracers, axes = mechanisms[0], paths[0], paths[1], paths[2], paths[3]
    for index in range(len(population)):
        goal = goals[int(population[index, FAMILY])]
        _move_coupler(goal, population[index], pins, far, tracers)
        frame = _assemble(goal, pins, far, tracers[0], mechanism)
        cost, defect = _drive(goal, frame, paths, mechanism)
        if goal.task == MOTION:
            cost += _orientation_cost(goal, axes)
        check_constraints(goal, mechanism, COARSE_STEP)
        require(mechanism.violation, mechanism.rocker + abs(mechanism.offset) - ratio * mechanism.crank)
        # A crank that turns back, or a change of the assembly mode, rejects a solution (section 5.3).
        mechanism.violation.total += defect
        write_score(mechanism.dyad_error + (REJECTED if defect else 0.0), cost, mechanism.violation, scores[index])
