"""The animated picture of a design: its page, captions and legend."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from linkwright.drawings.animation import Film, coupler_points, ground, links, swept_points, tracer
from linkwright.drawings.layout import bounds
from linkwright.drawings.markup import box, circle, escaped, legible, path, shortened, tag, text, width_of
from linkwright.drawings.palette import COUPLER, CRANK, CURVE, FAINT, INK, MUTED, OUTPUT, TARGET
from linkwright.drawings.scene import EXACT_DEG, Scene
from linkwright.drawings.view import BAND, HEADING, MOST_RINGS, View, coupler_curve, scale_bar, targets
from linkwright.models.design import Design

WIDTH = 800
EDGE = 20
MARGIN = 36  # around the joints' paths, for supports, blocks and arrows
HEIGHTS = (240, 520)  # the least and the most for the mechanism's window
FOOTER = 40
FONT = 13
TITLE_FONT = 18
DETAIL = 230  # the side of the window that magnifies the targets
SMALL = 80  # targets that span fewer pixels than this get that window


def mechanism_svg(design: Design, problem: Mapping[str, Any] | None = None, *, title: str | None = None) -> str:
    """The mechanism moving over its targets. Where animation is off, it stands at the first target."""
    scene = Scene(design, problem)
    heading = legible(title or "") or scene.name
    caption = _caption(scene, named=heading != scene.name)
    top = EDGE + 44

    view = _main_view(scene, top, WIDTH)
    magnified = scene.problem is not None and scene.problem.size * view.scale < SMALL
    if magnified:
        view = _main_view(scene, top, WIDTH - DETAIL - EDGE)
    film = Film(scene, view.scale * max(map(abs, coupler_points(scene))))
    height = round(view.high.imag) + FOOTER
    baseline = 1j * (height - EDGE)

    parts = [
        tag("title", escaped(heading)),
        tag("desc", escaped(caption)),
        box(0, complex(WIDTH, height), fill="#fff"),
        text(
            complex(EDGE, EDGE + 14),
            shortened(heading, (WIDTH - 2 * EDGE) / TITLE_FONT),
            font_size=TITLE_FONT,
            font_weight="600",
        ),
        text(complex(EDGE, EDGE + 35), caption, MUTED),
        ground(scene, view),
        targets(scene, view),
        coupler_curve(scene, view),
        links(scene, view, film),
        _detail(scene, film, top + 12) if magnified else "",
        _legend(scene, EDGE + baseline),
        scale_bar(scene, view, WIDTH - EDGE + baseline, 130),
    ]
    return tag(
        "svg",
        *(f"\n{part}" for part in parts if part),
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
    points = np.append(swept_points(scene), scene.targets)
    low, high = bounds(points)
    tallest = View.fitting(points, 1j * top, complex(width, top + HEIGHTS[1]), MARGIN)
    height = max(HEIGHTS[0], (high - low).imag * tallest.scale + 2 * MARGIN)
    return View(tallest.low, complex(width, top + height), tallest.centre, tallest.scale)


def _caption(scene: Scene, named: bool) -> str:
    design = scene.design
    facts = [scene.name] if named else []
    verb = "sweeps" if design.full_rotation else "rocks through"
    facts.append("crank turns fully" if scene.turns else f"crank {verb} {abs(np.degrees(scene.travel)):.3g}°")
    if scene.exact:
        facts.append("exact fit")
    elif scene.task == "line":
        facts.append(f"largest deviation {scene.length(design.error.max, 3)}")
    else:
        facts.append(f"RMS error {scene.length(design.error.rms, 3)}")
    if (turned := design.error.max_orientation_deg) and turned > EXACT_DEG:
        facts.append(f"orientation within {turned:.2g}°")
    facts.append(f"least transmission angle {design.min_transmission_angle_deg:.3g}°")
    caption = " · ".join(facts)
    return caption[0].upper() + caption[1:]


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
        "" if scene.turns else film.moving(view.points(scene.motion.tracer(film.angles)), tracer(0)),
        scale_bar(scene, view, high - 10 - 10j, 90),
        data_part="detail",
    )


def _legend(scene: Scene, at: complex) -> str:
    coupler, output = {
        "four-bar": ("coupler", "rocker"),
        "crank-slider": ("coupler", "slider"),
        "slotted-link": ("slotted link", "block"),
    }[scene.design.mechanism]
    entries = [("crank", CRANK, 6), (coupler, COUPLER, 6), (output, OUTPUT, 6), ("coupler curve", CURVE, 2)]
    marks = []
    for name, colour, width in entries:
        marks += [path([at + 3 - 4j, at + 17 - 4j], stroke=colour, stroke_width=width), text(at + 26, name, INK)]
        at += 34 + FONT * width_of(name)
    if scene.task == "line" or len(scene.targets) > MOST_RINGS:
        swatch = path([at + 4 - 4j, at + 16 - 4j], stroke=TARGET, stroke_width=BAND, stroke_opacity=0.25)
        marks += [swatch, text(at + 26, "target line" if scene.task == "line" else "targets")]
    elif scene.task:
        marks += [circle(at + 10 - 4j, 4.5, stroke=TARGET, stroke_width=1.6), text(at + 22, "targets")]
    return tag("g", *marks, data_part="legend")
