"""A linkage's run through the motion that its problem asks for: how its input moves, and what that must give."""

import math
from functools import cached_property

import numpy as np

from linkwright.geometry import Reals
from linkwright.linkages import Linkage, Poses
from linkwright.linkages.dynamics import loads_on
from linkwright.linkages.loads import Loads
from linkwright.linkages.rigs import Rig
from linkwright.linkages.scanning import crank_angles
from linkwright.linkages.statics import held_by, pin_forces, react
from linkwright.models.equipment import RangedLoad, TargetedLoad
from linkwright.models.mechanisms import OwnLinkage
from linkwright.models.problem import Problem
from linkwright.models.rules import Unit

BESIDE = 1e-9  # radians from a target at which a load comes or goes, which is sampled on both sides


class Run:
    """The linkage has its problem's struts and masses. Each array has an entry for each of some close poses."""

    def __init__(self, problem: Problem, linkage: Linkage, angles: Reals) -> None:
        self.problem, self.linkage, self.sense = problem, linkage, math.copysign(1, angles[-1] - angles[0])
        self.input = Rig(problem, linkage.chain).input if problem.input else linkage.input
        self.target_angles, self._stops = angles, self.sense * (angles - angles[0])

    @cached_property
    def _travels(self) -> Reals:
        end = math.tau if self.problem.whole_turn else self._stops[-1]
        edges = [self._stops[target - 1] for load in self.problem.loads or () for target in load.targets or ()]
        more = np.append(self._stops, np.add.outer(edges, [-BESIDE, BESIDE]))
        return np.union1d(crank_angles(0, end), more.clip(0, end))

    @cached_property
    def angles(self) -> Reals:
        return np.asarray(self.target_angles[0] + self.sense * self._travels)

    @cached_property
    def poses(self) -> Poses:
        return self.linkage.moving_poses(self.angles)

    @cached_property
    def rates(self) -> Reals:
        """The input's, by the travel of the linkage's own angle. A hand's path grows on the way."""
        rates = self.input.rates(self.linkage, self.poses)[0]
        rates = rates if self.linkage.has_dyads or self.linkage.input.turns else rates * self.linkage.course.scale
        return np.abs(rates) if self.input.kind == "hand" else self.sense * rates

    @cached_property
    def values(self) -> Reals:
        """A strut's length, or else the input's change from the first target, in degrees or in length."""
        if self.input.kind == "length":
            return self.input.lengths(self.poses)
        steps = np.nan_to_num(self.rates[:-1] + self.rates[1:]) / 2 * np.diff(self._travels)
        return np.append(0, np.cumsum(np.degrees(steps) if self.input.turns else steps))

    @property
    def target_values(self) -> Reals:
        return np.asarray(np.interp(self._stops, self._travels, self.values))

    @property
    def moves_one_way(self) -> bool:
        return not ((self.rates > 0).any() and (self.rates < 0).any())

    @cached_property
    def transmission(self) -> float:
        """The least of a strut that is the input, in radians."""
        if self.input.kind != "length":
            return math.pi / 2
        sines = self.linkage.struts[str(self.input.name)].transmission_sines(self.poses)
        return math.asin(max(sines.min(), -sines.max(), 0))

    @property
    def input_forces(self) -> Reals:
        """In the sense in which the input's value grows."""
        return self._held[0] * (self.sense if self.input.kind == "hand" else 1)

    @property
    def pin_forces(self) -> dict[str, Reals]:
        return pin_forces(self.linkage, react(self.linkage, self._held[1]))

    def ranged(self, load: TargetedLoad) -> RangedLoad:
        """The load as an analysis takes it."""
        fields = self._placed(load).model_dump(exclude={"targets"})
        if load.targets:
            first, last = self.target_values[np.array(load.targets) - 1]
            fields["input_range"] = sorted([first, last + (load.targets[0] > load.targets[1]) * self.values[-1]])
        return RangedLoad.model_validate(fields)

    @cached_property
    def _held(self) -> tuple[Reals, Loads]:
        linkage, poses = self.linkage, self.poses
        with np.errstate(all="ignore"):
            if self.problem.speed_rpm and self.input != linkage.input:
                poses = linkage.moving_poses(self.angles)
                poses.drive_by(*self.input.rates(linkage, poses))
            acting = [(self._placed(load), self._acts(load)) for load in self.problem.loads or ()]
            loads = loads_on(linkage, poses, self.problem, acting)[0]
        return held_by(self.input, linkage, loads), loads

    def _placed(self, load: TargetedLoad) -> TargetedLoad:
        if (link := self.linkage.chain.link_named(load.link)) in self.linkage.links:
            return load.model_copy(update={"link": link})
        joint = self.linkage.joints[link]
        return load.model_copy(update={"link": self.linkage.holder(link), "at": (joint.real, joint.imag)})

    def _acts(self, load: TargetedLoad) -> Reals:
        first, last = self._stops[np.array(load.targets) - 1] if load.targets else (0, math.inf)
        after, before = self._travels >= first, self._travels <= last
        return np.asarray(
            after | before if load.targets and load.targets[0] > load.targets[1] else after & before, float
        )


def input_turns(problem: Problem) -> bool:
    """Whether the input is a link's turn, so that its force is a torque."""
    own, name = problem.mechanism, problem.input or "crank"
    if isinstance(own, OwnLinkage):
        return isinstance(name, list) or name in {*own.links, "output"} - {slide.joint for slide in own.slides}
    return isinstance(name, list) or name in ("crank", "coupler", "rocker", "output")


def plainly(value: float, digits: int = 4) -> str:
    """With so many significant digits, and without an exponent below a million."""
    return f"{float(f'{value:.{digits}g}'):zg}"


def unit_name(problem: Problem, unit: Unit) -> str:
    """As it follows a figure."""
    if unit == "force":
        return f"N·{problem.units or 'unit'}" if input_turns(problem) else "N"
    return problem.units or "" if unit == "length" else unit
