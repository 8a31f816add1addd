"""The free coupler of Buśkiewicz 2015."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from linkwright.models.problem import Problem
from linkwright.search.kernels.jit import entry, inline
from linkwright.search.kernels.plane import cross, direction, dot, length, phase, scaled, unit
from linkwright.search.papers.base import Genes, Scores
from linkwright.search.papers.formulations.base import TURN, Formulation, Range, length_range, longest_link, write_score
from linkwright.search.papers.formulations.dyads import Points, fit_circle, fit_envelope, fit_guide
from linkwright.search.papers.four_link import layout as at
from linkwright.search.papers.four_link.kinematics import coupler_axis, point_at
from linkwright.search.papers.four_link.layout import Bench, Goal, Row

ARM, FAR_ARM, SPREAD, AMPLITUDE, RATE, PHASE, MEAN, FAMILY = range(8)
LINE_POINTS, LEAST_POINTS = 10, 4
HALF_TURNS = (-math.pi, math.pi)
REJECTED = 1e3  # added to the objective


class FreeCoupler(Formulation):
    """The tracer follows the targets exactly while the coupler's angle follows a sine along them. Two arms and the
    angle between them place the coupler's joints, and dyads are fitted to those joints' paths. The objective is the
    dyads' error, which a design reports as `dyad_error`. With `any`, a further gene chooses the family."""

    source = "Buśkiewicz 2015"

    def objection(self, problem: Problem) -> str | None:
        if problem.timing:
            return "the crank angles follow from its fit, so it cannot take prescribed timing"
        if problem.points and len(problem.points) < LEAST_POINTS:
            return f"it needs at least {LEAST_POINTS} points to fit its circles"
        return None

    def ranges(self, goals: Sequence[Goal]) -> list[Range]:
        goal, families = goals[0], [each.specs[0]["family"] for each in goals]
        spec, arm = goal.specs[0], length_range(goal, at.ARM)
        # Where the turn is prescribed, it takes the amplitude's place, and the amplitude follows from it.
        amplitude = (spec["low"][at.TURN], spec["high"][at.TURN]) if spec["bounds_turn"] else HALF_TURNS
        family = (min(families), math.nextafter(max(families) + 1, 0)) if len(goals) > 1 else (families[0],) * 2
        return [arm, (0, max(longest_link(goal), arm[1])), TURN, amplitude, *[HALF_TURNS] * 3, family]

    def family(self, genes: Row) -> int:
        return int(genes[FAMILY])

    def score(self, goal: Goal, bench: Bench, genes: Genes, scores: Scores) -> None:
        count = LINE_POINTS if goal.specs[0]["task"] == at.LINE else len(goal.targets)
        _score(goal, bench, genes, scores, np.empty((3, count), complex))

    def encode(self, goal: Goal, row: Row) -> list[float]:
        """The sine that comes nearest to the coupler's angles: for each rate, its other three parameters are linear."""
        spec, family = goal.specs[0], int(row[at.FAMILY])
        line = spec["task"] == at.LINE
        angles = np.linspace(row[at.FIRST], row[at.LAST], LINE_POINTS) if line else row[at.ANGLES : -at.NOTES]
        shape = row[at.GROUND], row[at.COUPLER], row[at.ROCKER], row[at.MODE]
        axes = np.array([coupler_axis(family, cmath.rect(row[at.CRANK], angle), *shape) for angle in angles])
        to_pin = -complex(row[at.ARM_ALONG], row[at.ARM_ACROSS])
        to_far = 1 if family == at.SLOTTED_LINK else to_pin + row[at.COUPLER]
        headings = np.unwrap(np.angle(axes)) + cmath.phase(to_pin) + row[at.FRAME]
        shares, fits = np.linspace(0, 1, len(angles)), []
        for rate in np.linspace(0.05, math.pi, 64):
            basis = np.column_stack([np.sin(rate * shares), np.cos(rate * shares), np.ones_like(shares)])
            sine, cosine, mean = np.linalg.lstsq(basis, headings)[0]
            amplitude, start = cmath.polar(complex(sine, cosine))
            misfit = np.abs(basis @ [sine, cosine, mean] - headings).max()
            fits.append((amplitude > math.pi, misfit, amplitude, rate, start, mean))
        amplitude, rate, start, mean = min(fits)[2:]
        if spec["bounds_turn"]:
            amplitude = headings[-1] - headings[0]
        if spec["task"] == at.MOTION:
            mean = cmath.phase((np.exp(1j * headings) / goal.targets["heading"]).sum())
        spread = (cmath.phase(to_far) - cmath.phase(to_pin)) % math.tau
        return [abs(to_pin), abs(to_far), spread, amplitude, rate, start, math.remainder(mean, math.tau), family]


