"""The other mechanisms that trace a coupler curve.

With the tracer at  pin + k (far pin - pin)  for a complex k, each cognate is the original's loop with its links scaled
by k or 1 - k and taken in another order (the theorem of Roberts and Chebyshev).
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from linkwright.analysis.four_bars import coupler_loop, grashof_class
from linkwright.geometry import Points
from linkwright.linkages import Linkage, Slide, fields_of, motion_of, read_linkage
from linkwright.linkages.documents import COINCIDENT
from linkwright.linkages.families import FAMILIES
from linkwright.models.analysis import Cognate
from linkwright.models.linkage import PosedLinkage

STEP = math.radians(0.25)

Paths = dict[str, Points]
"""Each joint's positions over the stroke."""


def cognates(mechanism: Mapping[str, Any] | PosedLinkage | str) -> list[Cognate]:
    """Two for a four-bar, and one for a crank-slider. Other linkages have none, and nor has a tracer on a pin.

    Of a four-bar cognate's two side links, the one that is better fit to drive it is named the crank.
    """
    linkage = read_linkage(mechanism).bare
    loop, joints = coupler_loop(linkage.chain), linkage.joints
    if loop is None or linkage.chain.carrier != loop.coupler:
        return []
    k = (joints["tracer"] - joints[loop.crank_pin]) / (joints[loop.far_pin] - joints[loop.crank_pin])
    if min(abs(k), abs(1 - k)) < COINCIDENT:
        return []
    fields = mechanism if isinstance(mechanism, Mapping) else getattr(mechanism, "__dict__", {})
    paths, stops = _stroke(linkage, fields.get("crank_angles_deg") or [])
    pivot, pin, far_pin, tracer = (paths[name] for name in ("crank_pivot", loop.crank_pin, loop.far_pin, "tracer"))
    near, elbow = pivot + tracer - pin, pivot + k * (far_pin - pivot)
    if isinstance(loop.support, Slide):
        guide_deg = linkage.slide_angles_deg[0] + math.degrees(cmath.phase(k))
        return [_describe("crank-slider", [pivot, near, elbow, tracer], stops, False, guide_deg)]
    anchor = paths[loop.support]
    third = pivot + k * (anchor - pivot)
    return [
        _four_bar([third, third + tracer - elbow, anchor + tracer - far_pin, anchor], tracer, stops, True),
        _four_bar([pivot, near, elbow, third], tracer, stops, False),
    ]


def _stroke(linkage: Linkage, stops_deg: Sequence[float]) -> tuple[Paths, list[int]]:
    """The joints' paths through the given crank angles, and where on those paths each angle is."""
    if len(stops_deg) < 2:
        return {name: np.array([point]) for name, point in linkage.joints.items()}, []
    angles = np.radians(stops_deg)
    angles += linkage.start - angles[0]
    stops = np.append(0, np.cumsum(np.ceil(np.minimum(np.abs(np.diff(angles)), math.tau) / STEP))).astype(int)
    return motion_of(linkage).poses(np.interp(np.arange(stops[-1] + 1), stops, angles)).paths(), stops.tolist()


def _four_bar(loop: list[Points], tracer: Points, stops: list[int], first_in_step: bool) -> Cognate:
    choices = [
        _describe("four-bar", [*order, tracer], stops, in_step)
        for order, in_step in ((loop, first_in_step), (loop[::-1], False))
    ]
    return max(choices, key=lambda cognate: (cognate.full_rotation, cognate.crank_angles_deg is not None))


def _describe(family: str, paths: list[Points], stops: list[int], same_timing: bool, guide_deg: float = 0) -> Cognate:
    """`paths` are those of the family's joints, in their order."""
    joints = {name: path[0] for name, path in zip(FAMILIES[family].joints, paths, strict=True)}
    motion = motion_of(Linkage.of_family(family, joints, guide_deg))
    angles = np.unwrap(np.angle(paths[1] - paths[0]))
    steps = np.diff(angles)
    onward = len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())
    return Cognate(
        **fields_of(motion.linkage),
        lengths=motion.linkage.lengths,
        grashof=grashof_class(motion),
        full_rotation=motion.limits is None,
        crank_range_deg=motion.limits and np.degrees(motion.limits).tolist(),
        min_transmission_angle_deg=math.degrees(motion.least_transmission()),
        same_timing=same_timing,
        crank_angles_deg=np.degrees(angles[stops]).tolist() if onward else None,
    )
