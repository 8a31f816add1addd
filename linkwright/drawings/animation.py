"""The linkage in SVG. Each link is drawn once, in the drawn pose, and SMIL turns it, so it stays rigid.

A link is nested in the link on which it hangs, so that the two cannot part between key frames. One that only
slides, and a strut, follow the path of a joint.
"""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from linkwright.drawings.equipment import axle_of, gearings, is_spring, strut_symbol
from linkwright.drawings.layout import hull
from linkwright.drawings.markup import arrow, box, circle, number, pair, path, tag
from linkwright.drawings.palette import BLOCK, CRANK, CURVE, FAINT, GROUND, INK, MUTED, link_colours
from linkwright.drawings.scene import Scene
from linkwright.drawings.view import BODY_STYLE, HEADING, View, polyline
from linkwright.geometry import Points, Reals
from linkwright.linkages import Slide
from linkwright.linkages.obstacles import path_on

SECONDS = 6  # for a turn, or for a stroke and its return
FRAMES = 96  # before more are added where a link's speed changes fast
MOST_FRAMES = 400
DRIFT = 0.25  # pixels by which a link may stray between two frames
BAR, CENTRE_LINE = 7, 1  # the width of a link, and of the line in a bar that is drawn at its true width
SLIDER, SLOT_BLOCK = 15 + 11j, 10 + 6j  # half the length and half the width of a block in a guide, and in a slot
STRUT = 7  # half the width of a barrel or of a coil
PITCH_STYLE: dict[str, str | float] = {"stroke": MUTED, "stroke_width": 1.2, "stroke_dasharray": "9 3 1 3"}


class Film:
    """The key frames of one loop of the animation. It starts in the drawn pose, and stays there if it is `still`."""

    def __init__(self, scene: Scene, view: View, still: bool = False) -> None:
        self._scene = scene
        reach = view.scale * max(np.abs(_outline(scene, link, hinge)).max() for link, hinge, _ in _hangings(scene))
        times = np.linspace(0, 1, min(FRAMES * scene.motion.turns, MOST_FRAMES) + 1)
        for _ in range(6):
            middles = (times[:-1] + times[1:]) / 2
            ends, halfway = (
                np.array(list(scene.motion.poses(self._angles(at)).turns.values())) for at in (times, middles)
            )
            bends = np.abs(np.angle(halfway / ends[:, :-1]) - np.angle(ends[:, 1:] / halfway)).max(axis=0)
            rough = bends / 2 * reach > DRIFT
            if not rough.any() or len(times) + rough.sum() > MOST_FRAMES:
                break
            times = np.sort(np.append(times, middles[rough]))
        self.poses = scene.motion.poses(self._angles(times[:1] if still else times))
        self._times = ";".join(f"{time:.5f}".rstrip("0").rstrip(".") for time in times)

    def _angles(self, times: Reals) -> Reals:
        first, travel = self._scene.cycle[0], self._scene.travel
        if self._scene.turns:
            return np.asarray(first + travel * times)
        lead = math.acos(np.clip(1 - 2 * (self._scene.linkage.start - first) / (travel or 1), -1, 1))
        return np.asarray(first + travel * (1 - np.cos(lead + math.tau * times)) / 2)

    def turning(self, at: complex, turns: Points, *children: str, **attributes: str) -> str:
        """A group with its origin at a point, which is turned as each of the plane's unit vectors says in turn."""
        values = [number(angle, 2) for angle in -np.degrees(np.unwrap(np.angle(turns)))]
        return tag("g", self._animated("rotate", values, children), transform=f"translate({pair(at)})", **attributes)

    def moving(self, places: Points, *children: str) -> str:
        return self._animated("translate", [pair(place) for place in places], children)

    def stretching(self, factors: Reals, *children: str) -> str:
        return self._animated("scale", [f"{number(factor, 4)} 1" for factor in factors], children)

    def _animated(self, kind: str, values: list[str], children: tuple[str, ...]) -> str:
        animation = tag(
            "animateTransform",
            attributeName="transform",
            type=kind,
            dur=f"{SECONDS}s",
            repeatCount="indefinite",
            keyTimes=self._times,
            values=";".join(values),
        )
        moves = len(set(values)) > 1
        return tag("g", animation if moves else "", *children, transform=f"{kind}({values[0]})")


