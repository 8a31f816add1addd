"""The curves that a design traces, and those that a problem may mean."""

import cmath
import hashlib
import math
from dataclasses import dataclass

import numpy as np

from linkwright.geometry import Points, Reals
from linkwright.linkages import Linkage, linkage_of
from linkwright.matching.outlines import Outline, shares_along
from linkwright.models.design import Design
from linkwright.models.problem import Problem

POSES = 241
LINE_POINTS = 9
BETWEEN_TARGETS = 8
DIGITS = 3  # of the proportions, within which two designs count as one in the archive's index


@dataclass(frozen=True)
class Traced:
    """A design's stroke, or its whole coupler curve."""

    linkage: Linkage
    angles: Reals
    shares: Reals
    """Of the curve's length, at each angle."""
    outline: Outline

    def likeness(self) -> int:
        """The same for designs that differ only in place, turn, scale and mirror, or by very little."""
        linkage, carrier = self.linkage, self.linkage.chain.carrier or "crank"
        arm = (linkage.joints["tracer"] - linkage.joints[linkage.chain.hinges[carrier]]) / linkage.axis(carrier)
        lengths = np.array([*linkage.lengths.values(), arm.real, arm.imag * (linkage.modes or [1])[-1]])
        lengths /= max(linkage.lengths.values())
        ground = cmath.phase(linkage.axis("ground")) if linkage.modes else self.angles[POSES // 2]
        ends = np.sort(np.cos(self.angles[[0, POSES // 2, -1]] - ground)) * (not self.outline.closed)
        figures = np.rint(10**DIGITS * np.r_[lengths, ends / 3, np.abs(self.outline.terms[:4])]).astype("<i8")
        return int.from_bytes(hashlib.blake2b(figures.tobytes() + linkage.mechanism.encode(), digest_size=7).digest())


def traced_by(design: Design, closed: bool) -> Traced | None:
    """None for the whole curve of a crank that only rocks, and for a tracer that is missing or stands still."""
    if "tracer" not in design.joints or (closed and not design.full_rotation):
        return None
    first, last = np.radians(design.crank_angles_deg)[[0, -1]]
    return traced_between(linkage_of(design).cranked, first, last, closed)


def traced_between(linkage: Linkage, first: float, last: float, closed: bool) -> Traced | None:
    """A closed curve takes a whole turn from the first angle."""
    angles = np.linspace(first, first + math.tau if closed else last, POSES)
    with np.errstate(all="ignore"):
        curve = linkage.poses(angles).path("tracer")
        traced = Traced(linkage, angles, shares_along(curve), Outline.of(curve, closed))
    return traced if np.isfinite(traced.outline.terms).all() else None


@dataclass(frozen=True)
class Wanted:
    """A problem's targets, taken as an open or a closed curve."""

    points: Points
    shares: Reals
    outline: Outline


def wanted_by(problem: Problem) -> list[Wanted]:
    """An open path whose ends are about a step apart may also be a loop, with any starting point."""
    points = np.array(problem.targets)
    if problem.task == "line":
        points = np.linspace(points[0], points[1], LINE_POINTS)
    gap, step = abs(points[-1] - points[0]), np.abs(np.diff(points)).max()
    loop = len(points) > 3 and gap <= 1.5 * step
    return [_wanted(points, closed) for closed in ([True] if problem.closed else [False, True] if loop else [False])]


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
    shares = np.interp(shares_along(knots), places, shares_along(curve)[::BETWEEN_TARGETS])
    return Wanted(points, shares[: len(points)], Outline.of(curve, closed))
