"""The motion that the parts must allow, and how near two bodies come to each other in it.

Two convex shapes that start apart are always nearest at a corner of one of them. Their least distance over the motion
is therefore the least distance from either shape to the paths that the other's corners draw on it. Those paths are
polylines, so nothing can slip through between two poses.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkwright.geometry import Points, Reals, off_segment
from linkwright.linkages import Linkage, Motion, motion_of
from linkwright.linkages.bodies import Body, Patch
from linkwright.linkages.obstacles import intruder, path_on
from linkwright.models.base import input_error
from linkwright.models.linkage import Pair
from linkwright.models.problem import size_of
from linkwright.workshop.zones import Zone

POSES_IN_A_TURN = 720
LARGEST_TURN = math.radians(1)  # of any link, from one pose to the next
MOST_HALVINGS = 12
CHORD_ERROR = 2e-4  # allowed for a path's bulge beyond its polyline, as a share of the linkage's size
ANGLE_SLACK = math.radians(0.01)


class Sweep:
    def __init__(
        self, linkage: Linkage, stroke_deg: Pair | None, stops_deg: Sequence[float] | None, zones: Sequence[Zone] = ()
    ) -> None:
        self.linkage, self.motion, self.zones = linkage, motion_of(linkage), zones
        self.motion.require_movement()
        self.stroke = _given_stroke(self.motion, stroke_deg) if stroke_deg else _own_stroke(self.motion, stops_deg)
        """The crank's first and last angle, or None if it goes round."""
        self.poses = self.motion.poses(self._close_angles())
        self.error = CHORD_ERROR * size_of(list(linkage.joints.values()))
        self.travels = {slide: linkage.travel_in(slide, self.poses) for slide in linkage.chain.slides}
        self._distances: dict[tuple[str, tuple[complex, ...], str, tuple[complex, ...]], float] = {}

    @property
    def stroke_deg(self) -> Pair | None:
        return self.stroke and (math.degrees(self.stroke[0]), math.degrees(self.stroke[1]))

    @property
    def input_range(self) -> Pair | None:
        return self.stroke and tuple(self.motion.input_values(np.array(self.stroke)).tolist())

    @property
    def arm_is_optional(self) -> bool:
        """Whether the tracer is a mere point of a link that carries a body, which can then take the arm's place."""
        chain, eyes = self.linkage.chain, [eye for strut in self.linkage.struts.values() for eye in strut.length.parts]
        return "tracer" not in (*chain.pin_holders, *eyes) and any(
            body.link == chain.carrier for body in self.linkage.bodies
        )

    def zones_met(self, *bodies: Body) -> Iterator[Zone]:
        return (zone for zone in self.zones if intruder(self.linkage, self.poses, bodies, zone.obstacle, zone.slack))

    def gap(self, first: Body, second: Body) -> float:
        """The least distance between two bodies over the motion. It is negative if they overlap."""
        gaps = (
            self._core_distance(first.link, one, second.link, other) - one.radius - other.radius
            for one in first.patches
            for other in second.patches
        )
        return min(gaps) - self.error

    def ends_of(self, strut: str) -> list[Points]:
        return [self.poses.path(joint) for joint in self.linkage.struts[strut].length.parts]

    def distance_from(self, strut: str, joint: str) -> float:
        """The least between a strut's line and a joint, less what they could close in between two poses."""
        first, last = (end - self.poses.path(joint) for end in self.ends_of(strut))
        steps = np.maximum(np.abs(np.diff(first)), np.abs(np.diff(last)))
        distances = off_segment(np.zeros_like(first), first, last)
        return float((distances[:-1] + distances[1:] - steps).min() / 2)

    def path(self, link: str, point: complex, seen_from: str = "ground") -> Points:
        return path_on(self.linkage, self.poses, link, point, seen_from)

    def area_covered(self, body: Body, margin: float, stride: int = 8) -> BaseGeometry:
        """A region of the ground that holds all that comes within the margin of a body, and little more."""
        paths = (([self.path(body.link, point) for point in patch.points], patch.radius) for patch in body.patches)
        return shapely.union_all([self.area_between(each, radius + margin, stride) for each, radius in paths])

    def area_between(self, paths: Sequence[Points], margin: float, stride: int = 8) -> BaseGeometry:
        """The same for the convex hull of some moving points."""
        count = len(paths[0])
        windows = np.minimum(np.arange(0, count - 1, stride)[:, None] + np.arange(stride + 1), count - 1)
        places = np.hstack([path[windows] for path in paths])
        hulls = shapely.convex_hull(shapely.linestrings(places.real, places.imag))
        reach = 1.05 * (margin + self.error)  # a buffer's chords cut its arcs short
        return shapely.union_all(shapely.buffer(hulls, reach, quad_segs=4))

    def _core_distance(self, first: str, one: Patch, second: str, other: Patch) -> float:
        key = first, one.points, second, other.points
        if key not in self._distances:
            distances = [one.core.distance(other.core), self._to_paths(first, one, second, other)]
            if len(other.points) > 1:
                distances.append(self._to_paths(second, other, first, one))
            self._distances[key] = float(min(distances))
        return self._distances[key]

    def _to_paths(self, still: str, patch: Patch, moving: str, passing: Patch) -> float:
        paths = np.array([self.path(moving, point, seen_from=still) for point in passing.points])
        return float(shapely.distance(patch.core, shapely.linestrings(paths.real, paths.imag)).min())

    def _close_angles(self) -> Reals:
        """The steps are halved where links move fast, as they do near a toggle."""
        angles = np.linspace(*self.stroke or self.motion.range, POSES_IN_A_TURN * self.motion.turns + 1)
        for _ in range(MOST_HALVINGS):
            turns = np.array(list(self.motion.poses(angles).turns.values()))
            coarse = np.abs(np.diff(turns)).max(axis=0) > LARGEST_TURN
            if not coarse.any():
                break
            angles = np.union1d(angles, ((angles[:-1] + angles[1:]) / 2)[coarse])
        return angles


def _own_stroke(motion: Motion, stops_deg: Sequence[float] | None) -> Pair | None:
    """A crank that cannot go round works over a design's targets, or else from limit to limit."""
    if not motion.limits or not stops_deg or min(stops_deg) == max(stops_deg):
        return motion.limits
    stops = np.clip(motion.linkage.start + np.radians(np.array(stops_deg) - stops_deg[0]), *motion.limits)
    return float(stops.min()), float(stops.max())


def _given_stroke(motion: Motion, stroke_deg: Pair) -> Pair | None:
    """The same angles, on the turn of the drawn pose."""
    start, (low, high) = motion.linkage.start, sorted(map(math.radians, stroke_deg))
    if high - low < ANGLE_SLACK:
        raise input_error("stroke_deg", "the two angles are the same, so the crank would not move")
    if not motion.limits and high - low >= math.tau * motion.turns:
        return None
    holds_the_pose = low - ANGLE_SLACK <= start <= high + ANGLE_SLACK
    shift = 0 if holds_the_pose else math.tau * math.floor((start - low + ANGLE_SLACK) / math.tau)
    low, high = low + shift, high + shift
    if high < start - ANGLE_SLACK:
        raise input_error("stroke_deg", f"must include the given pose, whose crank is at {math.degrees(start):z.2f}")
    least, most = motion.limits or (-math.inf, math.inf)
    if low < least - ANGLE_SLACK or high > most + ANGLE_SLACK:
        limits = f"{math.degrees(least - shift):z.2f} to {math.degrees(most - shift):z.2f}"
        raise input_error("stroke_deg", f"the crank can only rock from {limits} degrees")
    return max(min(low, start), least), min(max(high, start), most)