def swept_points(scene: Scene) -> Points:
    """Everywhere that the linkage goes."""
    linkage, poses = scene.linkage, scene.cycle_poses
    carried = [(link, end) for link in scene.chain.hinges for slot in scene.slots(link) for end in slot]
    carried += [(mass.link, mass.at) for mass in linkage.masses]
    paths = [path_on(linkage, poses, link, point) for link, point in carried]
    for gearing in gearings(linkage):
        for at, radius in gearing.circles:
            centres = path_on(linkage, poses, gearing.link, at)
            paths += [centres + radius * (1 + 1j), centres - radius * (1 + 1j)]
    paths += [path[np.isfinite(path)] for path in scene.centre_paths.values()]
    return np.concatenate([*poses.paths().values(), *paths])


def ground(scene: Scene, view: View) -> str:
    """The supports, the fixed guides, and the path of the crank's pin or of the hand."""
    linkage, marks = scene.linkage, []
    if linkage.is_cranked or linkage.input.kind == "hand":
        pins = scene.cycle_poses.path("crank_pin" if linkage.is_cranked else linkage.input.parts[0])
        marks.append(polyline(view, pins, stroke=FAINT, stroke_dasharray="3 5"))
        if scene.turns and np.ptp(pins.real) * view.scale > 32:
            tail, tip = view.points(pins[[len(pins) // 4, len(pins) // 4 + 1]])
            marks.append(arrow(tail, tip, stroke=MUTED, stroke_width=1.4))
    marks += [_guide(scene, view, slide) for slide in scene.chain.slides if slide.link == "ground"]
    marks += [_support(view.point(linkage.joints[pivot])) for pivot in linkage.links["ground"]]
    marks += _gears(scene, view, "ground", view.centre - (view.low + view.high).conjugate() / 2 / view.scale)
    return tag("g", *marks, stroke=MUTED, stroke_width=1.2, data_part="ground")


def links(scene: Scene, view: View, film: Film) -> str:
    linkage, joints, turns, colours = scene.linkage, scene.linkage.joints, film.poses.turns, link_colours(scene.chain)
    hangings = list(_hangings(scene))[::-1]

    def drawn(link: str, hinge: str, at: complex, turn: Points) -> str:
        hanging = [
            drawn(child, joint, view.vector(joints[joint] - joints[hinge]), turns[child] / turns[link])
            for child, joint, parent in hangings
            if parent == link
        ]
        shape, marks = _shape(scene, view, link, hinge, colours[link]), _marks(scene, view, link, joints[hinge])
        return film.turning(at, turn, shape, *hanging, marks, data_part="link", data_name=link)

    def following(joint: str, mark: str) -> str:
        return film.moving(view.points(film.poses.path(joint)), mark)

    parts = [following(hinge, drawn(link, hinge, 0, turns[link])) for link, hinge, on in hangings if on is None]
    parts += [
        drawn(link, hinge, view.point(joints[hinge]), turns[link]) for link, hinge, on in hangings if on == "ground"
    ]
    parts += [_block(scene, view, film, slide) for slide in scene.chain.slides]
    for name, strut in linkage.struts.items():
        end, base = strut.length.parts
        parts += [following(base, _strut(scene, view, film, name) + _pin(0)), following(end, _pin(0))]
    for mass in linkage.masses:
        centres = path_on(linkage, film.poses, mass.link, mass.at)
        parts.append(film.moving(view.points(centres), mass_mark(0)))
    if joint := driven_joint(scene):
        parts.append(following(joint, input_mark(0)))
    return "".join(parts)


def driven_joint(scene: Scene) -> str | None:
    """Where a hand, a drive for a slider, or a motor acts. A crank and a cylinder need no mark."""
    driven = scene.linkage.input
    if scene.linkage.is_cranked or driven.kind == "length":
        return None
    return axle_of(scene.linkage, driven) if driven.turns else driven.parts[0]


def input_mark(at: complex, radius: float = 10) -> str:
    return circle(at, radius, stroke=CRANK, stroke_width=3, data_part="input")


def mass_mark(at: complex) -> str:
    quarters = f"M{pair(at - 6)}h12a6 6 0 0 1 -6 6v-12a6 6 0 0 0 -6 6"
    disc = circle(at, 7.5, fill="#fff") + circle(at, 6, stroke=INK, stroke_width=1)
    return tag("g", disc, tag("path", d=quarters, fill=INK, stroke="none"), data_part="mass")


def barrel_style(scene: Scene, strut: str) -> dict[str, str | float]:
    return {"fill": CRANK if scene.linkage.input.name == strut else FAINT, "stroke": INK, "stroke_width": 1.2}


def tracer(at: complex) -> str:
    return circle(at, 4.5, fill=CURVE, stroke="#fff", stroke_width=1.2, data_part="tracer")


def _hangings(scene: Scene) -> Iterator[tuple[str, str, str | None]]:
    """Each moving link, the joint on which it hangs, and the earlier link that holds that joint, if any does."""
    held, placed, loose = scene.chain.links, ["ground"], list(scene.chain.hinges)
    while loose:
        pins = ((link, joint, on) for link in loose for on in placed for joint in held[link] if joint in held[on])
        yield (hanging := next(pins, (loose[0], held[loose[0]][0], None)))
        placed.append(loose.pop(loose.index(hanging[0])))


def _outline(scene: Scene, link: str, hinge: str) -> list[complex]:
    """A moving link's joints and the ends of its slots, from its hinge."""
    joints, names = scene.linkage.joints, scene.linkage.links[link]
    points = [*(joints[name] for name in names), *(end for slot in scene.slots(link) for end in slot)]
    return [point - joints[hinge] for point in points]


def _shape(scene: Scene, view: View, link: str, joint: str, colour: str) -> str:
    """Bars join the pins, and a pale plate reaches any other point. Behind them are the link's bodies."""
    joints, hinge = scene.linkage.joints, scene.linkage.joints[joint]
    plate = hull(map(view.vector, _outline(scene, link, joint)), 0.01)
    pins = hull((view.vector(joints[pin] - hinge) for pin in scene.pins(link)), 0.01)
    bodies = ([view.vector(corner - hinge) for corner in (*each, each[0])] for each in scene.bodies(link))
    shapes, bar = [path(outline, **BODY_STYLE, data_part="body") for outline in bodies], BAR
    if scene.link_width:
        ends, width = hull((view.vector(end - hinge) for end in scene.bar_ends(link)), 0.01), scene.link_width
        shapes += [path([*ends, ends[0]], stroke=colour, stroke_opacity=0.6, stroke_width=width * view.scale)]
        bar = CENTRE_LINE
    shapes += [path([*plate, plate[0]], fill=colour, fill_opacity=0.16, stroke=colour, stroke_width=min(bar, 2))]
    shapes += [path(*pairwise([*pins, pins[0]] if len(pins) > 2 else pins), stroke=colour, stroke_width=bar)]
    for slide in (slide for slide in scene.chain.slides if slide.link == link):
        ends = [view.vector(end - hinge) for end in scene.slide_ends(slide)]
        if len(pins) == 1:
            shapes.append(path([0, min(ends, key=abs)], stroke=colour, stroke_width=bar))
        clearance = SLOT_BLOCK + 4 + 2j
        slot = box(-clearance, abs(ends[1] - ends[0]) + clearance, rx=4, fill="#fff", stroke=colour, stroke_width=3.5)
        shapes.append(tag("g", slot, transform=_along(ends[0], scene.linkage.directions[slide])))
    return "".join(shapes)


def _strut(scene: Scene, view: View, film: Film, name: str) -> str:
    """With its base at the origin."""
    end, base = map(film.poses.path, scene.linkage.struts[name].length.parts)
    line, barrel = (view.scale * each for each in strut_symbol(scene.linkage, name, STRUT / view.scale))
    kind, width = ("spring", 1.8) if is_spring(scene.linkage, name) else ("cylinder", 4)
    rod = path(line, stroke=BLOCK, stroke_width=width, stroke_linecap="butt")
    moving = film.stretching(view.scale * np.abs(end - base) / line[-1].real, rod)
    fixed = path(barrel, **barrel_style(scene, name)) if len(barrel) else ""
    return film.turning(0, end - base, moving, fixed, data_part=kind, data_name=name)


def _gears(scene: Scene, view: View, link: str, origin: complex) -> Iterator[str]:
    """The pitch circles whose axles a link holds."""
    for gearing in (each for each in gearings(scene.linkage) if each.link == link):
        circles = (circle(view.vector(at - origin), radius * view.scale) for at, radius in gearing.circles)
        belt = path(*([view.vector(end - origin) for end in side] for side in gearing.belt), stroke_dasharray="none")
        yield tag("g", *circles, belt, **PITCH_STYLE, data_part="gears")


def _marks(scene: Scene, view: View, link: str, hinge: complex) -> str:
    joints = scene.linkage.joints
    marks = [_pin(view.vector(joints[name] - hinge)) for name in scene.chain.links[link] if name != "tracer"]
    marks += _gears(scene, view, link, hinge)
    if "tracer" in scene.chain.links[link]:
        tip = view.vector(joints["tracer"] - hinge)
        if scene.task == "motion":
            heading = scene.linkage.axis(link) * cmath.rect(HEADING, -scene.orientation_misses()[0])
            marks.append(arrow(tip, tip + heading.conjugate(), stroke=CURVE, stroke_width=2.2))
        marks.append(tracer(tip))
    return "".join(marks)


def _block(scene: Scene, view: View, film: Film, slide: Slide) -> str:
    corner = SLIDER if slide.link == "ground" else SLOT_BLOCK
    turns = film.poses.turns[slide.link] * scene.linkage.directions[slide]
    block = film.turning(0, turns, box(-corner, corner, rx=2, fill=BLOCK), _pin(0))
    return tag("g", film.moving(view.points(film.poses.path(slide.joint)), block), data_part="block")


def _pin(at: complex) -> str:
    return circle(at, 4.5, fill="#fff", stroke=INK, stroke_width=1.6)


def _along(origin: complex, direction: complex) -> str:
    """The transform to a frame whose x-axis has a direction of the plane."""
    return f"translate({pair(origin)}) rotate({number(-math.degrees(cmath.phase(direction)), 3)})"


def _hatched(first: complex, last: complex, side: int) -> str:
    """A fixed surface along +x, hatched below it for a side of 1 and above it for -1."""
    roots = [complex(x, first.imag) for x in np.arange(first.real + 5, last.real + 0.5, 7)]
    return path([first, last], *([root, root - 5 + 6j * side] for root in roots))


def _support(at: complex) -> str:
    stand = path([at, at - 12 + 22j, at + 12 + 22j, at], fill=GROUND)
    return stand + _hatched(at - 17 + 22j, at + 17 + 22j, 1)


def _guide(scene: Scene, view: View, slide: Slide) -> str:
    start, end = map(view.point, scene.slide_ends(slide))
    first, last, gap = -SLIDER.real - 4, abs(end - start) + SLIDER.real + 4, 1j * (SLIDER.imag + 1.5)
    walls = _hatched(first + gap, last + gap, 1), _hatched(first - gap, last - gap, -1)
    return tag("g", *walls, transform=_along(start, scene.linkage.directions[slide]))
