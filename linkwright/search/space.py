"""All that a search may choose among, in the kernels' terms, and the way between its candidates and linkages."""

import cmath
import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, Self

import numpy as np

from linkwright.geometry import unit
from linkwright.linkages import Chain, Linkage, Slide
from linkwright.linkages.documents import chain_of
from linkwright.linkages.rigs import Rig
from linkwright.models.constraints import Box, common_corners, nearest_between
from linkwright.models.mechanisms import DYAD_COUNTS, OwnLinkage
from linkwright.models.problem import Problem
from linkwright.search.bounds import set_bounds
from linkwright.search.chains import chains_of, is_promising
from linkwright.search.goals import build_goal, copy_goal
from linkwright.search.kernels import goal as kernel
from linkwright.search.kernels.candidates import Packed, packed_dtype
from linkwright.search.kernels.compiler.records import Table, array, new
from linkwright.search.kernels.goal import BOUND, FRAME, MARGIN, PIVOT_X, PIVOT_Y, ZERO
from linkwright.search.layout import Layout, layout_of
from linkwright.search.rows import add_row
from linkwright.search.scaling import Scaling

SMALLER = {"six-bar": "four-bar", "eight-bar": "six-bar", "ten-bar": "eight-bar"}
"""The mechanism from which each one can be grown."""


@dataclass(frozen=True)
class Group:
    """One mechanism, and the places of its chains in the table."""

    mechanism: str
    chains: range
    dyads: int
    is_wanted: bool
    """If not, it is searched only so that larger linkages can be grown from it."""
    promising: tuple[int, ...]
    """The places of the chains that deserve more starts than the others."""

    def among(self, candidates: Packed) -> Packed:
        """Those that are of this mechanism."""
        chains = candidates["chain"]
        return candidates.compress((chains >= self.chains.start) & (chains < self.chains.stop))


