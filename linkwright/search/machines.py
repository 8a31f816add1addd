"""Writes a problem's input, struts, masses and loads into a goal and its chains."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from linkwright.linkages import Slide
from linkwright.linkages.coordinates import Coordinate, coordinate_named
from linkwright.linkages.rigs import Rig
from linkwright.models.mechanisms import SLIDING_OUTPUT, OwnLinkage
from linkwright.models.problem import Problem
from linkwright.search.kernels import goal as kernel
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import HAND, LENGTH, TRAVEL, TURN, ZERO, Chain, Goal
from linkwright.search.layout import Layout
from linkwright.search.scaling import Scaling

EVERY_SPAN = -1


def load_edges(problem: Problem) -> list[int]:
    """The places of the first and the last target, and of those at which a load comes or goes."""
    edges = (target - 1 for load in problem.loads or () for target in load.targets or ())
    return sorted({0, len(problem.targets) - 1, *edges})


def output_slides(problem: Problem) -> bool:
    own = problem.mechanism
    return (
        any(slide.joint == own.output for slide in own.slides)
        if isinstance(own, OwnLinkage)
        else SLIDING_OUTPUT in problem.mechanisms
    )


def set_duty(goal: Goal, problem: Problem, scaling: Scaling, targets: NDArray[np.void], columns: Iterator[int]) -> None:
    """The targets must have their columns. Each force that is to be chosen takes another."""
    size, newtons, gravity, pace = scaling.size, scaling.newtons, problem.weight, problem.pace * scaling.size
    for number, strut in enumerate((problem.struts or {}).values()):
        (low, high), stiffness = strut.forces, (strut.progression - 1) * size / strut.stroke
        lengths, column = (
            (strut.closed / size, (strut.closed + strut.stroke) / size),
            next(columns) if low < high else ZERO,
        )
        array(goal.struts)[number] = *lengths, low / newtons, (high - low) / newtons, column, stiffness
    if problem.timing and problem.timing.input_values:
        targets["strut_length"] = [(length or 0) / size for length in problem.timing.input_values]
    spans = _set_spans(goal, problem, targets)
    rows = [
        (it.at, it.kg * gravity, 0.0, it.kg * pace, it.inertia * pace / size**2, EVERY_SPAN)
        for it in problem.masses or ()
    ]
    for load in problem.loads or ():
        first, last = (target - 1 for target in load.targets or (1, len(targets) + 1))
        bits = sum((first <= it < last if first < last else not last <= it < first) << n for n, it in enumerate(spans))
        rows.append((load.at or (0, 0), complex(*load.force or ()), (load.torque or 0) / size, 0, 0, bits))
    for number, (at, *figures, bits) in enumerate(rows):
        array(goal.loads)[number] = scaling.point(complex(*at)), *(each / newtons for each in figures), bits
    goal.strut_count, goal.load_count, density = (
        len(problem.struts or ()),
        len(rows),
        (problem.link_density or 0) * size,
    )
    goal.rod_weight, goal.rod_mass = density * gravity / newtons, density * pace / newtons
    if problem.load:
        goal.tracer_force = complex(*problem.load.force or ()) / newtons
        goal.output_load = (problem.load.output or 0) / newtons / (1 if output_slides(problem) else size)


def _set_spans(goal: Goal, problem: Problem, targets: NDArray[np.void]) -> list[int]:
    """Returns the target at which each begins."""
    edges, stroke = load_edges(problem), goal.loop_share if problem.whole_turn else 1.0
    if problem.whole_turn and not any(load.targets for load in problem.loads or ()):
        edges = edges[:1]
    stops = [(targets["column"][edge], targets["angle"][edge], stroke * targets["share"][edge]) for edge in edges]
    stops += [(stops[0][0], stops[0][1] + math.tau, 1.0)] * problem.whole_turn
    for number, (first, last) in enumerate(pairwise(stops)):
        array(goal.spans)[number] = first[0], last[0], first[1], last[1], last[2] - first[2]
    goal.span_count = len(stops) - 1
    return edges[: goal.span_count]


def set_coordinates(record: Chain, problem: Problem, layout: Layout) -> None:
    chain, rig = layout.chain, Rig(problem, layout.chain)

    def numbered(coordinate: Coordinate) -> tuple[int, int, int, int]:
        first, second = coordinate.parts
        if coordinate.turns:
            return TURN, layout.links.index(first), layout.links.index(second), 0
        if coordinate.kind == "length":
            link = layout.links.index(rig.mounts.get(second) or chain.holder(second))
            return LENGTH, layout.joints.index(first), layout.joints.index(second), link
        if coordinate.kind == "travel":
            return (
                TRAVEL,
                layout.joints.index(first),
                [dyad.slide for dyad in chain.dyads].index(Slide(first, second)),
                0,
            )
        return HAND, layout.joints.index(first), 0, 0

    _fill(record.input, numbered(rig.input))
    if chain.output:
        _fill(record.output, numbered(coordinate_named(chain.output, chain, {}, {}, "output")))
    for number, name in enumerate(rig.ends):
        _fill(record.struts[number], numbered(coordinate_named(name, chain, rig.mounts, rig.ends, "struts")))
    for number, each in enumerate([*(problem.masses or ()), *(problem.loads or ())]):
        is_on_a_link = (name := chain.link_named(each.link)) in chain.links
        record.loaded_links[number] = layout.links.index(name if is_on_a_link else chain.holder(name))
        record.loaded_joints[number] = -1 if is_on_a_link else layout.joints.index(name)


def _fill(record: kernel.Coordinate, numbers: tuple[int, int, int, int]) -> None:
    record.kind, record.first, record.second, record.link = numbers
