"""The flat pieces of a stack: each link with its holes and slots, and the blocks of the slides."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.geometry import unit
from linkwright.linkages.bodies import Body, Patch
from linkwright.models.build import Block, Part
from linkwright.workshop.drive import Drive
from linkwright.workshop.fitting import Fitting, Stack
from linkwright.workshop.shapes import arcs_in, block_at, circle_of, corners, filled_outline, pair, with_a_flat

BODY_HOLES_APART = 2  # in link widths, where there is room


def parts_of(fitting: Fitting, stack: Stack, drive: Drive) -> list[Part]:
    parts, sizes = [], fitting.sizes
    for link, layer in stack.layering.layers.items():
        if link in fitting.linkage.struts:
            continue
        body, cuts = stack.bodies[link], Cuts(fitting, link, fitting.openings(link))
        cuts.add_points(joint for joint in fitting.joints_of(link) if joint not in fitting.holders)
        if link == fitting.chain.carrier and fitting.has_arm:
            _add_holes_at_the_tracer(fitting, body, cuts)
        elif any(carried.link == link for carried in fitting.linkage.bodies):
            _add_holes_along_the_bars(fitting, body, cuts)
        for joint in (joint for joint, driven in drive.shafts.items() if driven == link and drive.flat):
            hole = Patch((cuts.holes[joint],), (sizes.pin_diameter + sizes.fit) / 2)
            cuts.shaped_holes[joint] = hole, with_a_flat(hole, drive.flat, fitting.linkage.axis(link))
        parts.append(Part(link=link, layer=layer, **cuts.fields(filled_outline(body), body.patches)))
    return parts


def blocks_of(fitting: Fitting, stack: Stack) -> Iterator[Block]:
    for slide, direction in fitting.linkage.directions.items():
        (joint, link), centre = slide, fitting.linkage.joints[slide.joint]
        block = block_at(centre, fitting.overhangs[slide] * direction, fitting.sizes)
        outline, layer = corners(block.polygon()), stack.layering.layer_of(link, joint)
        arcs = arcs_in([outline], [block])
        yield Block(joint=joint, link=link, layer=layer, outline=outline, holes={joint: pair(centre)}, arcs=arcs)


class Cuts:
    """What is cut out of one piece or engraved on it. It starts with the holes and the slots of some pins."""

    def __init__(self, fitting: Fitting, link: str, openings: Mapping[str, Patch]) -> None:
        self._fitting, self.taken = fitting, list(openings.values())
        self.slots = {joint: slot for joint, slot in fitting.slots_in(link).items() if joint in openings}
        self.holes = {joint: fitting.linkage.joints[joint] for joint in openings if joint not in self.slots}
        self.fixing_holes: list[complex] = []
        self.marks: list[tuple[complex, complex]] = []
        self.mounting_holes: list[Patch] = []
        self.shaped_holes: dict[str, tuple[Patch, BaseGeometry]] = {}
        """The disc that each is cut from, and its shape."""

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

    def fields(self, shape: BaseGeometry, patches: Iterable[Patch]) -> dict[str, Any]:
        """Those of a piece whose edge follows some patches, with the cuts that lie on it."""

        def holds(point: complex) -> bool:
            return bool(shapely.intersects_xy(shape, *pair(point)))

        outline = corners(shape)
        slots = {joint: corners(slot.polygon()) for joint, slot in self.slots.items() if holds(slot.points[0])}
        shaped = {joint: corners(hole) for joint, (disc, hole) in self.shaped_holes.items() if holds(disc.points[0])}
        patches = [*patches, *self.slots.values(), *(disc for disc, _ in self.shaped_holes.values())]
        return {
            "outline": outline,
            "holes": {joint: pair(point) for joint, point in self.holes.items() if holds(point)},
            "fixing_holes": list(map(pair, filter(holds, self.fixing_holes))),
            "slots": slots,
            "marks": [(pair(first), pair(last)) for first, last in self.marks if holds((first + last) / 2)],
            "shaped_holes": shaped,
            "mounting_holes": [
                circle_of(hole.points[0], hole.radius) for hole in self.mounting_holes if holds(hole.points[0])
            ],
            "windows": [corners(shapely.Polygon(ring)) for ring in shape.interiors],
            "arcs": arcs_in([outline, *slots.values(), *shaped.values()], patches),
        }


def _add_holes_at_the_tracer(fitting: Fitting, body: Body, cuts: Cuts) -> None:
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


def _add_holes_along_the_bars(fitting: Fitting, body: Body, cuts: Cuts) -> None:
    """Two for a body that the link carries, as far apart as there is room for on its longest bar."""
    bars = [ends for patch in body.patches for ends in combinations(patch.points, 2)]
    for first, last in sorted(bars, key=lambda ends: -abs(ends[1] - ends[0])):
        places = list(filter(cuts.has_room_at, np.linspace(first, last, 21)[2:-2].tolist()))
        if places and abs(places[-1] - places[0]) >= fitting.sizes.spacer_diameter:
            cuts.add_fixing_hole(places[0])
            cuts.add_fixing_hole(places[-1])
            return
