"""Judges a linkage that a user brings or has edited."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from linkwright.errors import InputError
from linkwright.linkages import Linkage, fields_of, motion_of, read_linkage
from linkwright.linkages.editing import contradictions, pair_named, with_lengths
from linkwright.linkages.machines import check_bodies
from linkwright.linkages.rigs import problem_fields
from linkwright.models.base import FieldError, field_error, input_error, plain, within
from linkwright.models.check import Checkable, CheckRequest, check_body
from linkwright.models.constraints import BUILDABLE_SIZES, RULES, Box
from linkwright.models.design import Check
from linkwright.models.equipment import WantedStrut
from linkwright.models.linkage import PosedLinkage
from linkwright.models.pivots import CRANK_PIVOT, OUTPUT_PIVOT
from linkwright.models.problem import Problem
from linkwright.tasks.timing import best_crank_angles_deg
from linkwright.verification.applicability import check_for, check_problem, check_task
from linkwright.verification.constraints import faults_of
from linkwright.verification.machines import check_rig
from linkwright.verification.trial import Trial
from linkwright.verification.verdict import design_of

FROM_THE_START_ALONE = {"seed": 0, "islands": 1, "evaluations": 1, "designs": 1}
"""A search with no budget for anything but the linkage that it is given."""
FOR_A_STROKE = 20_000
"""It has whole families of exact answers, of which the best is taken wherever it lies, so a short search serves it."""


def check(
    problem: Mapping[str, Any] | Problem,
    design: Checkable,
    *,
    set: Mapping[str, float] | None = None,
    hold: Sequence[str] = (),
) -> Check:
    """How well any linkage solves a problem, and which constraints it breaks.

    `set` first changes some of its lengths by name. The answer's `refit` is a request that keeps those, and the ones
    named in `hold`, and fits the rest again. Raises `InputError` if the linkage lacks what the task is about.
    """
    return judge(CheckRequest.parse(check_body(problem, design, set, hold)))


def judge(request: CheckRequest) -> Check:
    given, problem, linkage = request.design, request.problem, _linkage_of(request)
    warnings = [*contradictions(linkage, given.lengths, given.dimensions), *_passed_over(problem, linkage)]
    driven, linkage = linkage.input, linkage.cranked
    angles = given.crank_angles_deg if linkage.is_cranked else None
    if angles and len(angles) != len(problem.targets):
        warnings.append(f"It has {len(angles)} crank angles for {len(problem.targets)} targets, so others were found.")
    linkage = with_lengths(linkage, request.set) if request.set else linkage
    problem = _with_room_for_held_lengths(problem, linkage, request)
    if request.set or not angles or len(angles) != len(problem.targets):
        angles = best_crank_angles_deg(problem, linkage)
    closes = linkage.poses(np.radians(angles)).closes()
    if closes[0]:
        linkage, angles = _drawn_at_the_first(linkage, angles)
    trial = Trial(_completed(problem, replace(linkage, input=driven)), linkage, angles)
    broken = {name: fault[0].upper() + fault[1:] for name, fault in faults_of(trial)}
    if not closes.all():
        broken[""] = f"It cannot be put together at target {closes.argmin() + 1}, so its error is only a rough guide"
    faults = [f"{fault} ({name})." if name else f"{fault}." for name, fault in broken.items()]
    violations = [FieldError(**field_error(_path_of(name), f"{fault}.", "broken")) for name, fault in broken.items()]
    if not math.isfinite(trial.measure.error.sum_squared):
        raise input_error("design", "two of its joints run into each other, so its motion is not determined")
    design, refit = design_of(trial, angles), _refit(request, problem, trial.problem, trial.linkage)
    return Check(**vars(design), faults=faults, violations=violations, warnings=warnings, refit=refit)


def _with_room_for_held_lengths(problem: Problem, linkage: Linkage, request: CheckRequest) -> Problem:
    """A lever's fixed tip gives way to its held length. So does an output's pivot, if it has its default place."""
    limits, held = problem.constraints, [{*pair_named(linkage, name, "hold")} for name in (*request.set, *request.hold)]
    if not (held and problem.output_turns and problem.pivots[2]):
        return problem
    (pivot, old, _), changes = problem.pivots, dict[str, Any]()
    other = "crank_pin" if problem.is_a_lever else linkage.chain.output_pivot
    if not other or other not in linkage.joints or {"crank_pivot", other} not in held:
        return problem
    new = pivot + (old - pivot) * abs(linkage.joints[other] - linkage.pivot) / problem.size
    if problem.is_a_lever:
        changes["joints"] = (limits.joints or {}) | {other: Box.at(new)}
    elif (limits.crank_pivot, limits.output_pivot) == (Box.at(CRANK_PIVOT), Box.at(OUTPUT_PIVOT)):
        changes["output_pivot"] = Box.at(new)
    if changes and limits.max_length == BUILDABLE_SIZES * problem.size:
        changes["max_length"] = BUILDABLE_SIZES * abs(new - pivot)
    return problem.model_copy(update={"constraints": limits.model_copy(update=changes)})


def _drawn_at_the_first(linkage: Linkage, angles_deg: list[float]) -> tuple[Linkage, list[float]]:
    """The angles that stand for another input than the crank are counted from the drawn pose, so they change too."""
    moved = linkage.at(math.radians(angles_deg[0]))
    if linkage.is_cranked:
        return moved, angles_deg
    changes = np.degrees(linkage.course.within(np.radians(angles_deg))) * linkage.course.scale
    return moved, ((changes - changes[0]) / moved.course.scale).tolist()


def _path_of(name: str) -> str:
    if name.partition(".")[0] in RULES:
        return f"problem.constraints.{name}"
    return f"problem.{name}" if name in Problem.model_fields else "design"


def _passed_over(problem: Problem, linkage: Linkage) -> list[str]:
    """What only the problem's own mechanism has. If a job would refuse the problem too, it raises `InputError`."""
    try:
        check_for(problem, {linkage.mechanism if linkage.family else "custom": linkage.chain})
    except InputError as error:
        check_problem(problem)
        return [f"This is passed over: {error}"]
    return []


