"""The ways in which a past design can be laid onto a new problem, without a change to its proportions."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from linkwright.linkages import Linkage, linkage_of
from linkwright.linkages.documents import chain_of
from linkwright.linkages.rigs import Rig
from linkwright.matching.curves import Wanted, traced_by
from linkwright.matching.fitting import AS_GOOD, Fit, fits, onto_the_pivots
from linkwright.models.design import Design
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import Problem
from linkwright.tasks import TASKS

FIRST_ANGLES = 180
ASTRAY = 0.1  # how much of its distance from its box counts against a joint, as a miss would


@dataclass(frozen=True)
class Source:
    """A past design, and why it may suit the problem."""

    design: Design
    wanted: Wanted
    """The reading of the problem that it resembles."""
    closed: bool
    """Whether that is its curve over a whole turn, and not over its stroke."""
    as_a_part: bool = False
    solved: Problem | None = None
    """Its own problem, if that is what resembles this one."""


def is_asked_for(problem: Problem, design: Design) -> bool:
    """A linkage of the user's own is known by its links, whatever the design calls itself."""
    if problem.drives_output and problem.output_slides != bool(linkage_of(design).chain.output_slide):
        return False
    if isinstance(problem.mechanism, OwnLinkage):
        return chain_of(problem.mechanism).is_like(linkage_of(design).chain)
    return design.mechanism in problem.mechanisms


def placements(problem: Problem, source: Source) -> list[Fit]:
    """The cost of each is of the whole problem: all its misses, and how far the joints are from their boxes."""
    design = source.design
    named = design.model_copy(update={"mechanism": "custom"}) if "custom" in problem.mechanisms else design
    linkage = _reused(problem, linkage_of(named).cranked)
    found = [*_as_it_was(problem, source.solved, linkage, design.crank_angles_deg)] if source.solved else []
    with np.errstate(all="ignore"):
        if problem.drives_output:
            linkage, scale = _to_the_travel(problem, linkage, design) if problem.output_slides else (linkage, 1.0)
            found += [onto_the_pivots(problem, linkage, scale, mirrored) for mirrored in (False, True)]
        elif traced := traced_by(design, linkage, source.closed):
            found += fits(problem, source.wanted, traced, source.as_a_part)
        found = [replace(fit, cost=_cost(problem, fit)) for fit in found]
    return [fit for fit in found if math.isfinite(fit.cost)]


def _as_it_was(problem: Problem, solved: Problem, linkage: Linkage, angles_deg: list[float]) -> Iterator[Fit]:
    """At its own crank angles, and moved as its targets would have to be to become the new ones."""
    old, new = np.array(solved.targets), np.array(problem.targets)
    if not len(old) == len(new) == len(angles_deg):
        return
    if (old == new).all():
        yield Fit(linkage, angles_deg, 0, 1, False, is_as_it_was=True)
    if problem.drives_output:
        return
    ways = {}
    for mirrored in (False, True):
        own, wanted = old - old.mean(), (new - new.mean()).conj() if mirrored else new - new.mean()
        factor = complex(np.vdot(own, wanted) / np.vdot(own, own))
        ways[mirrored, factor] = np.linalg.norm(factor * own - wanted) / problem.spread + 1e-9
    for (mirrored, factor), gap in ways.items():
        if factor and gap <= AS_GOOD * min(ways.values()):
            moved = linkage.transformed(shift=-complex(old.mean())).transformed(factor, complex(new.mean()), mirrored)
            angles = (np.array(angles_deg) + math.degrees(cmath.phase(factor))) * (-1 if mirrored else 1)
            angles -= 360 * (angles[0] // 360)
            yield Fit(moved, angles.tolist(), 0, abs(factor), mirrored, is_as_it_was=True)


def _to_the_travel(problem: Problem, linkage: Linkage, design: Design) -> tuple[Linkage, float]:
    """The scale at which some stretch of its output is nearest to the targets, and its guide pointed to suit."""
    travels, timing = np.real(problem.targets), problem.crank_timing
    if not timing or problem.task == "stroke":
        return linkage, problem.spread / np.ptp(linkage.outputs_at(np.radians(design.crank_angles_deg)))
    turn = np.linspace(0, math.tau, 2 * FIRST_ANGLES, endpoint=False)
    outputs = np.where((poses := linkage.poses(turn)).closes(), linkage.outputs(poses), math.nan)
    given, travels = np.radians(list(timing.given.values())), travels - travels.mean()
    stretches = np.interp(np.add.outer(turn[::2], [given, -given]), turn, outputs, period=math.tau).reshape(
        -1, len(given)
    )
    stretches -= stretches.mean(axis=1, keepdims=True)
    scales = np.nan_to_num(stretches @ travels / (stretches**2).sum(axis=1))
    scale = float(scales[np.nan_to_num(scales * (stretches @ travels)).argmax()]) or 1.0
    guides = zip(linkage.chain.slides, linkage.slide_angles_deg, strict=True)
    angles = tuple(angle + 180 * (scale < 0 and slide == linkage.chain.output_slide) for slide, angle in guides)
    return replace(linkage, slide_angles_deg=angles), abs(scale)


def _cost(problem: Problem, fit: Fit) -> float:
    linkage, chain = fit.linkage, fit.linkage.chain
    misses = TASKS[problem.task](problem, linkage, np.radians(fit.crank_angles_deg)).misses / problem.spread
    gaps = (
        ASTRAY * abs(box.nearest(place) - place) / problem.size
        for name, place in linkage.joints.items()
        for box in problem.constraints.boxes_of(
            name, name in chain.links["ground"], name == chain.output_pivot
        ).values()
    )
    return float(np.mean(misses**2)) + sum(gap * gap for gap in gaps)


def _reused(problem: Problem, linkage: Linkage) -> Linkage:
    """Without the struts of its own job, unless the problem has the same."""
    if not linkage.struts:
        return linkage
    rig = Rig(problem, linkage.chain)
    if rig.mounts == linkage.mounts and linkage.struts.keys() <= rig.ends.keys():
        return linkage
    joints = {name: place for name, place in linkage.joints.items() if name not in linkage.mounts}
    return replace(linkage, joints=joints, struts={}, mounts={})
