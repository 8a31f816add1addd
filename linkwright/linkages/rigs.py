"""A problem's struts and its input, as they sit on one chain."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from linkwright.linkages.chain import Chain
from linkwright.linkages.coordinates import CRANK, coordinate_named
from linkwright.linkages.equipment import Strut
from linkwright.linkages.linkage import Linkage
from linkwright.linkages.machines import carrying, machine_fields
from linkwright.models.base import input_error, suggest
from linkwright.models.problem import Problem


class Rig:
    """Raises `InputError` for a name that the chain lacks."""

    def __init__(self, problem: Problem, chain: Chain) -> None:
        self.problem, self.chain, self.mounts = problem, chain, dict[str, str]()
        """The link of each joint that is placed for a strut."""
        self.ends = {name: (self._end(name, 0), self._end(name, 1)) for name in problem.struts or ()}
        """Each strut's base and end."""
        self.input = coordinate_named(problem.input, chain, self.mounts, self.ends, "input") if problem.input else CRANK

    def fitted_to(self, linkage: Linkage, forces: Mapping[str, float]) -> Linkage:
        """The linkage, which must have the mounts, with the struts. A force that is not given is the least allowed."""
        struts = {
            name: Strut(
                coordinate_named(name, self.chain, self.mounts, self.ends, "struts"),
                *(it.closed, it.stroke, forces.get(name, it.forces[0]), it.progression),
            )
            for name, it in (self.problem.struts or {}).items()
        }
        return replace(linkage, struts={**linkage.struts, **struts}, mounts={**self.mounts, **linkage.mounts})

    def _end(self, name: str, side: int) -> str:
        chain, field = self.chain, f"struts.{name}"
        place, mount = (self.problem.struts or {})[name].between[side], f"{name}_{('base', 'end')[side]}"
        if name in chain.holders or name in chain.links:
            raise input_error(field, "a joint or a link has that name too. Give the strut another")
        if place in chain.holders:
            return place
        if chain.link_named(place) not in chain.links:
            choices = suggest(place, [*chain.links, *chain.aliases, *chain.holders])
            raise input_error(f"{field}.between", f"there is no link or joint {place!r}; {choices}", "unknown_name")
        if mount in chain.holders:
            raise input_error(
                f"{field}.between", f"the linkage has a joint {mount!r} already. Name it, and not its link"
            )
        self.mounts[mount] = chain.link_named(place)
        return mount


def equipped(linkage: Linkage, problem: Problem) -> Linkage:
    """With the problem's bodies, masses and struts. The linkage's own struts give the forces that were to be chosen."""
    if problem.struts:
        chosen = (name for name, it in problem.struts.items() if it.forces[0] < it.forces[1] and name in linkage.struts)
        linkage = Rig(problem, linkage.chain).fitted_to(linkage, {name: linkage.struts[name].force for name in chosen})
    return (
        carrying(linkage, problem) if problem.bodies or problem.masses or linkage.bodies or linkage.masses else linkage
    )


def problem_fields(linkage: Linkage) -> dict[str, Any]:
    """Its input, struts, masses and bodies, as far as it has them, in the form in which a problem asks for them."""
    fields = {name: value for name, value in machine_fields(linkage).items() if name != "gears"}
    for name, strut in fields.get("struts", {}).items():
        own = {joint: linkage.mounts.get(joint, joint) for joint in (f"{name}_base", f"{name}_end")}
        strut["between"] = [own.get(joint, joint) for joint in strut.pop("joints")]
    return fields