class Space:
    def __init__(self, problem: Problem, figure: str | None = None) -> None:
        """`figure` is a quantity that each feasible linkage is measured by, beside its cost."""
        self.problem, self.scaling, self.is_bounded = problem, Scaling.of(problem), False
        self.goals = build_goal(problem, self.scaling, figure)
        self.groups: list[Group] = []
        """With the fewest dyads first."""
        self.layouts: list[Layout] = []
        mechanisms = self._mechanisms()
        has_favourites = "eight-bar" in mechanisms and not problem.drives_output
        for mechanism, chains in mechanisms.items():
            places = range(len(self.layouts), len(self.layouts) + len(chains))
            promising = tuple(
                place for place in places if has_favourites and is_promising(chains[place - places.start])
            )
            is_wanted = mechanism in problem.mechanisms
            self.groups.append(Group(mechanism, places, len(chains[0].dyads), is_wanted, promising))
            first = int(self.goals[0].first_dimension)
            self.layouts += [layout_of(chain, first, (*Rig(problem, chain).mounts.items(),)) for chain in chains]
        self.group_of = [group for group in self.groups for _ in group.chains]
        """For each chain."""

    @cached_property
    def chains(self) -> Table[kernel.Chain]:
        records = new(kernel.Chain, len(self.layouts))
        for number, layout in enumerate(self.layouts):
            array(records).view(np.uint8).reshape(len(records), -1)[number] = array(layout.records).view(np.uint8)
            set_bounds(records[number], self.problem, self.scaling, self.group_of[number].mechanism, layout)
        return records

    @cached_property
    def dtype(self) -> np.dtype[np.void]:
        """Of its packed candidates."""
        return self.dtype_for(len(self.problem.targets))

    def dtype_for(self, targets: int) -> np.dtype[np.void]:
        joints, columns = (max(len(getattr(each, name)) for each in self.layouts) for name in ("joints", "kinds"))
        return packed_dtype(max(self.groups[-1].dyads, 1), joints, columns, targets)

    def bounded(self, quantity: str, bound: float) -> Self:
        """The same space with one more bound, in the kernels' units. It is the goal's last row."""
        narrower = copy.copy(self)
        narrower.chains, narrower.goals, narrower.is_bounded = self.chains, copy_goal(self.goals), True
        goal = narrower.goals[0]
        add_row(goal, quantity, BOUND, high=bound)
        goal.cosine = min(goal.cosine, bound) if quantity == "transmission" else goal.cosine
        goal.longest = bound * {"size": 1, "material": 1 / (1 + self.groups[-1].dyads)}.get(quantity, math.inf)
        return narrower

    def decode(self, candidate: Any) -> tuple[Linkage, list[float]]:
        """A packed candidate that has been judged, as a linkage at the first target and its crank angles in degrees."""
        layout, constraints = self.layouts[candidate["chain"]], self.problem.constraints
        chain, mechanism = layout.chain, self.group_of[candidate["chain"]].mechanism
        places = (self.scaling.centre + self.scaling.size * candidate["joints"]).tolist()
        joints = dict(zip(layout.joints, places, strict=False))
        for joint in joints:
            for box in constraints.boxes_of(
                joint, joint in chain.links["ground"], joint == chain.output_pivot
            ).values():
                joints[joint] = self._snapped(joints[joint], box)
        lines = dict(zip((dyad.slide for dyad in chain.dyads), candidate["lines"].tolist(), strict=False))
        angles = tuple(math.degrees(cmath.phase(lines[slide])) for slide in chain.slides)
        linkage = Linkage.of_chain(mechanism, chain, joints, angles)
        if struts := self.problem.struts:
            shares = (candidate["dimensions"][column] if column != ZERO else 0 for column in self._force_columns)
            forces = {
                name: float(np.interp(it, (0, 1), struts[name].forces)) for name, it in zip(struts, shares, strict=True)
            }
            linkage = Rig(self.problem, chain).fitted_to(replace(linkage, joints={**linkage.joints, **joints}), forces)
        return linkage, self._crank_angles_deg(candidate)

    def encode(self, linkage: Linkage, crank_angles_deg: Sequence[float]) -> Packed:
        """A table of one start, from a linkage at the first target. It is empty if the chain is none of ours."""
        number = next((index for index, each in enumerate(self.layouts) if each.chain.is_like(linkage.chain)), None)
        packed = np.zeros(int(number is not None), self.dtype)
        if number is not None:
            layout, angles = self.layouts[number], np.radians(crank_angles_deg)
            slide_angles = dict(zip(linkage.chain.slides, linkage.slide_angles_deg, strict=True))
            places = {mount: self._first_place(linkage, mount, link) for mount, link in layout.mounts.items()}
            slides = tuple(map(slide_angles.__getitem__, layout.chain.slides))
            own = Linkage("custom", layout.chain, {**linkage.joints, **places}, slides, struts=linkage.struts)
            packed["chain"], packed["angles"], packed["violation"] = number, angles, math.inf
            if (timing := self.problem.timing) and timing.reference == "x-axis":
                index, wanted = next(iter(timing.given.items()))
                packed["angles"] += math.tau * round((math.radians(wanted) - angles[index]) / math.tau)
            packed["sense"] = self.goals[0].sense or math.copysign(1, angles[-1] - angles[0])
            packed["modes"][0, : len(own.modes)] = own.modes
            packed["dimensions"][0] = self._dimensions(layout, own)[: packed["dimensions"].shape[1]]
            joints = [(own.joints[joint] - self.scaling.centre) / self.scaling.size for joint in layout.joints]
            lines = [own.directions[dyad.slide] if dyad.slide else 0 for dyad in layout.chain.dyads]
            packed["joints"][0, : len(joints)], packed["lines"][0, : len(lines)] = joints, lines
        return packed

    @property
    def _force_columns(self) -> list[int]:
        return list(array(self.goals[0].struts)["column"][: self.goals[0].strut_count].tolist())

    def _first_place(self, linkage: Linkage, mount: str, link: str) -> complex:
        """Where a start has a mount, or else beside its link and within its box."""
        if linkage.mounts.get(mount) == link:
            return linkage.joints[mount]
        near = np.mean([linkage.joints[joint] for joint in linkage.chain.links[link]]) + self.scaling.size / 4j
        return nearest_between(
            *common_corners(*self.problem.constraints.boxes_of(mount, False).values()), complex(near)
        )

    def _mechanisms(self) -> dict[str, tuple[Chain, ...]]:
        if isinstance(self.problem.mechanism, OwnLinkage):
            return {"custom": (chain_of(self.problem.mechanism),)}
        names = set(self.problem.mechanisms)
        for larger in sorted(SMALLER, key=DYAD_COUNTS.__getitem__, reverse=True):
            names |= {SMALLER[larger]} if larger in names and not self.problem.drives_output else set()
        return {name: chains_of(name, self.problem.drives_output) for name in DYAD_COUNTS if name in names}

    def _dimensions(self, layout: Layout, linkage: Linkage) -> list[float]:
        joints, size, dimensions = linkage.joints, self.scaling.size, [0.0] * kernel.COLUMNS
        axes = {"ground": 1 + 0j, "crank": unit(joints["crank_pin"] - linkage.pivot)}
        if axis := layout.ground_axis:
            axes["ground"] = linkage.directions[axis] if isinstance(axis, Slide) else unit(joints[axis] - linkage.pivot)
        for dyad in layout.chain.dyads:
            for link, hinge in zip(dyad.links, dyad.hinges, strict=True):
                is_slotted = dyad.slide and dyad.slide.link == link
                axes[link] = (
                    linkage.directions[dyad.slide]
                    if dyad.slide and is_slotted
                    else unit(joints[dyad.joint] - joints[hinge])
                )
        for (link, joint), columns in layout.holes.items():
            local = (joints[joint] - joints[layout.origins[link]]) / axes[link] / size
            dimensions[columns.x], dimensions[columns.y] = local.real, local.imag
        for slide, line in linkage.directions.items():
            dimensions[layout.offsets[slide]] = (
                (joints[slide.joint] - joints[layout.origins[slide.link]]) / line
            ).imag / size
            dimensions[layout.slopes.get(slide, ZERO)] = cmath.phase(line / axes[slide.link])
        pivot = (linkage.pivot - self.scaling.centre) / size
        dimensions[PIVOT_X], dimensions[PIVOT_Y], dimensions[FRAME] = (
            pivot.real,
            pivot.imag,
            cmath.phase(axes["ground"]),
        )
        for (name, strut), column in zip((self.problem.struts or {}).items(), self._force_columns, strict=True):
            force = linkage.struts[name].force if name in linkage.struts else sum(strut.forces) / 2
            dimensions[column] = float(np.interp(force, strut.forces, (0, 1)))
        dimensions[ZERO] = 0.0
        return dimensions

    def _snapped(self, joint: complex, box: Box) -> complex:
        """A fixed coordinate reads exactly as the user gave it."""
        nearest = box.nearest(joint)
        return nearest if abs(nearest - joint) <= 2 * MARGIN * self.scaling.size else joint

    def _crank_angles_deg(self, candidate: Any) -> list[float]:
        timing = self.problem.timing
        if timing and timing.reference == "x-axis":  # which reads exactly as it was given
            found = dict(enumerate(np.degrees(candidate["angles"]).tolist())) | timing.given
            return list(accumulate(found.values(), max if candidate["sense"] > 0 else min))
        angles = np.degrees(candidate["angles"])
        return list(accumulate((angles - 360 * (angles[0] // 360)).tolist(), max if candidate["sense"] > 0 else min))
