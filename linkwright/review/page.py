"""The public function, which gathers the sections of the report."""

import math
from collections.abc import Mapping
from importlib import metadata
from typing import Any, Unpack

from linkwright import drawings
from linkwright.drawings.dimensions import dimensioned_pairs, dimensioned_svg, letters_of
from linkwright.drawings.scene import Scene
from linkwright.errors import InputError
from linkwright.models.analysis import MachineOptions
from linkwright.models.base import input_error
from linkwright.models.check import Checkable
from linkwright.models.design import Design
from linkwright.models.equipment import Duty
from linkwright.models.job import Job, Result
from linkwright.review.loads import force_section, stray_section
from linkwright.review.requirements import requirement_rows, target_rows
from linkwright.review.templates import templates_in
from linkwright.review.wording import Row, equipment_in_words, request_in_words, written
from linkwright.tasks import is_exact
from linkwright.verification.checks import check
from linkwright.verification.trial import Trial
from linkwright.workshop import build

_pages = templates_in("linkwright.review")


def report(
    job: Result | Job | Mapping[str, Any],
    design: Checkable | None = None,
    *,
    load: Mapping[str, Any] | None = None,
    hole_tolerance: float | None = None,
    **machine: Unpack[MachineOptions],
) -> str:
    """One HTML page on a design, which needs no other file. `job` is what `solve` returns, a job, or a job's JSON.

    `design` is the job's first by default, and is judged anew by the job's problem. The keywords are as in `analyze`,
    with `loads` placed at the first target. If nothing else gives a force, the load is 1. By default the tolerance is
    about a thousandth of the longest length.
    """
    release = metadata.version("linkwright")
    known = dict(job) | ({"release": release} if isinstance(job, Result) else {})
    request, given = known.get("request"), design or next(iter(known.get("designs") or ()), None)
    if not (isinstance(request, Mapping) and "problem" in request and given):
        raise input_error("job", "needs a request with its problem, and a design", "required")
    problem, search = request["problem"], request.get("search")
    checked = check(problem, given)
    scene = Scene(checked, problem)
    assert scene.problem
    linkage = scene.linkage.cranked
    angles_deg = checked.crank_angles_deg if linkage.is_cranked else list(map(math.degrees, scene.stops))
    trial = Trial(scene.problem, linkage, angles_deg)
    pictures = {
        "dimensions": dimensioned_svg(scene),
        "motion": drawings.mechanism_svg(checked, problem),
        "error": None if is_exact(checked.error) and not scene.drives_output else drawings.error_plot(checked, problem),
        "transmission": drawings.transmission_plot(checked, problem),
    }
    stated = {name: given.get(name) for name in Duty.model_fields} if isinstance(given, Mapping) else {}
    own = checked.model_dump(include={*Duty.model_fields, "loads"})
    options = (*own.items(), *stated.items(), ("units", scene.units), ("load", load), *machine.items())
    origin = {
        "Design": given.get("id") if isinstance(given, Mapping) else getattr(given, "id", None),
        "Seed": search.get("seed") if isinstance(search, Mapping) else None,
        "Found by release": known.get("release"),
        "Checked by release": release,
    }
    return _pages.get_template("design.html").render(
        name=request.get("name"),
        scene=scene,
        design=checked,
        miss=lambda value: written(scene, value, "miss"),
        request=list(request_in_words(scene.problem, scene.terms)),
        targets=target_rows(scene, trial),
        requirements=requirement_rows(scene, trial, checked),
        joints=_joint_rows(scene),
        distances=_distance_rows(scene),
        equipment=list(equipment_in_words(scene)),
        pictures=pictures,
        forces=force_section(scene, {name: value for name, value in options if value is not None}),
        stray=stray_section(scene, hole_tolerance),
        parts=_parts(checked),
        origin={name: "not recorded" if value is None else value for name, value in origin.items()},
    )


def _joint_rows(scene: Scene) -> list[Row]:
    return [
        {"Mark": letter, "Joint": joint}
        | {axis: written(scene, value, digits=6) for axis, value in (("x", place.real), ("y", place.imag))}
        for (joint, place), letter in zip(scene.linkage.joints.items(), letters_of(scene).values(), strict=True)
    ]


def _distance_rows(scene: Scene) -> list[Row]:
    letters, joints = letters_of(scene), scene.linkage.joints
    return [
        {"Link": link, "Joints": f"{letters[first]}–{letters[last]}"}
        | {"Distance": written(scene, abs(joints[last] - joints[first]), digits=6)}
        for link, first, last in dimensioned_pairs(scene)
    ]


def _parts(design: Design) -> dict[str, Any]:
    from linkwright.workshop.files import WRITERS

    try:
        built = build(design)
    except InputError as error:
        return {"refusal": str(error)}
    rows = [{"Part": it.kind, "Name": it.name, "Size": it.size, "Quantity": it.quantity} for it in built.parts_list]
    stack = WRITERS["stack"](built).decode()
    return {"refusal": None, "rows": rows, "notes": built.notes, "stack": stack[stack.index("<svg") :]}
