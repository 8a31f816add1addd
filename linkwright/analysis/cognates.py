"""The other mechanisms that trace a coupler curve.

With the tracer at  pin + k (far pin - pin)  for a complex k, each cognate is the original's loop with its links scaled
by k or 1 - k and taken in another order (the theorem of Roberts and Chebyshev).
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from linkwright.analysis.assembling import COINCIDENT, assemble
from linkwright.analysis.motion import Motion, grashof_class
from linkwright.mechanisms import Assembly
from linkwright.mechanisms.base import Points
from linkwright.models.analysis import Cognate, Linkage, with_options
from linkwright.models.design import Design

STEP = math.radians(0.25)

Paths = dict[str, Points]
"""Each joint's positions over the stroke."""


def cognates(mechanism: Mapping[str, Any] | Design | Cognate) -> list[Cognate]:
    """Two for a four-bar, and one for a crank-slider. A slotted link has none, and nor has a tracer on a pin.

    Of a four-bar cognate's two side links, the one that is better fit to drive it is named the crank.
    """
    assembly = assemble(Linkage.parse(with_options(mechanism, None, None)))
    far = {"four-bar": "rocker_pin", "crank-slider": "slider_pin"}.get(assembly.family)
    if far is None:
        return []
    joints = assembly.joints
    k = (joints["tracer"] - joints["crank_pin"]) / (joints[far] - joints["crank_pin"])
    if min(abs(k), abs(1 - k)) < COINCIDENT:
        return []
    stops_deg = mechanism.get("crank_angles_deg") if isinstance(mechanism, Mapping) else mechanism.crank_angles_deg
    paths, stops = _stroke(assembly, stops_deg or [])
    pivot, pin, far_pin, tracer = (paths[name] for name in ("crank_pivot", "crank_pin", far, "tracer"))
    near, elbow = pivot + tracer - pin, pivot + k * (far_pin - pivot)
    if assembly.family == "crank-slider":
        slider = {"crank_pivot": pivot, "crank_pin": near, "slider_pin": elbow, "tracer": tracer}
        return [_describe(slider, stops, False, assembly.angle_deg + math.degrees(cmath.phase(k)))]
    anchor = paths["rocker_pivot"]
    third = pivot + k * (anchor - pivot)
    return [
        _four_bar([third, third + tracer - elbow, anchor + tracer - far_pin, anchor], tracer, stops, True),
        _four_bar([pivot, near, elbow, third], tracer, stops, False),
    ]


def _stroke(assembly: Assembly, stops_deg: Sequence[float]) -> tuple[Paths, list[int]]:
    """The joints' paths through the given crank angles, and where on those paths each angle is."""
    if len(stops_deg) < 2:
        return {name: np.array([point]) for name, point in assembly.joints.items()}, []
    motion, angles = Motion(assembly.build()), np.radians(stops_deg)
    angles += motion.mechanism.start - angles[0]
    stops = np.append(0, np.cumsum(np.ceil(np.minimum(np.abs(np.diff(angles)), math.tau) / STEP))).astype(int)
    between = np.interp(np.arange(stops[-1] + 1), stops, angles)
    return motion.mechanism.joints(between, motion.coupler(between).axes), stops.tolist()


def _four_bar(chain: list[Points], tracer: Points, stops: list[int], first_in_step: bool) -> Cognate:
    names = ("crank_pivot", "crank_pin", "rocker_pin", "rocker_pivot")
    choices = [
        _describe(dict(zip(names, order, strict=True)) | {"tracer": tracer}, stops, in_step)
        for order, in_step in ((chain, first_in_step), (chain[::-1], False))
    ]
    return max(choices, key=lambda cognate: (cognate.full_rotation, cognate.crank_angles_deg is not None))


def _describe(paths: Paths, stops: list[int], same_timing: bool, guide_deg: float | None = None) -> Cognate:
    joints = {name: complex(path[0]) for name, path in paths.items()}
    assembly = Assembly("four-bar", joints) if guide_deg is None else Assembly("crank-slider", joints, guide_deg)
    motion = Motion(assembly.build())
    angles = np.unwrap(np.angle(paths["crank_pin"] - paths["crank_pivot"]))
    steps = np.diff(angles)
    onward = len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())
    return Cognate(
        **assembly.fields(),
        lengths=motion.mechanism.lengths,
        grashof=grashof_class(motion.mechanism),
        full_rotation=motion.limits is None,
        crank_range_deg=motion.limits and np.degrees(motion.limits).tolist(),
        min_transmission_angle_deg=math.degrees(motion.least_transmission()),
        same_timing=same_timing,
        crank_angles_deg=np.degrees(angles[stops]).tolist() if onward else None,
    )
