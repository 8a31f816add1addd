"""Numbers a chain's links, joints and dimensions for the kernels. `kernels.goal` explains the frames and columns."""

import zlib
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from linkwright.linkages import Chain, Slide
from linkwright.linkages.dyads import Dyad, PinnedDyad, SliderDyad, SlotDyad
from linkwright.models.base import input_error
from linkwright.search.kernels import goal as kernel
from linkwright.search.kernels.compiler.records import array, new
from linkwright.search.kernels.goal import ANGLE, CRANK, POSITIVE, SIGNED, ZERO

KINDS: dict[type[Dyad], int] = {PinnedDyad: kernel.PINNED, SliderDyad: kernel.SLIDER, SlotDyad: kernel.SLOT}


class Columns(NamedTuple):
    """A point in a link's frame."""

    x: int = ZERO
    y: int = ZERO


class Layout:
    """Columns are handed out in the order in which dyads need them, so chains that begin alike share theirs."""

    def __init__(self, chain: Chain, first_column: int, mounts: tuple[tuple[str, str], ...] = ()) -> None:
        """`mounts` has each joint that is only a strut's end, with its link."""
        self.chain, self.links, self.mounts = chain, ["ground", *chain.hinges], dict(mounts)
        self.origins = {"ground": "crank_pivot", **chain.hinges}
        self.joints = ["crank_pivot", "crank_pin"]
        self.holes = {(link, joint): Columns() for link, joint in self.origins.items()}
        """Each joint's place in each link that holds it."""
        self.holes["crank", "crank_pin"] = Columns(CRANK)
        self.offsets: dict[Slide, int] = {}
        self.slopes: dict[Slide, int] = {}
        self.kinds = [SIGNED, SIGNED, ANGLE, POSITIVE] + [SIGNED] * (first_column - CRANK - 1)
        self.ground_axis = self._choose_ground_axis()
        self.records = new(kernel.Chain)
        """One record, which has all that does not depend on the problem."""
        for number, dyad in enumerate(chain.dyads):
            self._add_dyad(number, dyad)
        for joint in ("tracer",) if "tracer" in chain.holders else ():
            self._add_joint(joint)
        self.records[0].needed_joints = len(self.joints)
        for joint in chain.holders:
            self._add_joint(joint)
        self.records[0].own_joints = len(self.joints)
        for joint in self.mounts:
            self._add_joint(joint)
        if len(self.kinds) >= ZERO or len(self.joints) > kernel.JOINTS:
            message = f"with the struts' ends, the search takes {kernel.JOINTS} joints and {ZERO - 1} unknowns at most"
            raise input_error("problem.mechanism", f"{message}, and these are {len(self.joints)} and {len(self.kinds)}")
        self._finish()

    def owner(self, joint: str) -> str:
        """The link that places a joint."""
        return self.mounts.get(joint) or min(self.chain.holders[joint], key=self.links.index)

    def _choose_ground_axis(self) -> str | Slide | None:
        """The joint or the guide that lies along the ground's x-axis, from which a problem may measure its timing."""
        chain = self.chain
        if chain.output_pivot not in (None, "crank_pivot"):
            return chain.output_pivot
        guides = [slide for slide in chain.slides if slide.link == "ground"]
        axes: list[str | Slide] = [*guides, *(joint for joint in chain.links["ground"] if joint != "crank_pivot")]
        return axes[0] if axes else None

    def _column(self, kind: int) -> int:
        self.kinds.append(kind)
        return len(self.kinds) - 1

    def _add_joint(self, joint: str) -> int:
        if joint not in self.joints:
            self.joints.append(joint)
            hole = self.owner(joint), joint
            if joint == self.ground_axis:
                self.holes[hole] = Columns(self._column(POSITIVE))
            elif hole not in self.holes:
                self.holes[hole] = Columns(self._column(SIGNED), self._column(SIGNED))
        return self.joints.index(joint)

    def _add_dyad(self, number: int, dyad: Dyad) -> None:
        record, slide = self.records[0].dyads[number], dyad.slide
        record.kind, record.link = KINDS[type(dyad)], self.links.index(dyad.links[0])
        record.hinge = self._add_joint(dyad.hinges[0])
        record.length = record.slope = ZERO
        if slide is None:
            record.other_link, record.other_joint = self.links.index(dyad.links[1]), self._add_joint(dyad.hinges[1])
        elif record.kind == kernel.SLIDER:
            record.other_link, record.other_joint = (
                self.links.index(slide.link),
                self.joints.index(self.origins[slide.link]),
            )
            record.slope = self.slopes[slide] = ZERO if slide == self.ground_axis else self._column(ANGLE)
        else:
            record.other_joint = self._add_joint(dyad.joint)
        if record.kind != kernel.SLOT:
            record.length = self._column(POSITIVE)
            self.holes[dyad.links[0], dyad.joint] = Columns(record.length)
        record.other_length = self._column(SIGNED if slide else POSITIVE)
        if slide:
            self.offsets[slide] = record.other_length
        else:
            self.holes[dyad.links[1], dyad.joint] = Columns(record.other_length)
        record.joints, record.columns = len(self.joints), len(self.kinds)
        supports = [self.links.index(self.owner(self.joints[joint])) for joint in (record.hinge, record.other_joint)]
        before = self.records[0].dyads[number - 1].ancestry if number else 0
        record.ancestry = zlib.crc32(repr((int(before), int(record.kind), supports, len(self.kinds))).encode())

    def _finish(self) -> None:
        record, chain = self.records[0], self.chain
        closing = {"crank_pin", *(dyad.joint for dyad in chain.dyads if not isinstance(dyad, SlotDyad))}
        joints = []
        for joint in self.joints:
            link, holders = self.owner(joint), chain.pin_holders.get(joint, ())
            numbers = self.links.index(link), self.joints.index(self.origins[link]), *self.holes[link, joint]
            joints.append((*numbers, joint not in closing, sum(1 << self.links.index(each) for each in holders)))
        self.bars = bars = list(self._bars())
        """Between every two joints of each moving link."""
        array(record.joints)[: len(joints)] = joints
        array(record.bodies)[: len(bars)], record.stacked_count = [(*bar, 0, 0, 0.0) for bar in bars], len(bars)
        array(record.column_kinds)[: len(self.kinds)] = self.kinds
        record.link_count, record.joint_count, record.bar_count = len(self.links), len(joints), len(bars)
        record.dyad_count, record.column_count = len(chain.dyads), len(self.kinds)
        array(record.origins)[: len(self.links)] = [self.joints.index(self.origins[link]) for link in self.links]
        self._add_slides()
        if chain.output_slide:
            record.output_joint = self.joints.index(chain.output_slide.joint)
            record.output_dyad = [dyad.slide for dyad in chain.dyads].index(chain.output_slide)
        elif chain.output and chain.output_pivot:
            record.output_link, record.output_joint = (
                self.links.index(chain.output),
                self.joints.index(chain.output_pivot if chain.dyads else "crank_pin"),
            )
        if chain.carrier:
            record.tracer, record.carrier = self.joints.index("tracer"), self.links.index(chain.carrier)
            record.has_arm = "tracer" not in chain.pin_holders and bool(chain.dyads)

    def _add_slides(self) -> None:
        record, number = self.records[0], self.joints.index
        slides = [(index, dyad.slide) for index, dyad in enumerate(self.chain.dyads) if dyad.slide]
        for index, (joint, link) in sorted(slides, key=lambda each: each[1].link == "ground"):
            row = index, number(joint), self.links.index(link), number(self.origins[link])
            array(record.slides)[record.slide_count] = row
            record.slide_count, record.slot_count = record.slide_count + 1, record.slot_count + (link != "ground")

    def figures(self, with_the_ground: bool) -> Iterator[tuple[int, ...]]:
        """Those of a design's `dimensions` and the slides' offsets, in the order in which they are best rounded."""
        for link in ["crank", "ground", *self.links[2:]]:
            origin, *others = (self.holes[link, joint] for joint in self.chain.links[link])
            for number, point in enumerate(others if with_the_ground or link != "ground" else ()):
                yield from ((*origin, *others[0], *point, is_across) for is_across in range(1 + (number > 0)))
            for slide in (slide for slide in self.chain.slides if slide.link == link):
                yield (*Columns(), *Columns(), *Columns(self.offsets[slide]), False)

    def _bars(self) -> Iterator[tuple[int, int, int]]:
        for number, link in enumerate(self.links[1:], start=1):
            for start, end in combinations(self.chain.links[link], 2):
                yield number, self.joints.index(start), self.joints.index(end)


layout_of = lru_cache(maxsize=1024)(Layout)