def _linkage_of(request: CheckRequest) -> Linkage:
    try:
        linkage = read_linkage(request.design)
        if not linkage.cranked.has_dyads:
            motion_of(linkage).require_movement()
        if request.problem.crank_timing and not linkage.cranked.input.turns:
            raise input_error("input", "must turn, because the problem prescribes the crank's angles")
    except InputError as error:
        raise within("design", error) from None
    try:
        check_task(request.problem, linkage.mechanism, linkage.chain)
        check_bodies(request.problem.bodies or (), [*linkage.chain.links, *linkage.chain.aliases])
        for mount, link in check_rig(request.problem, linkage.chain).mounts.items():
            if linkage.mounts.get(mount) != link:
                raise input_error("", f"it needs the joint {mount!r} on {link!r}, as the end of a strut")
    except InputError as error:
        raise input_error("design", f"does not suit the task: {error.errors[0]['message']}") from None
    return linkage


def _completed(problem: Problem, linkage: Linkage) -> Problem:
    """Its own input, struts, masses and bodies count if the problem has none. One for four links knows no stacking."""
    limits, own = problem.constraints, PosedLinkage(**fields_of(linkage))
    struts = {name: WantedStrut(**strut) for name, strut in problem_fields(linkage).get("struts", {}).items()}
    changes: dict[str, Any] = {name: getattr(problem, name) or getattr(own, name) for name in ("input", "bodies")}
    changes["struts"] = struts | (problem.struts or {}) or None
    changes["masses"] = problem.masses or (own.masses if problem.units else None)
    if len(linkage.chain.links) > 4 - len(linkage.chain.slides) and limits.stackable is None:
        is_usual = limits.defaults == "buildable" or bool(limits.link_width)
        changes["constraints"] = limits.model_copy(update={"stackable": is_usual})
    if not linkage.input.turns and not problem.input:
        changes["constraints"] = changes.get("constraints", limits).model_copy(update={"full_rotation": False})
    return problem.model_copy(update=changes)


def _refit(request: CheckRequest, stated: Problem, completed: Problem, linkage: Linkage) -> dict[str, Any]:
    problem, document = stated.model_dump(mode="json"), plain(fields_of(linkage))
    lengths = {pair: linkage.lengths[name] for name, pair in linkage.named_pairs.items()}
    held = {name: lengths[pair_named(linkage, name, "hold")] for name in request.hold} | request.set
    problem |= completed.model_dump(mode="json", include={"input", "struts", "masses", "bodies"})
    problem["constraints"]["full_rotation"] = completed.constraints.full_rotation
    document = {name: value for name, value in document.items() if name not in ("masses", "bodies")}
    bounds = (problem["constraints"].get("lengths") or {}) | {name: [length] * 2 for name, length in held.items()}
    problem["constraints"]["lengths"] = bounds or None
    search = FROM_THE_START_ALONE | ({"evaluations": FOR_A_STROKE} if stated.task == "stroke" else {})
    if linkage.family:
        return {"problem": problem | {"mechanism": linkage.mechanism}, "search": search | {"start": document}}
    return {"problem": problem | {"mechanism": document}, "search": search}
