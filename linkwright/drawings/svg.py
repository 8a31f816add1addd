"""The animated picture of a design: its page, captions and legend."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from linkwright.drawings.animation import (
    PITCH_STYLE,
    Film,
    barrel_style,
    driven_joint,
    ground,
    input_mark,
    links,
    mass_mark,
    swept_points,
    tracer,
)
from linkwright.drawings.equipment import gearings, is_spring
from linkwright.drawings.layout import bounds, clipped
from linkwright.drawings.markup import box, circle, escaped, legible, pair, path, shortened, tag, text, width_of
from linkwright.drawings.palette import BLOCK, CURVE, FAINT, MUTED, TARGET, link_colours
from linkwright.drawings.quantities import amount, interval
from linkwright.drawings.scene import EXACT_DEG, Scene, Subject
from linkwright.drawings.view import (
    BAND,
    BODY_STYLE,
    CENTRE_STYLE,
    HEADING,
    MOST_RINGS,
    SOLID_STYLE,
    ZONE_STYLE,
    View,
    bodies_at_targets,
    boxes_of,
    centre_paths,
    coupler_curve,
    regions,
    scale_bar,
    targets,
    window,
)
from linkwright.models.design import Error
from linkwright.tasks import is_exact

WIDTH = 800
EDGE = 20
MARGIN = 36  # around the joints' paths, for supports, blocks and arrows
HEIGHTS = (240, 520)  # the least and the most for the mechanism's window
FOOTER = 40
FONT, LINE = 13, 20
LEGEND_WIDTH = 585  # which leaves room for the scale bar
LONGEST_LABEL = 14  # ems
TITLE_FONT = 18
DETAIL = 230  # the side of the window that magnifies the targets
BODY_REACH = 0.7  # how far beyond the linkage a body is shown, as a share of the linkage's size
SMALL = 80  # targets that span fewer pixels than this get that window


def mechanism_svg(design: Subject, problem: Mapping[str, Any] | None = None, *, title: str | None = None) -> str:
    """The linkage moving over its targets. Where animation is off, it stands in its given pose."""
    scene = Scene(design, problem)
    heading = legible(title or "") or scene.name
    caption = _caption(scene, named=heading != scene.name)
    top = EDGE + 44

    view = _main_view(scene, top, WIDTH)
    magnified = scene.problem is not None and not scene.drives_output and scene.problem.size * view.scale < SMALL
    if magnified:
        view = _main_view(scene, top, WIDTH - DETAIL - EDGE)
    film = Film(scene, view)
    legend, lines = _legend(scene, EDGE + 1j * (round(view.high.imag) + FOOTER - EDGE))
    height = round(view.high.imag) + FOOTER + LINE * (lines - 1)
    baseline = 1j * (height - EDGE)

    parts = [
        tag("title", escaped(heading)),
        tag("desc", escaped(caption)),
        text(
            complex(EDGE, EDGE + 14),
            shortened(heading, (WIDTH - 2 * EDGE) / TITLE_FONT),
            font_size=TITLE_FONT,
            font_weight="600",
        ),
        text(complex(EDGE, EDGE + 35), caption, MUTED),
        regions(scene, view),
        ground(scene, view),
        targets(scene, view),
        coupler_curve(scene, view),
        centre_paths(scene, view),
        window(scene, view, bodies_at_targets(scene, view), links(scene, view, film)),
        _detail(scene, film, top + 12) if magnified else "",
        legend,
        scale_bar(scene, view, WIDTH - EDGE + baseline, 130),
    ]
    return sheet(height, *parts)


def sheet(height: int, *parts: str) -> str:
    """A white picture of the usual width."""
    return tag(
        "svg",
        *(f"\n{part}" for part in (box(0, complex(WIDTH, height), fill="#fff"), *parts) if part),
        "\n",
        xmlns="http://www.w3.org/2000/svg",
        width=WIDTH,
        height=height,
        viewBox=f"0 0 {WIDTH} {height}",
        role="img",
        fill="none",
        stroke_linecap="round",
        stroke_linejoin="round",
        font_family="Helvetica, Arial, sans-serif",
        font_size=FONT,
    )


def _main_view(scene: Scene, top: float, width: float) -> View:
    points = np.concatenate([swept_points(scene), scene.targets, np.ravel(scene.output_marks())])
    if scene.link_width:
        points = np.concatenate([points + scene.link_width / 2 * side for side in (1 + 1j, -1 - 1j)])
    low, high = bounds(points)
    far = BODY_REACH * abs(high - low) * (1 + 1j)
    swept = scene.bodies_in(scene.motion.poses(scene.cycle[::40]))
    bodies = [clipped(outline, low - far, high + far) for outline in swept]
    near = (high - low) / 3  # a larger obstacle is shown only in part
    obstacles = [clipped(polygon, low - near, high + near) for polygon in scene.obstacles()]
    points = np.concatenate([points, *bodies, *obstacles])
    low, high = bounds(points)
    tallest = View.fitting(points, 1j * top, complex(width, top + HEIGHTS[1]), MARGIN)
    height = max(HEIGHTS[0], (high - low).imag * tallest.scale + 2 * MARGIN)
    return View(tallest.low, complex(width, top + height), tallest.centre, tallest.scale)


def _caption(scene: Scene, named: bool) -> str:
    design, facts = scene.design, [scene.name] if named else []
    if scene.linkage.is_cranked:
        verb = "rocks through" if scene.motion.limits else "sweeps"
        facts.append("crank turns fully" if scene.turns else f"crank {verb} {abs(np.degrees(scene.travel)):.3g}°")
    else:
        driven, (first, last) = shortened(scene.terms.input, LONGEST_LABEL), scene.places(scene.cycle[[0, -1]])
        facts.append(f"{driven[0].lower()}{driven[1:]}: {interval((first, last), scene.terms.input_unit)}")
    if design:
        facts += _error_facts(scene, design.error)
        if design.peak_input_force is None:
            facts.append(f"least transmission angle {design.min_transmission_angle_deg:.3g}°")
        else:
            facts.append(f"peak input {scene.terms.effort} {amount(design.peak_input_force, scene.terms.effort_unit)}")
    elif scene.turns:
        facts.append(f"least transmission angle {np.degrees(scene.motion.least_transmission()).round(3):.3g}°")
    caption = " · ".join(facts)
    return caption[0].upper() + caption[1:]


def _error_facts(scene: Scene, error: Error) -> Iterator[str]:
    def beside(on_the_curve: float | None) -> str:
        return "" if on_the_curve is None else f" ({scene.miss(on_the_curve)} on the curve)"

    if is_exact(error):
        yield "exact fit"
    elif scene.problem and (scene.problem.objective != "sum_squared" or scene.task == "stroke"):
        name = "deviation" if scene.task == "line" else "miss"
        yield f"largest {name} {scene.miss(error.max)}{beside(error.curve_max)}"
    else:
        yield f"RMS error {scene.miss(error.rms)}{beside(error.curve_rms)}"
    if (error.max_orientation_deg or 0) > EXACT_DEG:
        yield f"orientation within {error.max_orientation_deg:.2g}°"


def _detail(scene: Scene, film: Film, top: float) -> str:
    """A second window, on targets that are small beside the mechanism."""
    low = complex(WIDTH - EDGE - DETAIL, top)
    high = low + DETAIL * (1 + 1j)
    points = np.append(scene.targets, scene.motion.tracer(scene.stroke))
    view = View.fitting(points, low + 4 + 24j, high - 4 - 24j, HEADING if scene.task == "motion" else 12)
    return tag(
        "g",
        box(low, high, rx=6, fill="#fff", stroke=FAINT),
        text(low + 10 + 19j, "Detail", MUTED),
        targets(scene, view),
        coupler_curve(scene, view),
        # A crank that goes round would carry the tracer out of the window.
        "" if scene.turns else film.moving(view.points(film.poses.path("tracer")), tracer(0)),
        scale_bar(scene, view, high - 10 - 10j, 90),
        data_part="detail",
    )


def _legend(scene: Scene, corner: complex) -> tuple[str, int]:
    """The legend, and the number of its lines."""
    marks, at = [], 0j
    for label, swatch in _legend_entries(scene):
        width = 34 + FONT * width_of(label)
        if at.real + width > LEGEND_WIDTH:
            at = 1j * (at.imag + LINE)
        marks.append(tag("g", swatch, text(26, label), transform=f"translate({pair(corner + at)})"))
        at += width
    return tag("g", *marks, data_part="legend"), round(at.imag / LINE) + 1


def _legend_entries(scene: Scene) -> Iterator[tuple[str, str]]:
    dash = [3 - 4j, 17 - 4j]
    for link, colour in link_colours(scene.chain).items():
        yield shortened(link.replace("_", " "), LONGEST_LABEL), path(dash, stroke=colour, stroke_width=6)
    for name in scene.linkage.struts:
        coils = path([complex(2 + 2.5 * step, -4 + 4 * (-1) ** step) for step in range(7)], stroke=BLOCK)
        barrel = path(dash, stroke=BLOCK, stroke_width=3) + box(-8j, 12, **barrel_style(scene, name))
        yield shortened(name.replace("_", " "), LONGEST_LABEL), coils if is_spring(scene.linkage, name) else barrel
    if driven_joint(scene):
        yield "hand" if scene.linkage.input.kind == "hand" else "input", input_mark(10 - 4j, 6)
    if any(gearings(scene.linkage)):
        yield "pitch circle", path([-4j, 20 - 4j], **PITCH_STYLE)
    if scene.linkage.masses:
        yield "centre of mass", mass_mark(10 - 4j)
    if scene.centre_paths:
        yield "instant centre's path", path(dash, stroke=MUTED, **CENTRE_STYLE)
    if scene.chain.slides:
        yield "block", box(2 - 9j, 18 + 1j, rx=2, fill=BLOCK)
    if scene.chain.carrier:
        yield "tracer's curve", path(dash, stroke=CURVE, stroke_width=2)
    if scene.linkage.bodies:
        yield "body", box(2 - 9j, 18 + 1j, **BODY_STYLE)
    for admitted in dict.fromkeys(", ".join(obstacle.admits) for obstacle in scene.keep_out):
        label = shortened(f"only {admitted} may enter".replace("_", " "), 2 * LONGEST_LABEL) if admitted else "obstacle"
        yield label, box(2 - 9j, 18 + 1j, **ZONE_STYLE if admitted else SOLID_STYLE)
    if boxes_of(scene):
        yield "bounds", path(dash, stroke=MUTED, stroke_dasharray="7 4")
    if scene.drives_output:
        yield "output's targets", path([10 - 10j, 10 + 2j], stroke=TARGET, stroke_width=1.6)
    elif scene.task == "line" or len(scene.targets) > MOST_RINGS:
        band = path(dash, stroke=TARGET, stroke_width=BAND, stroke_opacity=0.25)
        yield "target line" if scene.task == "line" else "targets", band
    elif scene.task:
        yield "targets", circle(10 - 4j, 4.5, stroke=TARGET, stroke_width=1.6)
