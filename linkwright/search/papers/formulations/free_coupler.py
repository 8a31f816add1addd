"""The free coupler of Buśkiewicz 2015."""

import cmath
import math
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from linkwright.models.base import Number
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.jit import entry, inline
from linkwright.search.kernels.compiler.lanes import (
    LANES,
    Points,
    Reals,
    accumulate,
    conjugate,
    cross,
    dot,
    load,
    maximum,
    minimum,
    points,
    reals,
    sqrt,
    store,
    where,
)
from linkwright.search.kernels.compiler.records import Table, array
from linkwright.search.kernels.plane import directions, scaled
from linkwright.search.papers.base import Genes, Row, Scores
from linkwright.search.papers.formulations.base import Formulation, angle_gene, length_gene, longest_link
from linkwright.search.papers.formulations.dyads import Path, fit_circle, fit_envelope, fit_guide
from linkwright.search.papers.formulations.scoring import (
    Members,
    gene,
    load_genes,
    write_scores,
)
from linkwright.search.papers.four_link.batch import Batch, Mechanisms
from linkwright.search.papers.four_link.constraints import check_constraints
from linkwright.search.papers.four_link.goal import CRANK_SLIDER, FOUR_BAR, LINE, MOTION, SLOTTED_LINK, Goal
from linkwright.search.papers.four_link.kinematics import coupler_axis, coupler_axis_at
from linkwright.search.papers.four_link.mechanism import Mechanism
from linkwright.search.papers.four_link.swept import COARSE_STEP
from linkwright.search.papers.four_link.violation import require
from linkwright.search.papers.genes import Gene, Source
from linkwright.search.papers.vectors import lengths, phases, signs_of, units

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

    def score(
        self, goals: Table[Goal], sources: Table[Source], genes: Genes, batches: Table[Batch], scores: Scores
    ) -> None:
        _score(goals, sources, genes, batches, scores, self.max_output_ratio or math.inf)

    def encode(self, goals: Table[Goal], mechanism: Mechanism) -> list[float]:
        goal, angles = goals[0], array(mechanism.angles)[: goals[0].target_count]
        if goal.task == LINE:
            angles = np.linspace(angles[0], angles[1], LINE_POINTS)
        axes = np.array([coupler_axis_at(mechanism, angle) for angle in angles])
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


class Paths(NamedTuple):
    """The free coupler's poses: the places of its crank pin, its far pin and its tracer. For a slotted link, the slot's
    directions stand for the far pin. `axes` are the directions of the assembled mechanism's coupler."""

    pins: Path
    far: Path
    tracers: Path
    axes: Path


@inline
def _paths(goal: Goal, batch: Batch) -> Paths:
    count = LINE_POINTS if goal.task == LINE else goal.target_count
    room: Any = batch.paths  # a `Table` declares no slices
    return Paths(room[:count], room[count : 2 * count], room[2 * count : 3 * count], room[3 * count : 4 * count])


@inline
def _move_coupler(goal: Goal, batch: Batch, paths: Paths) -> None:
    """The sine's argument grows by equal steps, so one rotation takes its unit vector from each pose to the next."""
    count, amplitude, rate, mean = len(paths.pins), gene(batch, AMPLITUDE), gene(batch, RATE), gene(batch, MEAN)
    wave, rotation = directions(gene(batch, PHASE)), directions(rate * (1 / (count - 1)))
    if goal.bounds_turn:
        amplitude = amplitude / (directions(rate + gene(batch, PHASE)).imag - wave.imag)
    spread, start, end = directions(gene(batch, SPREAD)), goal.targets[0].point, goal.targets[1].point
    for index in range(count):
        tracer = start + scaled(index / (count - 1), end - start) if goal.task == LINE else goal.targets[index].point
        if goal.task == MOTION:
            heading = directions(mean) * goal.targets[index].heading
        else:
            heading, wave = directions(amplitude * wave.imag + mean), wave * rotation
        far = heading * spread
        store(paths.tracers[index], tracer)
        store(paths.pins[index], heading * gene(batch, ARM) + tracer)
        store(paths.far[index], far if goal.family == SLOTTED_LINK else far * gene(batch, FAR_ARM) + tracer)


@inline
def _free_axis(family: int, coupler: Reals, pin: Points, far: Points) -> Points:
    """The free coupler's direction in one pose."""
    return far if family == SLOTTED_LINK else (far - pin) * (1.0 / coupler)


@inline
def _mode(family: int, frame: Points, gap: Points, axis: Points) -> Reals:
    """The assembly mode in one pose, where `gap` runs from the crank pin to the output pivot."""
    if family == CRANK_SLIDER:
        return signs_of(dot(frame, axis))
    return signs_of(cross(gap, axis) if family == FOUR_BAR else dot(gap, axis))


@inline
def _assemble(goal: Goal, paths: Paths) -> tuple[Mechanisms, Reals]:
    """Fit the dyads to the joints' paths. Returns the mechanisms that they make, and their error."""
    family, pin, far = goal.family, load(paths.pins[0]), load(paths.far[0])
    pivot, crank, crank_error = fit_circle(paths.pins, goal.crank_pivot)
    rocker = offset = reals(0.0)
    if family == CRANK_SLIDER:
        frame, offset, error = fit_guide(paths.far, pivot)
        anchor = pivot
    else:
        if family == FOUR_BAR:
            anchor, rocker, error = fit_circle(paths.far, goal.output_pivot)
        else:
            anchor, offset, error = fit_envelope(paths.pins, paths.far, goal.output_pivot)
        frame = units(anchor - pivot)
    ground, coupler = lengths(anchor - pivot), reals(0.0) if family == SLOTTED_LINK else lengths(far - pin)
    axis = _free_axis(family, coupler, pin, far)
    arm, mode = (load(paths.tracers[0]) - pin) * conjugate(axis), _mode(family, frame, anchor - pin, axis)
    return Mechanisms(family, pivot, frame, ground, crank, coupler, rocker, offset, arm, mode), crank_error + error


