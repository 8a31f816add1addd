"""A window on the plane, and what stands still in it: the targets, the coupler curve and a scale bar."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from linkwright.drawings.layout import bounds, clipped, round_down, runs_inside, segments_inside, spaced
from linkwright.drawings.markup import arrow, circle, pair, path, tag, text
from linkwright.drawings.palette import BODY, CURVE, FAINT, INK, MUTED, TARGET, ZONE, link_colours
from linkwright.drawings.scene import SAMPLES, Scene
from linkwright.geometry import Points
from linkwright.models.constraints import Box, Constraints, common_corners, nearest_between

EDGE = 8 + 4j  # left clear of regions, around a window
HEADING = 30  # the length of an orientation's arrow
BAND = 9  # the width of a target line, or of a target among many
MOST_RINGS = 80  # more targets than this are dots
SOLID_STYLE: dict[str, str | float] = {"fill": FAINT, "fill_opacity": 0.55, "stroke": MUTED}
ZONE_STYLE: dict[str, str | float] = {"fill": ZONE, "fill_opacity": 0.2, "stroke": MUTED, "stroke_dasharray": "1 3"}
BODY_STYLE: dict[str, str | float] = {"fill": BODY, "fill_opacity": 0.4, "stroke": BODY}

CENTRE_STYLE: dict[str, str | float] = {"stroke_width": 1.6, "stroke_dasharray": "6 4"}


@dataclass(frozen=True)
class View:
    low: complex
    high: complex
    """The window's corners, in pixels."""
    centre: complex
    """The point of the plane in the middle of the window."""
    scale: float
    """Pixels to a unit of length."""

    @classmethod
    def fitting(cls, points: Points, low: complex, high: complex, margin: float) -> Self:
        least, most = bounds(points)
        span, room = most - least, high - low - 2 * margin * (1 + 1j)
        return cls(low, high, (least + most) / 2, 1 / max(span.real / room.real, span.imag / room.imag))

    def vector(self, vector: complex) -> complex:
        return vector.conjugate() * self.scale

    def point(self, point: complex) -> complex:
        return (self.low + self.high) / 2 + self.vector(point - self.centre)

    def points(self, points: Points) -> Points:
        return np.asarray((self.low + self.high) / 2 + np.conj(points - self.centre) * self.scale)


def polyline(view: View, points: Points, **attributes: str | float) -> str:
    """As much of a curve as is in the window."""
    runs = runs_inside(view.points(points), view.low, view.high)
    return path(*(run[[*spaced(run, 2.5), -1]] for run in runs), **attributes)


def coupler_curve(scene: Scene, view: View) -> str:
    """The whole curve, faintly, and the stroke in full colour."""
    if not scene.chain.carrier:
        return ""
    return tag(
        "g",
        polyline(view, scene.motion.tracer(scene.motion.spread(SAMPLES)), stroke_width=1.2, stroke_opacity=0.45),
        polyline(view, scene.motion.tracer(scene.stroke), stroke_width=2),
        stroke=CURVE,
        data_part="curve",
    )


def centre_paths(scene: Scene, view: View) -> str:
    colours, paths = link_colours(scene.chain), scene.centre_paths.items()
    lines = [polyline(view, points, stroke=colours[scene.chain.link_named(link)]) for link, points in paths]
    return tag("g", *lines, **CENTRE_STYLE, data_part="instant-centres") if lines else ""


def targets(scene: Scene, view: View) -> str:
    if not scene.task:
        return ""
    points = view.points(scene.targets)
    if scene.drives_output:
        marks = [path(*(view.points(np.array(mark)) for mark in scene.output_marks()))]
    elif scene.task == "line":
        across = 8j * (points[1] - points[0]) / abs(points[1] - points[0])
        marks = [
            path(points, stroke_width=BAND, stroke_opacity=0.25, stroke_linecap="butt"),
            path(*([end - across, end + across] for end in points)),
        ]
    elif len(points) <= MOST_RINGS:
        radius = float(np.clip(np.median(np.abs(np.diff(points))) / 2.5, 2.5, 4.5))
        marks = [circle(point, radius) for point in points]
    else:
        marks = [path(*([dot, dot] for dot in points[spaced(points, 4)]), stroke_width=BAND, stroke_opacity=0.25)]
    if scene.task == "motion":
        tips = points + HEADING * np.conj(scene.headings())
        shown = range(len(points)) if len(points) <= MOST_RINGS / 4 else spaced(points, HEADING / 2)
        marks += [arrow(points[index], tips[index]) for index in shown]
    return tag("g", *marks, stroke=TARGET, stroke_width=1.6, data_part="targets")


def regions(scene: Scene, view: View) -> str:
    """The obstacles, and the boxes that are more than a point, as far as they are in the window."""
    low, high, marks = view.low + EDGE, view.high - EDGE, []
    for obstacle, polygon in zip(scene.keep_out, scene.obstacles(), strict=True):
        if len(outline := clipped(view.points(polygon), low, high)):
            marks.append(path([*outline, outline[0]], **ZONE_STYLE if obstacle.admits else SOLID_STYLE))
    for box in boxes_of(scene):
        reach = abs(view.high - view.low) / view.scale * (1 + 1j)
        least, most = (nearest_between(view.centre - reach, view.centre + reach, each) for each in common_corners(box))
        corners = [least, complex(most.real, least.imag), most, complex(least.real, most.imag), least]
        marks += [
            path(*segments_inside(view.points(np.array(corners)), low, high), stroke=MUTED, stroke_dasharray="7 4")
        ]
    return tag("g", *marks, stroke_width=1, data_part="regions") if marks else ""


def bodies_at_targets(scene: Scene, view: View) -> str:
    outlines = ([*each, each[0]] for each in map(view.points, scene.bodies_at_targets()))
    return path(*outlines, stroke=BODY, stroke_opacity=0.6, data_part="bodies-at-targets")


def window(scene: Scene, view: View, *parts: str) -> str:
    """A body may reach far beyond the linkage, so it is cut off at the window's edge."""
    if not scene.linkage.bodies:
        return "\n".join(filter(None, parts))
    low, span = view.low + EDGE, view.high - view.low - 2 * EDGE
    frame = {"x": low.real, "y": low.imag, "width": span.real, "height": span.imag}
    return tag("svg", *parts, viewBox=f"{pair(low)} {pair(span)}", **frame)


def boxes_of(scene: Scene) -> list[Box]:
    limits = scene.problem.constraints if scene.problem else Constraints()
    boxes = (
        limits.crank_pivot,
        limits.output_pivot,
        limits.ground_pivots,
        limits.envelope,
        *(limits.joints or {}).values(),
    )
    return list({repr(box): box for box in boxes if box and len(set(common_corners(box))) > 1}.values())


def scale_bar(scene: Scene, view: View, right: complex, longest: float) -> str:
    length = round_down(longest / view.scale)
    left = right - length * view.scale
    label = scene.length(length) if scene.units or length != 1 else "1 unit"
    return tag(
        "g",
        path([left - 5j, left, right, right - 5j], stroke=INK, stroke_width=1.4),
        text(left - 8 + 1j, label, text_anchor="end"),
        data_part="scale",
    )
