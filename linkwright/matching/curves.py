"""The curves that a design traces, and those that a problem may mean.

An output's curve is a cam: the crank's angle is the direction, and the output is the logarithm of the radius. The two
offsets that a function leaves free are then a turn and a scaling, so it is matched as any path is.
"""

import cmath
import hashlib
import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages import Linkage
from linkwright.matching.outlines import Outline, shares_along
from linkwright.models.design import Design
from linkwright.models.problem import Problem

POSES = 241
LINE_POINTS, STROKE_POINTS = 9, 24
CAM_RISE = 0.5  # for a radian of the output, or for all the travel of one that slides
BETWEEN_TARGETS = 8
DIGITS = 3  # of the proportions, within which two designs count as one in the archive's index


@dataclass(frozen=True)
class Traced:
    """A design's curve over its stroke, or over a whole turn."""

    linkage: Linkage
    angles: Reals
    curve: Points
    shares: Reals
    """Of the curve's length, at each angle."""
    outline: Outline

    def likeness(self) -> int:
        """The same for designs that differ only in place, turn, scale and mirror, or by very little."""
        linkage, carrier, arm = self.linkage, self.linkage.chain.carrier or "crank", 0j
        if "tracer" in linkage.joints:
            arm = (linkage.joints["tracer"] - linkage.joints[linkage.chain.hinges[carrier]]) / linkage.axis(carrier)
        longest, (first, middle, last) = max(linkage.lengths.values()), self.angles[:: POSES // 2].tolist()
        lengths = (it / longest for it in (*linkage.lengths.values(), arm.real, arm.imag * (linkage.modes or [1])[-1]))
        ground = cmath.phase(linkage.axis("ground")) if linkage.modes else middle
        ends = sorted(math.cos(angle - ground) / 3 * (not self.outline.closed) for angle in (first, middle, last))
        figures = np.rint(10**DIGITS * np.array([*lengths, *ends, *np.abs(self.outline.terms[:4])])).astype("<i8")
        return digest(figures.tobytes() + linkage.mechanism.encode())


def digest(data: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(data, digest_size=7).digest())


def traced_by(design: Design, linkage: Linkage, closed: bool) -> Traced | None:
    """None for the whole curve of a crank that only rocks, and for a tracer that stands still."""
    if closed and not design.full_rotation:
        return None
    first, last = np.radians(design.crank_angles_deg)[[0, -1]]
    return traced_between(linkage, first, last, closed, of_the_output=design.output_start is not None)


def traced_between(linkage: Linkage, first: float, last: float, closed: bool, of_the_output: bool) -> Traced | None:
    """A closed curve takes a whole turn from the first angle."""
    angles = np.linspace(first, first + math.tau if closed else last, POSES)
    with np.errstate(all="ignore"):
        poses = linkage.poses(angles)
        if of_the_output:
            curve = _cam(angles, linkage.outputs(poses), bool(linkage.chain.output_slide))
        else:
            curve = poses.path("tracer")
        traced = Traced(linkage, angles, curve, shares := shares_along(curve), Outline.of(curve, shares, closed))
    return traced if np.isfinite(traced.outline.terms).all() else None


def _cam(crank_angles: Reals, outputs: Reals, slides: bool) -> Points:
    rises = (outputs - outputs[0]) / np.ptp(outputs) if slides else np.radians(outputs - outputs[0])
    return np.asarray(np.exp(np.clip(CAM_RISE * rises, -20, 20) + 1j * crank_angles))


@dataclass(frozen=True)
class Wanted:
    """A problem's targets, taken as an open or a closed curve."""

    points: Points
    shares: Reals
    outline: Outline


def wanted_by(problem: Problem) -> list[Wanted]:
    """The first is the plainest reading. An open path whose ends are about a step apart may also be a loop."""
    if problem.drives_output:
        angles, outputs = _output_against_the_crank(problem)
        cams = (_cam(angles, sign * outputs, problem.output_slides) for sign in (1, -1))
        return [_wanted(cam, problem.closed or problem.task == "stroke") for cam in cams]
    points = np.array(problem.targets)
    if problem.task == "line":
        points = np.linspace(points[0], points[1], LINE_POINTS)
    gap, step = abs(points[-1] - points[0]), np.abs(np.diff(points)).max()
    loop = len(points) > 3 and gap <= 1.5 * step
    return [_wanted(points, closed) for closed in ([True] if problem.closed else [False, True] if loop else [False])]


def _output_against_the_crank(problem: Problem) -> tuple[Reals, Reals]:
    """A stroke goes out and back in two half waves. Without a timing, the crank keeps pace with the output."""
    outputs, timing = np.real(problem.targets), problem.crank_timing
    if not timing:
        steps = np.abs(np.diff(outputs, prepend=outputs[0]))
        return np.cumsum(steps) * min(math.radians(1), 1 / steps.max() if problem.output_slides else 1), outputs
    angles = np.radians(list(timing.given.values()))
    if problem.task != "stroke":
        return angles, outputs
    phases = np.arange(STROKE_POINTS) / STROKE_POINTS
    return np.interp(phases, (0, 0.5, 1), (*angles, math.tau)), outputs[1] * np.sin(math.pi * phases) ** 2


def _wanted(points: Points, closed: bool) -> Wanted:
    """Through the targets runs a cubic with the slope of a parabola at each, by chord length."""
    knots = np.append(points, points[0]) if closed else points
    places, kept = np.unique(shares_along(knots).round(9), return_index=True)
    stops, widths = knots[kept], np.diff(places)
    if closed:
        slopes = np.gradient(np.r_[stops[-2], stops, stops[1]], np.r_[places[-2] - 1, places, 1 + places[1]])[1:-1]
    else:
        slopes = np.gradient(stops, places, edge_order=2 if len(stops) > 2 else 1)
    t, rise = np.arange(BETWEEN_TARGETS)[:, None] / BETWEEN_TARGETS, np.diff(stops)
    bulge = (1 - t) * (slopes[:-1] * widths - rise) - t * (slopes[1:] * widths - rise)
    curve = np.append((stops[:-1] + t * rise + t * (1 - t) * bulge).T, stops[-1])
    along = shares_along(curve)
    shares = np.interp(shares_along(knots), places, along[::BETWEEN_TARGETS])
    return Wanted(points, shares[: len(points)], Outline.of(curve, along, closed))
