"""The flat pieces of a stack: each link with its holes and slots, and the blocks of the slides."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from linkwright.geometry import unit
from linkwright.models.build import Block, Part
from linkwright.workshop.fitting import Fitting, Stack
from linkwright.workshop.shapes import Body, Patch, block_at, corners, pair

BODY_HOLES_APART = 2  # in link widths, where there is room


def parts_of(fitting: Fitting, stack: Stack) -> list[Part]:
    parts = []
    for link, layer in stack.layering.layers.items():
        body, cuts = stack.bodies[link], Cuts(fitting, link, fitting.openings(link))
        cuts.add_points(joint for joint in fitting.chain.links[link] if joint not in fitting.holders)
        if link == fitting.chain.carrier:
            _add_body_holes(fitting, body, cuts)
        parts.append(Part(link=link, layer=layer, outline=body.outline(), **cuts.fields()))
    return parts


def blocks_of(fitting: Fitting, stack: Stack) -> Iterator[Block]:
    for (joint, link), direction in fitting.linkage.directions.items():
        centre = fitting.linkage.joints[joint]
        outline = corners(block_at(centre, direction, fitting.sizes).polygon())
        layer = stack.layering.layer_of(link, joint)
        yield Block(joint=joint, link=link, layer=layer, outline=outline, holes={joint: pair(centre)})


class Cuts:
    """What is cut out of one piece or engraved on it. It starts with the holes and the slots of some pins."""

    def __init__(self, fitting: Fitting, link: str, openings: Mapping[str, Patch]) -> None:
        self._fitting, self.taken = fitting, list(openings.values())
        self.slots = {joint: slot for joint, slot in fitting.slots_in(link).items() if joint in openings}
        self.holes = {joint: fitting.linkage.joints[joint] for joint in openings if joint not in self.slots}
        self.fixing_holes: list[complex] = []
        self.marks: list[tuple[complex, complex]] = []

    def has_room_at(self, point: complex) -> bool:
        seat = self._fitting.seat(point)
        return all(seat.gap_to(other) >= 0 for other in self.taken)

    def add_points(self, joints: Iterable[str]) -> None:
        """A joint without a pin, such as the tracer, gets a hole, or a cross where a hole would crowd another."""
        arm = 0.45 * self._fitting.sizes.link_width
        for joint in joints:
            point = self._fitting.linkage.joints[joint]
            if self.has_room_at(point):
                self.holes[joint] = point
                self.taken.append(self._fitting.seat(point))
            else:
                self.marks += [(point - arm, point + arm), (point - 1j * arm, point + 1j * arm)]

    def add_fixing_hole(self, point: complex) -> None:
        self.fixing_holes.append(point)
        self.taken.append(self._fitting.seat(point))

    def fields(self) -> dict[str, Any]:
        return {
            "holes": {joint: pair(point) for joint, point in self.holes.items()},
            "fixing_holes": list(map(pair, self.fixing_holes)),
            "slots": {joint: corners(slot.polygon()) for joint, slot in self.slots.items()},
            "marks": [(pair(first), pair(last)) for first, last in self.marks],
        }


def _add_body_holes(fitting: Fitting, body: Body, cuts: Cuts) -> None:
    """The tracer's hole and one more fix a body to the link. Failing that, a line along +x shows how it lies."""
    tracer, width = fitting.linkage.joints["tracer"], fitting.sizes.link_width
    if "tracer" in cuts.holes:
        ends = [end for patch in body.patches if tracer in patch.points for end in patch.points]
        cores = shapely.GeometryCollection([patch.core for patch in body.patches])
        for distance in width * np.array([BODY_HOLES_APART, 1.5, 1, 3, 4]):
            for end in sorted(ends, key=lambda end: -abs(end - tracer)):
                point = tracer + float(distance) * unit(end - tracer)
                if cores.dwithin(shapely.Point(pair(point)), width * 1e-6) and cuts.has_room_at(point):
                    return cuts.add_fixing_hole(point)
        cuts.marks.append((tracer - 0.45 * width, tracer + 0.45 * width))
    return None
