"""Refuses joints that do not make a mechanism."""

from itertools import combinations

from linkwright.mechanisms import KINDS, Assembly
from linkwright.models.analysis import Linkage
from linkwright.models.base import LARGEST, input_error, printable, suggest
from linkwright.models.problem import size_of

COINCIDENT = 1e-9  # as a share of the mechanism's size


def assemble(linkage: Linkage) -> Assembly:
    kind = KINDS[linkage.mechanism]
    for name in linkage.joints:
        if name not in kind.joint_names:
            message = f"a {kind.family} has no such joint; {suggest(name, kind.joint_names)}"
            raise input_error(f"joints.{printable(name[:100])}", message)
    for name in kind.joint_names:
        if name not in linkage.joints:
            raise input_error(f"joints.{name}", f"is required for a {kind.family}")
    for name in ("guide_angle_deg", "slot_angle_deg"):
        if (getattr(linkage, name) is None) == (name == kind.angle_name):
            raise input_error(
                name, f"{'is required' if name == kind.angle_name else 'has no meaning'} for a {kind.family}"
            )
    assembly = Assembly.of(linkage)
    if pair := coincident_joints(assembly):
        raise input_error(f"joints.{pair[1]}", f"coincides with {pair[0]}. Move one of them, or draw another pose")
    return assembly


def coincident_joints(assembly: Assembly) -> tuple[str, str] | None:
    """The tracer is no joint, and may be anywhere."""
    joints = {name: assembly.joints[name] for name in KINDS[assembly.family].joint_names if name != "tracer"}
    nearest = max(COINCIDENT * size_of(list(joints.values())), 1 / LARGEST)
    return next((pair for pair in combinations(joints, 2) if abs(joints[pair[0]] - joints[pair[1]]) <= nearest), None)
