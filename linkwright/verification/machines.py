"""Refuses struts, masses and loads that a chain cannot take, and a machine that cannot work on its face."""

import cmath
import math
from collections.abc import Callable

from linkwright.linkages import Chain
from linkwright.linkages.machines import check_links
from linkwright.linkages.rigs import Rig
from linkwright.models.base import input_error
from linkwright.models.constraints import common_corners
from linkwright.models.problem import Problem
from linkwright.tasks.runs import plainly


def check_rig(problem: Problem, chain: Chain) -> Rig:
    rig = Rig(problem, chain)
    check_links("masses", problem.masses or (), [*chain.links, *chain.aliases])
    check_links("loads", problem.loads or (), [*chain.links, *chain.aliases, *chain.holders])
    for index, load in enumerate(problem.loads or ()):
        if (is_on_a_joint := chain.link_named(load.link) not in chain.links) and (load.at or load.torque):
            raise input_error(f"loads[{index}]", f"is on the joint {load.link!r}, so it takes a force and nothing else")
        if load.force and not (load.at or is_on_a_joint):
            raise input_error(f"loads[{index}].at", "is required, to say where the force acts", "required")
    if problem.load and problem.load.force and not chain.carrier:
        raise input_error("load.force", "acts on the tracer, and there is none. Load the output, or use loads")
    if problem.load and problem.load.output and not chain.output:
        raise input_error("load.output", "this linkage names no output. Name one, or put a force on the tracer")
    if problem.speed_rpm and not rig.input.turns:
        raise input_error("speed_rpm", f"is for an input that turns, and {problem.input!r} does not", "no_meaning")
    for name, ends in rig.ends.items():
        first, second = ({rig.mounts[end]} if end in rig.mounts else {*chain.holders[end]} for end in ends)
        for link in first & second:
            raise input_error(f"struts.{name}.between", f"are both on {link!r}, so the strut could never move")
    if rig.input.kind == "hand" and rig.input.parts[1] == "ground":
        raise input_error("input", f"{problem.input!r} stands on the ground, so no hand can push it along")
    return rig


def check_prospects(problem: Problem, rig: Rig) -> None:
    chain = rig.chain
    if problem.whole_turn and rig.input.kind in ("length", "travel"):
        raise input_error(
            "input", f"{problem.input!r} moves one way, so it cannot drive the crank through a whole turn"
        )

    def corners(joint: str) -> tuple[complex, complex]:
        boxes = problem.constraints.boxes_of(joint, joint in chain.links["ground"], joint == chain.output_pivot)
        return common_corners(*boxes.values())

    for name, strut in (problem.struts or {}).items():
        (low, high), (other_low, other_high) = map(corners, rig.ends[name])
        gaps = (low - other_high, other_low - high)
        nearest = math.hypot(max(0, *(gap.real for gap in gaps)), max(0, *(gap.imag for gap in gaps)))
        furthest = math.hypot(min(gap.real for gap in gaps), min(gap.imag for gap in gaps))
        if nearest > strut.closed + strut.stroke or furthest < strut.closed:
            apart = f"are {nearest:.4g} to {furthest:.4g} apart" if furthest < math.inf else f"are {nearest:.4g} apart"
            length = f"it is {strut.closed:g} to {strut.closed + strut.stroke:g} long"
            raise input_error(f"struts.{name}", f"cannot span the boxes of its ends: they {apart}, and {length}")
    most, driving = problem.constraints.max_input_force, problem.input_strut
    if most and driving and (needed := _least_work(problem, chain, corners) / driving.stroke) > most:
        message = f"the work on the load takes at least {plainly(needed)} N over a stroke of {driving.stroke:g}"
        raise input_error("constraints.max_input_force", f"{message}. Allow more force, or a longer stroke")


def _least_work(problem: Problem, chain: Chain, corners: Callable[[str], tuple[complex, complex]]) -> float:
    """In size, from the first target to the last. It is zero unless the targets say how all that is loaded moves."""
    first, last, link = problem.targets[0], problem.targets[-1], None
    pivot, other = corners(chain.output_pivot) if chain.output_pivot else (0j, 1j)
    if problem.output_turns and pivot == other:
        link, turn, first, last = chain.output, math.radians((last - first).real), pivot, pivot
    elif angles := problem.orientations_deg:
        link, turn = chain.carrier, math.radians(angles[-1] - angles[0])
    weights = [(it.link, it.at, it.kg * problem.weight, 0.0) for it in problem.masses or ()]
    loads = [(it.link, it.at or (0, 0), complex(*it.force or ()), it.torque or 0) for it in problem.loads or ()]
    is_known = all(chain.link_named(own) == link for own, *_ in weights + loads) and not problem.link_density
    is_known &= not any(any(strut.forces) for strut in (problem.struts or {}).values())
    if not is_known or any(load.targets for load in problem.loads or ()):
        return 0.0
    work = 0.0
    if load := problem.load:
        change = problem.targets[-1] - problem.targets[0]
        if bool(load.output) != problem.drives_output:
            return 0.0
        change *= math.radians(1) if problem.output_turns else 1
        work = (complex(*load.force or (load.output or 0, 0)).conjugate() * change).real
    for _, at, force, torque in weights + loads:
        way = last + cmath.rect(1, turn) * (complex(*at) - first) - complex(*at)
        work += (force.conjugate() * way).real + torque * turn
    return abs(work)
