"""How far a linkage is within each of its problem's limits.

A constraint that bounds one of a design's `QUANTITIES` needs nothing here. Any other is only met or broken, until it
has a line in `FIGURES` or a case in `_margins`.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from linkwright.linkages.bodies import Body, Patch, outlined
from linkwright.linkages.obstacles import bodies_of, path_on
from linkwright.models.base import closed
from linkwright.models.constraints import RULES, Box, Obstacle
from linkwright.verification.constraints import coupler_turn, detour
from linkwright.verification.trial import Trial


class Margin(NamedTuple):
    label: str
    unit: str
    """A constraint's `Unit`, or "miss" for that of the targets."""
    value: float
    low: float = -math.inf
    high: float = math.inf


FIGURES: dict[str, Callable[[Trial], float]] = {
    "min_transmission_angle_deg": lambda trial: math.degrees(trial.transmission),
    "max_length": lambda trial: trial.quantity("size"),
    "max_length_ratio": lambda trial: trial.quantity("size") / trial.linkage.shortest_link,
    "max_relative_length": lambda trial: (
        trial.quantity("size") / abs((trial.linkage.output_pivot or 0) - trial.linkage.pivot)
    ),
    "max_detour": detour,
    "crank_sweep_deg": lambda trial: math.degrees(abs(trial.sweep)),
    "coupler_turn_deg": lambda trial: math.degrees(coupler_turn(trial)),
}
"""What a constraint bounds: from below if its name starts with `min_`, from both sides if it is a range."""


def margins_of(trial: Trial) -> dict[str, list[Margin]]:
    """By the name of each constraint in force, and under `tolerances` for the target with the least to spare."""
    found = {}
    if trial.problem.tolerances and min(tolerances := trial.problem.tolerance_list) < math.inf:
        misses = trial.measure.misses
        tightest = int(np.argmax(misses - tolerances))
        label = "Miss" if trial.problem.task in ("line", "stroke") else f"Miss at target {tightest + 1}, the tightest"
        found["tolerances"] = [Margin(label, "miss", misses[tightest], high=tolerances[tightest])]
    in_force = (name for name in RULES if getattr(trial.constraints, name) not in (None, False, "either", [], {}))
    return found | {name: list(_margins(trial, name)) if trial.assembles else [] for name in in_force}


def _margins(trial: Trial, name: str) -> Iterator[Margin]:
    rule, limit, linkage, chain = RULES[name], getattr(trial.constraints, name), trial.linkage, trial.linkage.chain
    if rule.bounds or name in FIGURES:
        bounds = (limit, math.inf) if name.startswith("min_") else (-math.inf, limit)
        value = trial.quantity(rule.bounds) if rule.bounds else FIGURES[name](trial)
        yield Margin(rule.label, rule.unit, value, *(limit if isinstance(limit, tuple) else bounds))
    elif name == "lengths":
        names = {pair: length for length, pair in reversed(linkage.named_pairs.items())}
        for pair, bounds in limit.of(linkage.named_pairs).items():
            yield Margin(f"Length of {names[pair]}", "length", linkage.lengths[names[pair]], *bounds)
    elif name == "keep_out":
        bodies = bodies_of(linkage, trial.cycle_poses, trial.constraints.link_width or 0)
        for number, obstacle in enumerate(trial.constraints.obstacles, start=1):
            if (gap := _gap(trial, bodies, obstacle)) < math.inf:
                yield Margin(f"Distance from obstacle {number}", "length", gap, low=obstacle.clearance or 0)
    elif name == "envelope":
        yield _in_box("Joints' distance inside the envelope", limit, *map(trial.cycle_poses.path, chain.holders))
    else:
        for joint, place in linkage.joints.items():
            boxes = trial.constraints.boxes_of(joint, joint in chain.links["ground"], joint == chain.output_pivot)
            for box in (box for field, box in boxes.items() if field.partition(".")[0] == name):
                yield _in_box(f"Distance of {joint} inside its box", box, place)


def _gap(trial: Trial, bodies: list[Body], obstacle: Obstacle) -> float:
    """The least over the motion. Two shapes are nearest at a corner of one of them, so the corners' paths tell."""
    import shapely

    wall, groups = outlined(obstacle.outline), dict[tuple[str, float], list[Patch]]()
    for body in (body for body in bodies if {*obstacle.admits}.isdisjoint(body.ends)):
        for patch in body.patches:
            groups.setdefault((body.link, patch.radius), []).append(patch)

    def passing(points: Iterable[complex], link: str, shape: Any, seen_from: str) -> float:
        paths = path_on(trial.linkage, trial.cycle_poses, link, np.array([*points])[:, None], seen_from)
        return float(shape.distance(shapely.multilinestrings(shapely.linestrings(paths.real, paths.imag))))

    gap = math.inf
    for (link, radius), patches in groups.items():
        ours = passing({point for patch in patches for point in patch.points}, link, wall.core, "ground")
        theirs = passing(wall.points, "ground", shapely.GeometryCollection([patch.core for patch in patches]), link)
        gap = min(gap, ours - radius, theirs - radius)
    return gap


def _in_box(label: str, box: Box, *places: object) -> Margin:
    points, (left, right), (bottom, top) = np.array(places, complex), closed(box.x), closed(box.y)
    gaps = points.real - left, right - points.real, points.imag - bottom, top - points.imag
    return Margin(label, "length", float(np.min(gaps)), low=0)
