"""The ground as parts: a back plate and, if anything is mounted in front, a front plate on posts.

A plate is the convex hull of its holes with a border, less the obstacles.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.geometry import Points, unit
from linkwright.linkages.bodies import Patch
from linkwright.models.build import Plate
from linkwright.models.rules import Side
from linkwright.workshop.drive import Pattern
from linkwright.workshop.fitting import Fitting, Stack
from linkwright.workshop.pieces import Cuts

SUPPORTS = 3  # posts, or a plate's mounting holes
PLACES_TO_TRY = 1000  # along the edge of the area that those must keep out of
COARSE_STRIDE = 30  # poses to a step, for the area that a screw must avoid. It errs on the safe side.
SCREW_HOLE_IN_PINS = 1.1  # it clears a screw that is as thick as a pin
WIDER_BORDERS = (1, 1.5, 2, 3, 5, 8)  # which a plate tries, to reach round an obstacle that would cut it in two
LEAST_NECK = 0.5  # in link widths. What hangs on less does not count as one piece.


class Frame:
    def __init__(self, fitting: Fitting, stack: Stack, motor: Pattern | None) -> None:
        self._fitting, self._stack, self._motor = fitting, stack, motor
        self._width = fitting.sizes.link_width
        self._border = self._width + fitting.sizes.fit
        """From a plate's edge to the middle of a hole or a slot."""
        self._margin = fitting.sizes.spacer_diameter / 2 + fitting.sizes.clearance
        self._zones = [zone for zone in fitting.sweep.zones if not zone.admits_the_frame]
        self._forbidden = shapely.union_all([zone.area() for zone in self._zones])
        mounts = [fitting.wall_around(room).polygon() for room in fitting.openings("ground").values()]
        self._solid = self._forbidden - shapely.union_all(mounts)
        """What a plate cannot reach across. It always has the material around its own holes."""
        self.posts = self._posts() if "front" in stack.layering.mounts.values() else []
        self.plates = [*self._plates("back"), *(self._plates("front") if self.posts else ())]

    def intrusions(self) -> Iterator[str]:
        for side in ("back", "front"):
            pieces = [shapely.Polygon(each.outline, each.windows) for each in self.plates if each.side == side]
            for zone in self._zones:
                if any(zone.is_within(piece, 0) for piece in pieces):
                    yield f"The {side} plate does not clear {zone.name}, because it needs material around its holes."

    def _posts(self) -> list[complex]:
        """Places that no part and no body ever covers, near the mounts so that the plates stay small."""
        fitting = self._fitting
        mounts = [point for room in fitting.openings("ground").values() for point in room.points]
        mounts += [fitting.linkage.joints[joint] for joint in fitting.chain.links["ground"]]
        avoided = [self._covered(name) for name in (*self._stack.bodies, *fitting.linkage.struts)]
        avoided += [fitting.sweep.area_covered(body, self._margin) for body in fitting.linkage.bodies]
        avoided += [_grown(room, self._width) for room in (self._motor.rooms() if self._motor else ())]
        places = self._places_around([Patch(tuple(mounts), 2 * self._border).polygon(), *avoided])
        return self._supports(mounts, self._in_sight(mounts, places)) or self._supports(mounts, places)

    def _plates(self, side: Side) -> Iterator[Plate]:
        fitting, layering = self._fitting, self._stack.layering
        openings = {pin: room for pin, room in fitting.openings("ground").items() if layering.mounts[pin] == side}
        cuts = Cuts(fitting, "ground", openings)
        for post in self.posts:
            cuts.add_fixing_hole(post)
        others = [joint for joint in fitting.chain.links["ground"] if joint not in layering.mounts and side == "back"]
        cuts.add_points(others)
        rooms = cuts.taken + [fitting.seat(fitting.linkage.joints[joint]) for joint in others]
        if self._motor and side == "back":
            cuts.shaped_holes["crank_pivot"] = self._motor.opening, self._motor.opening.polygon()
            cuts.mounting_holes += self._motor.screws
            rooms += self._motor.rooms()
        # The heads of the screws stand in the layer next to the plate.
        beside = 1 if side == "back" else layering.count
        passing = [name for name in (*self._stack.bodies, *fitting.linkage.struts) if layering.layers[name] == beside]
        avoided = [self._covered(name, COARSE_STRIDE) for name in passing]
        places = self._places_around(avoided + [_grown(room, self._width) for room in rooms])
        for piece in self._shape(rooms)[0]:
            mounts = [point for room in rooms if piece.intersects(room.core) for point in room.points]
            for place in self._supports(mounts, self._in_sight(mounts, places), enough=self._width / 2):
                cuts.mounting_holes.append(Patch((place,), SCREW_HOLE_IN_PINS * fitting.sizes.pin_diameter / 2))
                places = places[np.abs(places - place) > self._width]
                rooms.append(fitting.seat(place))
        pieces, patches = self._shape(rooms)
        for piece in sorted(pieces, key=lambda piece: piece.bounds):
            if any(piece.intersects(room.core) for room in cuts.taken):
                yield Plate(side=side, layer=layering.plate_layer(side), **cuts.fields(piece, patches))

    def _covered(self, name: str, stride: int = 8) -> BaseGeometry:
        """Where a link or a strut leaves no room for a post or a screw."""
        sweep = self._fitting.sweep
        if name in sweep.linkage.struts:
            return sweep.area_between(sweep.ends_of(name), self._width / 2 + self._margin, stride)
        return sweep.area_covered(self._stack.bodies[name], self._margin, stride)

    def _shape(self, rooms: Sequence[Patch]) -> tuple[list[BaseGeometry], list[Patch]]:
        """The pieces of a plate that holds some holes and slots, and the patches whose arcs they follow."""
        walls = [self._fitting.wall_around(room) for room in rooms]
        points, cores = tuple(point for room in rooms for point in room.points), [room.core for room in rooms]
        rims = [Patch(room.points, room.radius + self._width / 4) for room in rooms if room.radius > self._width / 2]
        tried = []
        for factor in WIDER_BORDERS:
            hull = Patch(points, factor * self._border)
            whole = shapely.GeometryCollection([patch.polygon() for patch in (hull, *rims)]).convex_hull
            if not whole.intersects(self._forbidden):
                return [whole], [hull, *rims]
            shape = shapely.union_all([whole - self._forbidden, *(wall.polygon() for wall in walls)])
            pieces = [piece for piece in shapely.get_parts(shape) if shapely.intersects(piece, cores).any()]
            sturdy = shapely.get_parts(shape.buffer(-LEAST_NECK * self._width / 2))
            count = sum(shapely.intersects(part, cores).any() for part in sturdy)
            tried.append((count, pieces, [hull, *rims, *walls]))
            if count == 1:
                break
        return min(tried, key=lambda each: each[0])[1:]

    def _places_around(self, avoided: Sequence[BaseGeometry]) -> Points:
        """Evenly spaced along the edge of some areas, and of the obstacles near them."""
        region = shapely.union_all(avoided)
        edge = region.boundary
        if not self._forbidden.is_empty:
            free = shapely.union(region, self._forbidden.buffer(0.75 * self._width)).boundary
            edge = (free & region.envelope.buffer(2 * self._width)) or edge
        coordinates, lines = shapely.get_coordinates(shapely.get_parts(edge), return_index=True)
        points = coordinates @ np.array([1, 1j])
        along = np.append(0, np.cumsum(np.abs(np.diff(points)) * (np.diff(lines) == 0)))
        return np.asarray(np.interp(np.linspace(0, along[-1], PLACES_TO_TRY, endpoint=False), along, points))

    def _in_sight(self, mounts: Sequence[complex], places: Points) -> Points:
        """Those with no obstacle between them and the nearest mount."""
        nearest = np.array(mounts)[np.abs(places[:, None] - np.array(mounts)).argmin(axis=1)]
        ways = np.c_[places, nearest]
        return np.asarray(places[~shapely.intersects(self._solid, shapely.linestrings(ways.real, ways.imag))])

    def _supports(self, mounts: Sequence[complex], places: Points, enough: float = math.inf) -> list[complex]:
        """Some of the places, well apart. The third seeks no more than `enough` leverage about the others' line."""
        if not len(places):
            return []
        core = Patch(tuple(mounts), 0).core
        distances = shapely.distance(shapely.points(places.real, places.imag), core)
        chosen = [complex(places[distances.argmin()])]
        while len(chosen) < SUPPORTS:
            # A support steadies the plate the more, the farther it is from the others' line and the nearer the mounts.
            offsets = (places - chosen[0]) / unit(chosen[-1] - chosen[0])
            leverage = np.maximum(np.abs(offsets.imag if len(chosen) > 1 else offsets) - 2 * self._margin, 0)
            leverage = np.minimum(leverage, enough) if len(chosen) > 1 else leverage
            if not leverage.any():
                break
            chosen.append(complex(places[(leverage / (distances + core.length / 4 + self._margin) ** 1.5).argmax()]))
        return chosen


def _grown(room: Patch, margin: float) -> BaseGeometry:
    return Patch(room.points, room.radius + margin).polygon()
