"""From a document to a linkage, and back."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from linkwright.linkages.chain import Chain, Slide
from linkwright.linkages.classics import CLASSICS
from linkwright.linkages.families import FAMILIES, Family
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.machines import MACHINE_FIELDS, check_machine, machine_fields, machine_of, mounts_of
from linkwright.models import linkage as models
from linkwright.models.analysis import AnalysisRequest, GivenLinkage, with_options
from linkwright.models.base import LARGEST, input_error, suggest
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import size_of

COINCIDENT = 1e-9  # as a share of the linkage's size
ANGLE_FIELDS = [family.angle_field for family in FAMILIES.values() if family.angle_field]


def linkage_of(document: models.PosedLinkage | GivenLinkage) -> Linkage:
    """The linkage in a document whose names are sound. A family has its own links, whatever the document says."""
    joints, mounts = {name: complex(*point) for name, point in (document.joints or {}).items()}, mounts_of(document)
    if family := FAMILIES.get(document.mechanism):
        linkage = Linkage.of_family(document.mechanism, joints, _slide_angle(document, family) or 0.0)
    else:
        angles = tuple(slide.angle_deg for slide in document.slides or ())
        linkage = Linkage(document.mechanism, chain_of(document), joints, angles)
    if mounts:
        linkage = replace(linkage, joints={**linkage.joints, **{name: joints[name] for name in mounts}}, mounts=mounts)
    return machine_of(linkage, document)


def chain_of(document: models.PosedLinkage | GivenLinkage | OwnLinkage) -> Chain:
    slides, mounts = [Slide(slide.joint, slide.link) for slide in document.slides or ()], mounts_of(document)
    links = {link: [joint for joint in held if joint not in mounts] for link, held in (document.links or {}).items()}
    return Chain(links, slides, document.output if isinstance(document.output, str) else None)


def start_of(own: OwnLinkage) -> Linkage | None:
    """The pose that a user's own linkage starts from, if it has one. Raises `InputError` if it is not sound."""
    return read_linkage({"mechanism": "custom", **own.model_dump()}) if own.joints else None


def fields_of(linkage: Linkage) -> dict[str, Any]:
    """The fields of a `PosedLinkage`."""
    chain, family = linkage.chain, linkage.family
    slides = zip(chain.slides, linkage.slide_angles_deg, strict=True)
    fields = {
        "mechanism": linkage.mechanism,
        "joints": {name: (joint.real, joint.imag) for name, joint in linkage.joints.items()},
        "links": {link: list(joints) for link, joints in linkage.links.items()},
        "slides": [{"joint": slide.joint, "link": slide.link, "angle_deg": angle} for slide, angle in slides],
        "output": linkage.output and linkage.output.written,
    } | ({family.angle_field: linkage.slide_angles_deg[0]} if family and family.angle_field else {})
    return fields | machine_fields(linkage)


def read_linkage(document: object) -> Linkage:
    """The linkage in a user's document, or the classic of that name. Raises `InputError` if it is not a linkage."""
    given = document if isinstance(document, GivenLinkage) else AnalysisRequest.parse(with_options(document))
    if given.joints is None:
        if given.mechanism not in CLASSICS:
            classics = f"unless mechanism names a classic linkage; {suggest(given.mechanism, CLASSICS)}"
            raise input_error("joints", f"is required, {classics}")
        for name in ("links", "slides", "output", *ANGLE_FIELDS):
            if getattr(given, name) is not None:
                raise input_error(name, f"cannot change the classic {given.mechanism!r}. Give its joints and links too")
        return read_linkage(CLASSICS[given.mechanism].document | given.model_dump(include={*MACHINE_FIELDS}))
    family = FAMILIES.get(given.mechanism)
    if family:
        _check_family_joints(given.mechanism, family, given.joints.keys() - mounts_of(given))
    elif given.links is None:
        raise input_error("links", f"is required, unless mechanism is a family; {suggest(given.mechanism, FAMILIES)}")
    else:
        check_joint_names(given.links, given.joints)
    _check_angle_fields(given, family)
    linkage = linkage_of(given)
    check_pose(linkage)
    check_machine(linkage, given)
    return linkage


def check_joint_names(links: Mapping[str, list[str]], joints: Mapping[str, object]) -> None:
    """Refuse links that name an unknown joint, and joints that no link holds."""
    for link, names in links.items():
        for name in names:
            if name not in joints:
                raise input_error(f"links.{link}", f"there is no joint {name!r}; {suggest(name, joints)}")
    for name in joints:
        if not any(name in names for names in links.values()):
            raise input_error(f"joints.{name}", "no link holds it. Add it to a link, or remove it")


def check_pose(linkage: Linkage) -> None:
    """Refuse pins that coincide where the kinematics need their direction. A tracer may be anywhere."""
    chain, joints = linkage.chain, linkage.joints
    pairs = [
        *[("crank_pivot", "crank_pin")] * chain.has_crank,
        *(strut.length.parts for strut in linkage.struts.values()),
        *(pair for link in chain.links for pair in combinations(chain.pins(link), 2)),
    ]
    pairs += [(pair[0], pair[1]) for dyad in chain.dyads if (pair := dyad.spanned_joints())]
    nearest = max(COINCIDENT * size_of([joints[name] for pair in pairs for name in pair] or [0]), 1 / LARGEST)
    for pair in pairs:
        if abs(joints[pair[0]] - joints[pair[1]]) <= nearest:
            first, second = sorted(pair, key=list(joints).index)
            raise input_error(f"joints.{second}", f"coincides with {first}. Move one of them, or draw another pose")


def _check_family_joints(mechanism: str, family: Family, joints: Collection[str]) -> None:
    for name in sorted(joints):
        if name not in family.joints:
            message = f"a {mechanism} has no such joint, and a linkage of your own has the mechanism 'custom'"
            raise input_error(f"joints.{name}", f"{message}; {suggest(name, family.joints)}")
    for name in family.joints:
        if name not in joints and name != "tracer":
            raise input_error(f"joints.{name}", f"is required for a {mechanism}")


def _check_angle_fields(given: GivenLinkage, family: Family | None) -> None:
    own = family.angle_field if family else None
    if family and own and _slide_angle(given, family) is None:
        raise input_error(own, f"is required for a {given.mechanism}")
    for name in ANGLE_FIELDS:
        if name != own and getattr(given, name) is not None:
            whose = f"a {given.mechanism}" if family else "this linkage, whose slides have their own angles"
            raise input_error(name, f"has no meaning for {whose}")


def _slide_angle(document: models.PosedLinkage | GivenLinkage, family: Family) -> float | None:
    """The family's own field counts before `slides`, because programs that edit it may know nothing of the other."""
    own: float | None = getattr(document, family.angle_field) if family.angle_field else None
    return document.slides[0].angle_deg if own is None and document.slides else own