@inline
def _move_coupler(goal: Goal, genes: Row, pins: Points, far: Points, tracers: Points) -> None:
    """The places of the crank pin and of the far pin. For a slotted link, the slot's directions stand for the
    second."""
    spec, count, amplitude = goal.specs[0], len(pins), genes[AMPLITUDE]
    if spec.bounds_turn:
        amplitude /= direction(genes[RATE] + genes[PHASE]).imag - direction(genes[PHASE]).imag
    spread, start, end = direction(genes[SPREAD]), goal.targets[0].point, goal.targets[-1].point
    for index in range(count):
        share = index / (count - 1)
        tracers[index] = start + scaled(share, end - start) if spec.task == at.LINE else goal.targets[index].point
        if spec.task == at.MOTION:
            heading = direction(genes[MEAN]) * goal.targets[index].heading
        else:
            heading = direction(amplitude * direction(genes[RATE] * share + genes[PHASE]).imag + genes[MEAN])
        pins[index], far[index] = tracers[index] + scaled(genes[ARM], heading), heading * spread
        if spec.family != at.SLOTTED_LINK:
            far[index] = tracers[index] + scaled(genes[FAR_ARM], far[index])


@inline
def _side(family: int, pin: complex, far: complex, anchor: complex, frame: complex) -> float:
    """The assembly mode in one pose."""
    if family == at.FOUR_BAR:
        return math.copysign(1.0, cross(anchor - pin, far - pin))
    return math.copysign(1.0, dot(frame, far - pin) if family == at.CRANK_SLIDER else dot(far, anchor - pin))


@entry
def _score(goal: Goal, bench: Bench, population: Genes, scores: Scores, paths: Points) -> None:
    spec, row, pins, far, tracers = goal.specs[0], bench.trial, paths[0], paths[1], paths[2]
    for index in range(len(population)):
        if int(population[index, FAMILY]) != spec.family:
            continue
        _move_coupler(goal, population[index], pins, far, tracers)
        pivot, crank, crank_error = fit_circle(pins, spec.crank_box, spec.has_crank_box)
        axis, coupler = unit(far[0] - pins[0]), length(far[0] - pins[0])
        if spec.family == at.CRANK_SLIDER:
            frame, third, error = fit_guide(far, pivot)
            anchor = pivot
        else:
            if spec.family == at.FOUR_BAR:
                anchor, third, error = fit_circle(far, spec.output_box, spec.has_output_box)
            else:
                anchor, third, error = fit_envelope(pins, far, spec.output_box, spec.has_output_box)
                axis, coupler = far[0], 0.0
            frame = unit(anchor - pivot)
        arm = (tracers[0] - pins[0]) * axis.conjugate()
        row[at.PIVOT_X], row[at.PIVOT_Y], row[at.FRAME] = pivot.real, pivot.imag, phase(frame)
        row[at.GROUND], row[at.CRANK], row[at.COUPLER], row[at.ROCKER] = length(anchor - pivot), crank, coupler, third
        row[at.ARM_ALONG], row[at.ARM_ACROSS], row[at.DYAD_ERROR] = arm.real, arm.imag, crank_error + error
        row[at.FAMILY], row[at.MODE] = spec.family, _side(spec.family, pins[0], far[0], anchor, frame)

        row[at.FIRST] = angle = phase((pins[0] - pivot) * frame.conjugate())
        cost, flaw, forward, backward, lag = 0.0, 0.0, 0.0, 0.0, 0j
        for place in range(len(pins)):
            step = phase((pins[place] - pivot) * (pins[max(place - 1, 0)] - pivot).conjugate())
            angle, forward, backward = angle + step, forward + max(step, 0.0), backward + max(-step, 0.0)
            flaw += _side(spec.family, pins[place], far[place], anchor, frame) != row[at.MODE]
            miss = pivot + frame * point_at(row, angle, arm) - tracers[place]
            cost = max(cost, dot(miss, miss)) if spec.task == at.LINE else cost + dot(miss, miss)
            if spec.task != at.LINE:
                row[at.ANGLES + place] = angle
                turned = point_at(row, angle, 1 + 0j) - point_at(row, angle, 0j) if spec.task == at.MOTION else 0j
                lag += turned * goal.targets[place].heading.conjugate()
        row[at.ANGLES], row[at.ANGLES + len(goal.targets) - 1], row[at.LAST] = row[at.FIRST], angle, angle
        row[at.SENSE], row[at.LEVEL] = spec.sense or math.copysign(1.0, forward - backward), row[at.FRAME] + phase(lag)
        cost += 2 * spec.weight**2 * (len(pins) - length(lag))
        # A crank that turns back, or a change of the assembly mode, rejects a solution (section 5.3).
        objective = row[at.DYAD_ERROR] + (REJECTED if flaw or min(forward, backward) > 0 else 0.0)
        write_score(goal, bench, objective, cost, flaw + min(forward, backward), scores[index])