@inline
def _turn_crank(goal: Goal, mechanisms: Mechanisms, paths: Paths, batch: Batch) -> Reals:
    """Write the crank's sense and its angle towards each of the free coupler's pins. Returns how far it turns back."""
    before = load(paths.pins[0]) - mechanisms.pivot
    angle, forward, backward = phases(before * conjugate(mechanisms.frame)), reals(0.0), reals(0.0)
    store(batch.cranks[0].angle, angle)
    for place in range(1, len(paths.pins)):
        spoke = load(paths.pins[place]) - mechanisms.pivot
        step, before = phases(spoke * conjugate(before)), spoke
        angle, forward, backward = angle + step, forward + maximum(step, 0.0), backward + maximum(-step, 0.0)
        store(batch.cranks[min(place, goal.target_count - 1)].angle, angle)
    store(batch.sense, reals(goal.sense) if goal.sense else signs_of(forward - backward))
    return minimum(forward, backward)


@inline
def _drive(goal: Goal, mechanisms: Mechanisms, paths: Paths) -> tuple[Reals, Reals, Reals]:
    """Turn the assembled mechanism's crank towards each of the free coupler's pins.

    Returns the cost of the tracer's misses, the changes of mode, and the widest gap between the two couplers' axes.
    """
    family, pivot, frame = mechanisms.family, mechanisms.pivot, mechanisms.frame
    cost = changes = widest = reals(0.0)
    for place in range(len(paths.pins)):
        free_pin = load(paths.pins[place])
        free_axis = _free_axis(family, mechanisms.coupler, free_pin, load(paths.far[place]))
        crank = units(free_pin - pivot) * mechanisms.crank
        axis = frame * coupler_axis(mechanisms, crank * conjugate(frame))
        store(paths.axes[place], axis)
        miss = pivot + crank + mechanisms.arm * axis - load(paths.tracers[place])
        cost = maximum(cost, dot(miss, miss)) if goal.task == LINE else cost + dot(miss, miss)
        mode = _mode(family, frame, pivot + frame * mechanisms.ground - free_pin, free_axis)
        changes += where(mode * mechanisms.mode < 0.0, 1.0, 0.0)
        widest = maximum(widest, dot(axis - free_axis, axis - free_axis))
    return cost, changes, sqrt(widest)


@inline
def _orientation_cost(goal: Goal, axes: Path) -> Reals:
    """The weighted squares of a motion's misses in orientation, about their circular mean."""
    offset, squares = points(0.0, 0.0), reals(0.0)
    for target in range(goal.target_count):
        offset += load(axes[target]) * goal.targets[target].heading.conjugate()
    for target in range(goal.target_count):
        miss = phases(load(axes[target]) * conjugate(offset * goal.targets[target].heading))
        squares += miss * miss
    return goal.orientation_weight**2 * squares


@inline
def _next_members(sources: Table[Source], population: Genes, family: int, start: int) -> tuple[Members, int]:
    """The next four individuals whose gene chooses a family, and how many there are."""
    source, members, found = sources[FAMILY], (start, start, start, start), 0
    for index in range(start, len(population)):
        if not source.is_free or int(population[index, source.column]) == family:
            members = (members[1], members[2], members[3], index) if found else (index, index, index, index)
            found += 1
            if found == LANES:
                break
    return members, found


@entry
def _score(
    goals: Table[Goal], sources: Table[Source], population: Genes, batches: Table[Batch], scores: Scores, ratio: float
) -> None:
    batch, paths = batches[0], _paths(goals[0], batches[0])
    for family in range(len(goals)):
        goal, (members, found) = goals[family], _next_members(sources, population, family, 0)
        while found:
            load_genes(sources, population, members, batch)
            _move_coupler(goal, batch, paths)
            mechanisms, error = _assemble(goal, paths)
            reversal = _turn_crank(goal, mechanisms, paths, batch)
            cost, changes, widest = _drive(goal, mechanisms, paths)
            if goal.task == MOTION:
                cost += _orientation_cost(goal, paths.axes)
            check_constraints(goal, mechanisms, batch, COARSE_STEP)
            require(batch.violation, mechanisms.rocker + abs(mechanisms.offset) - ratio * mechanisms.crank)
            # A crank that turns back, or a change of the assembly mode, rejects a solution (section 5.3).
            accumulate(batch.violation.total, reversal + changes)
            objective = error + where(reversal + changes > 0.0, REJECTED, 0.0)
            write_scores(goal, mechanisms, batch, objective, cost, members, scores)
            if len(scores) == 1:
                batch.mechanism.dyad_error = error[0]
                batch.mechanism.coupler_angle_error = 2 * math.asin(min(widest[0] / 2, 1.0))  # section 5.6
            members, found = _next_members(sources, population, family, members[3] + 1)
