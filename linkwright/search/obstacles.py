"""Writes obstacles and bodies into a goal as convex pieces, and lists for each chain what must keep out of which."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from linkwright.geometry import unit
from linkwright.linkages.bodies import SLOT_RADIUS
from linkwright.linkages.obstacles import convex_pieces, depths, gap_between
from linkwright.linkages.rigs import Rig
from linkwright.models.constraints import Obstacle, common_corners
from linkwright.models.problem import Problem
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import JOINTS, Chain, Goal
from linkwright.search.layout import Layout
from linkwright.search.scaling import Scaling

MARGIN = 5e-4
"""In sizes. It covers what a scan misses where a bar passes a corner."""


class _Body(NamedTuple):
    """The fields of the kernels' `Body`, in their order."""

    link: int
    start: int
    end: int
    obstacles: int
    outline: int = 0
    radius: float = 0.0


def set_outlines(goal: Goal, problem: Problem, scaling: Scaling) -> None:
    """There is no margin to an obstacle that a target or a fixed joint touches, nor for a body that touches it."""
    constraints, obstacles, near = problem.constraints, problem.constraints.obstacles, MARGIN * scaling.size
    boxes = (constraints.crank_pivot, constraints.output_pivot, *(constraints.joints or {}).values())
    fixed = [low for low, high in map(common_corners, boxes) if low == high]
    fixed += [] if problem.drives_output else problem.targets
    corners, pieces, outlines = list[tuple[complex, complex]](), list[tuple[int, int, complex, float]](), []

    def add(polygon: list[tuple[float, float]], clearance: float, touched: int) -> None:
        first = len(pieces)
        for piece in ([*map(scaling.point, piece)] for piece in convex_pieces(polygon)):
            centre = sum(piece) / len(piece)
            pieces.append((len(corners), len(corners) + len(piece), centre, max(abs(each - centre) for each in piece)))
            corners.extend((start, -1j * unit(end - start)) for start, end in pairwise([*piece, piece[0]]))
        outlines.append((first, len(pieces), clearance / scaling.size, touched))

    def is_touched(obstacle: Obstacle) -> bool:
        gaps = [-depth - (obstacle.clearance or 0) for depth in depths(obstacle.outline, fixed)]
        return any(abs(gap - radius) < near for gap in gaps for radius in (0, (constraints.link_width or 0) / 2))

    touched = sum(is_touched(each) << number for number, each in enumerate(obstacles))
    for each in obstacles:
        add(each.outline, each.clearance or 0, touched)
    for body in problem.bodies or ():
        add(body.outline, 0, sum((gap_between(body.outline, each, 0) < near) << n for n, each in enumerate(obstacles)))
    goal.obstacle_count, goal.obstacle_margin = len(obstacles), MARGIN
    for table, rows in ((goal.outlines, outlines), (goal.pieces, pieces), (goal.corners, corners)):
        array(table)[: len(rows)] = rows


def set_bodies(record: Chain, problem: Problem, scaling: Scaling, layout: Layout) -> None:
    """The verifier works out its own, so that each catches what the other leaves out."""
    chain, obstacles, width = layout.chain, problem.constraints.obstacles, problem.constraints.link_width or 0

    def kept_out_of(*names: str) -> int:
        return sum({*names}.isdisjoint(each.admits) << number for number, each in enumerate(obstacles))

    carried = [chain.link_named(body.link) for body in problem.bodies or ()]
    has_no_arm = chain.carrier and "tracer" not in chain.pin_holders and (not width or chain.carrier in carried)
    bodies = []
    for link, start, end in [*layout.bars, *_slot_bars(layout)]:
        ends = [layout.joints[point] for point in (start, end) if point < JOINTS]
        radius = width / scaling.size * (0.5 if end < JOINTS else SLOT_RADIUS)
        bodies.append(_Body(link, start, end, 0 if has_no_arm and "tracer" in ends else kept_out_of(*ends), 0, radius))
    record.stacked_count = len(bodies) if width else len(layout.bars)
    for number, joint in enumerate(layout.joints[: record.own_joints]):
        left = kept_out_of(joint)
        for bar in bodies:
            left &= ~bar.obstacles if number in (bar.start, bar.end) else left
        bodies += [_Body(0, number, number, left)] if left else []
    for name, (base, tip) in Rig(problem, chain).ends.items():
        bodies.append(_Body(0, layout.joints.index(base), layout.joints.index(tip), kept_out_of(name, base, tip)))
    for outline, name in enumerate(carried, start=len(obstacles)):
        origin = layout.joints.index(layout.origins[name])
        bodies.append(_Body(layout.links.index(name), origin, origin, kept_out_of(*chain.names_of(name)), outline))
    array(record.bodies)[: len(bodies)], record.body_count = bodies, len(bodies)


def _slot_bars(layout: Layout) -> Iterator[tuple[int, int, int]]:
    """From each end of a slot to every other point of its link."""
    slots = array(layout.records[0].slides)["link"][: layout.records[0].slot_count].tolist()
    for link in dict.fromkeys(slots):
        points = [layout.joints.index(joint) for joint in layout.chain.links[layout.links[link]]]
        points += [JOINTS + 2 * slot + side for slot, own in enumerate(slots) if own == link for side in (0, 1)]
        yield from ((link, start, end) for start, end in combinations(points, 2) if end >= JOINTS)
