"""Reads and writes what a document puts on a linkage: its input, struts, gears, masses and bodies."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from linkwright.linkages.bodies import Body
from linkwright.linkages.coordinates import CRANK, Coordinate, coordinate_named
from linkwright.linkages.equipment import Gear, Mass, Strut
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.obstacles import is_simple
from linkwright.models import linkage as models
from linkwright.models.analysis import GivenLinkage
from linkwright.models.base import input_error, suggest
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import Problem

MACHINE_FIELDS = ("input", "struts", "gears", "masses", "bodies")
AT_ITS_STOP = 1e-5
"""The share of its length by which a strut may be drawn beyond its stroke, as rounded coordinates draw it."""

Document = models.PosedLinkage | GivenLinkage


def mounts_of(document: Document | OwnLinkage) -> dict[str, str]:
    """The link of each joint `NAME_base` or `NAME_end` that is nothing but an end of the strut of that name."""
    links, sliding, mounts = document.links or {}, {slide.joint for slide in document.slides or ()}, dict[str, str]()
    for name in document.struts or ():
        for joint in (f"{name}_base", f"{name}_end"):
            holders = [link for link, joints in links.items() if joint in joints]
            is_alone = len(holders) == 1 and (holders == ["ground"] or len({*links[holders[0]]} - {*mounts}) > 1)
            if is_alone and joint not in sliding and joint in (document.joints or [joint]):
                mounts[joint] = holders[0]
    return mounts


def machine_of(linkage: Linkage, document: Document) -> Linkage:
    """Raises `InputError` for a name that the linkage lacks."""
    has_other_output = document.output and not linkage.chain.output
    if not (has_other_output or any(getattr(document, name) for name in MACHINE_FIELDS)):
        return linkage
    given = document.struts or {}
    for name, strut in given.items():
        if name in linkage.joints or name in linkage.chain.links:
            raise input_error(f"struts.{name}", "a joint or a link has that name too. Give the strut another")
        for joint in (joint for joint in strut.joints if joint not in linkage.joints):
            message = f"there is no joint {joint!r}; {suggest(joint, linkage.joints)}"
            raise input_error(f"struts.{name}.joints", message, "unknown_name")
    for link in set(linkage.mounts.values()) - linkage.chain.links.keys():
        raise input_error(f"links.{link}", f"a {linkage.mechanism} has no such link", "unknown_name")

    def named(name: str | Sequence[str], field: str) -> Coordinate:
        ends = {name: strut.joints for name, strut in given.items()}
        return coordinate_named(name, linkage.chain, linkage.mounts, ends, field)

    driven = named(document.input, "input") if document.input else CRANK
    stops: Sequence[float] = getattr(document, "crank_angles_deg", ())
    if driven.kind == "hand" and stops and linkage.has_dyads and not document.gears:
        driven = replace(driven, parts=(driven.parts[0], "crank"), sense=math.copysign(1, stops[-1] - stops[0]))
    gears = [
        Gear(named(gear.driver, f"gears[{n}].driver"), named(gear.follower, f"gears[{n}].follower"), gear.ratio)
        for n, gear in enumerate(document.gears or ())
    ]
    return replace(
        carrying(linkage, document),
        input=driven,
        other_output=named(document.output, "output") if document.output and has_other_output else None,
        struts={name: Strut(named(name, "struts"), **it.model_dump(exclude={"joints"})) for name, it in given.items()},
        gears=tuple(gears),
    )


def carrying(linkage: Linkage, source: Document | Problem) -> Linkage:
    """With the bodies and the masses that a document or a problem puts on its links, and no others."""
    bodies = (Body.carried(linkage.chain, each.link, each.outline) for each in source.bodies or ())
    named = linkage.chain.link_named
    masses = (Mass(named(it.link), it.kg, complex(*it.at), it.inertia) for it in source.masses or ())
    return replace(linkage, bodies=tuple(bodies), masses=tuple(masses))


def machine_fields(linkage: Linkage) -> dict[str, Any]:
    """Those that it has."""
    fields = {
        "input": linkage.input != CRANK and linkage.input.written,
        "struts": {name: _strut_fields(strut) for name, strut in linkage.struts.items()},
        "gears": [{"driver": a.written, "follower": b.written, "ratio": ratio} for a, b, ratio in linkage.gears],
        "masses": [mass._asdict() | {"at": (mass.at.real, mass.at.imag)} for mass in linkage.masses],
        "bodies": [
            {"link": body.link, "outline": [(corner.real, corner.imag) for corner in body.patches[0].points]}
            for body in linkage.bodies
        ],
    }
    return {name: value for name, value in fields.items() if value}


def check_machine(linkage: Linkage, document: Document) -> None:
    links = [*linkage.chain.links, *linkage.chain.aliases]
    check_bodies(document.bodies or (), links)
    check_links("masses", document.masses or (), links)
    if linkage.input == CRANK and "crank" not in linkage.chain.hinges:
        choices = ", ".join([*linkage.struts, *linkage.chain.hinges])
        message = f"is required, because there is no link 'crank'. Name a joint that is pushed, or one of {choices}"
        raise input_error("input", message, "required")
    for name, strut in linkage.struts.items():
        end, base = strut.length.parts
        for link in (link for link, joints in linkage.links.items() if end in joints and base in joints):
            raise input_error(f"struts.{name}.joints", f"are both on {link!r}, so the strut could never move")
        length, longest = abs(linkage.joints[end] - linkage.joints[base]), strut.closed + strut.stroke
        if not strut.closed - AT_ITS_STOP * length <= length <= longest + AT_ITS_STOP * length:
            stroke = f"its stroke runs from {strut.closed:g} to {longest:g}"
            raise input_error(f"struts.{name}", f"is drawn {length:.6g} long, but {stroke}. Change that, or the pose")
    for index, gear in enumerate(linkage.gears):
        if gear.driver == gear.follower:
            raise input_error(f"gears[{index}]", "has the same driver and follower")


def check_links(field: str, parts: Sequence[Any], links: Sequence[str]) -> None:
    """Each part must be on one of the links."""
    for index, part in enumerate(parts):
        if part.link not in links:
            message = f"there is no link {part.link!r} to carry it; {suggest(part.link, links)}"
            raise input_error(f"{field}[{index}].link", message, "unknown_name")


def check_bodies(bodies: Sequence[models.Body], links: Sequence[str]) -> None:
    check_links("bodies", bodies, links)
    for index, body in enumerate(bodies):
        if not is_simple(body.outline):
            raise input_error(f"bodies[{index}].outline", "crosses or touches itself, or has no area")


def _strut_fields(strut: Strut) -> dict[str, Any]:
    return {"joints": strut.length.parts[::-1]} | {name: it for name, it in vars(strut).items() if name != "length"}
