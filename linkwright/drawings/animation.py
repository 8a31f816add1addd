"""The mechanism in SVG. Each link is drawn once, in its own frame, and SMIL turns it, so it stays rigid."""

import cmath
import math

import numpy as np

from linkwright.drawings.layout import hull
from linkwright.drawings.markup import arrow, box, circle, number, pair, path, tag
from linkwright.drawings.palette import COUPLER, CRANK, CURVE, FAINT, GROUND, INK, MUTED, OUTPUT
from linkwright.drawings.scene import Scene
from linkwright.drawings.view import HEADING, View, polyline
from linkwright.mechanisms.base import Points, Reals

SECONDS = 6  # for a turn, or for a stroke and its return
FRAMES = 96  # before more are added where the coupler's speed changes fast
MOST_FRAMES = 400
DRIFT = 0.25  # pixels by which the coupler may stray between two frames
BAR = 7  # the width of a link
SLIDER = 15 + 11j  # half its length and half its width
BLOCK = 10 + 6j


class Film:
    """The key frames of one loop of the animation."""

    def __init__(self, scene: Scene, reach: float) -> None:
        """`reach` is how far the coupler extends from the crank pin, in pixels."""
        self._scene = scene
        times = np.linspace(0, 1, FRAMES + 1)
        for _ in range(6):
            middles = (times[:-1] + times[1:]) / 2
            angles = self._angles(times)
            axes, halfway = scene.axes(angles), scene.axes((angles[:-1] + angles[1:]) / 2)
            rough = np.abs(np.angle(halfway / axes[:-1]) - np.angle(axes[1:] / halfway)) / 2 * reach > DRIFT
            if not rough.any() or len(times) + rough.sum() > MOST_FRAMES:
                break
            times = np.sort(np.append(times, middles[rough]))
        self.angles = self._angles(times)
        self._times = ";".join(f"{time:.5f}".rstrip("0").rstrip(".") for time in times)

    def _angles(self, times: Reals) -> Reals:
        shares = times if self._scene.turns else (1 - np.cos(math.tau * times)) / 2
        return np.asarray(self._scene.mechanism.start + self._scene.travel * shares)

    def turning(self, at: complex, directions: Points, *children: str, **attributes: str) -> str:
        """A group with its origin at a point, and its x-axis along each direction of the plane in turn."""
        values = [number(angle, 2) for angle in -np.degrees(np.unwrap(np.angle(directions)))]
        return tag("g", self._animated("rotate", values, children), transform=f"translate({pair(at)})", **attributes)

    def moving(self, places: Points, *children: str) -> str:
        return self._animated("translate", [pair(place) for place in places], children)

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
        return tag("g", animation, *children, transform=f"{kind}({values[0]})")


def coupler_points(scene: Scene) -> list[complex]:
    """The coupler's far pin or the ends of its slot, and last the tracer, in the coupler's frame."""
    mechanism = scene.mechanism
    far = scene.slot() if mechanism.family == "slotted-link" else [complex(mechanism.lengths["coupler"])]
    return [*far, mechanism.arm]


def swept_points(scene: Scene) -> Points:
    """Everywhere that the mechanism goes."""
    joints, axes = scene.joints(scene.cycle), scene.axes(scene.cycle)
    return np.concatenate([*joints.values(), *(joints["crank_pin"] + point * axes for point in coupler_points(scene))])


def ground(scene: Scene, view: View) -> str:
    """The supports, a slider's guide, and the crank pin's path."""
    mechanism = scene.mechanism
    pins = scene.joints(scene.cycle)["crank_pin"]
    marks = [polyline(view, pins, stroke=FAINT, stroke_dasharray="3 5")]
    if scene.turns and mechanism.crank * view.scale > 16:
        tail, tip = view.points(pins[[len(pins) // 4, len(pins) // 4 + 1]])
        marks.append(arrow(tail, tip, stroke=MUTED, stroke_width=1.4))
    if mechanism.family == "crank-slider":
        marks.append(_guide(scene, view))
    marks += [_support(view.point(pivot)) for pivot in (mechanism.pivot, mechanism.output_pivot) if pivot is not None]
    return tag("g", *marks, stroke=MUTED, stroke_width=1.2, data_part="ground")


def links(scene: Scene, view: View, film: Film) -> str:
    mechanism = scene.mechanism
    joints, axes, cranks = scene.joints(film.angles), scene.axes(film.angles), mechanism.cranks(film.angles)
    pin = complex(mechanism.crank * view.scale)
    # The coupler rides on the crank, so that the two cannot part between frames.
    coupler = film.turning(pin, axes / cranks, _coupler(scene, view), data_part="coupler")
    crank = film.turning(view.point(mechanism.pivot), cranks, _bar(pin, CRANK), _pin(0), coupler, data_part="crank")
    if mechanism.output_pivot is None:
        slider = tag("g", _block(SLIDER), transform=f"rotate({number(-math.degrees(mechanism.frame), 2)})")
        return tag("g", film.moving(view.points(joints["slider_pin"]), slider), data_part="slider") + crank
    pivot = view.point(mechanism.output_pivot)
    if mechanism.family == "slotted-link":
        return crank + film.turning(pivot, axes, _block(BLOCK), _pin(0), data_part="block")
    rocker = _bar(mechanism.lengths["rocker"] * view.scale, OUTPUT)
    rockers = joints["rocker_pin"] - joints["rocker_pivot"]
    return film.turning(pivot, rockers, rocker, _pin(0), data_part="rocker") + crank


def tracer(at: complex) -> str:
    return circle(at, 4.5, fill=CURVE, stroke="#fff", stroke_width=1.2, data_part="tracer")


def _coupler(scene: Scene, view: View) -> str:
    *far, tip = map(view.vector, coupler_points(scene))
    plate = hull([0j, *far, tip], 0.01)
    shapes = [path([*plate, plate[0]], fill=COUPLER, fill_opacity=0.16, stroke=COUPLER, stroke_width=2)]
    if scene.mechanism.family == "slotted-link":
        near, clearance = min(far, key=abs), BLOCK + 4 + 2j
        slot = box(
            far[0] - clearance,
            far[1] + clearance,
            rx=4,
            fill="#fff",
            fill_opacity=0.8,
            stroke=COUPLER,
            stroke_width=3.5,
        )
        neck = near - math.copysign(min(clearance.real + 1, abs(near.real)), near.real)
        shapes += [_bar(neck, COUPLER), slot]
    else:
        shapes += [_bar(far[0], COUPLER), _pin(far[0])]
    if scene.task == "motion":
        shapes.append(arrow(tip, tip + cmath.rect(HEADING, scene.lags()[0]), stroke=CURVE, stroke_width=2.2))
    return "".join([*shapes, _pin(0), tracer(tip)])


def _bar(end: complex, colour: str) -> str:
    return path([0, end], stroke=colour, stroke_width=BAR)


def _pin(at: complex) -> str:
    return circle(at, 4.5, fill="#fff", stroke=INK, stroke_width=1.6)


def _block(corner: complex) -> str:
    return box(-corner, corner, rx=2, fill=OUTPUT)


def _hatched(first: complex, last: complex, side: int) -> str:
    """A fixed surface along +x, hatched below it for a side of 1 and above it for -1."""
    roots = [complex(x, first.imag) for x in np.arange(first.real + 5, last.real + 0.5, 7)]
    return path([first, last], *([root, root - 5 + 6j * side] for root in roots))


def _support(at: complex) -> str:
    stand = path([at, at - 12 + 22j, at + 12 + 22j, at], fill=GROUND)
    return stand + _hatched(at - 17 + 22j, at + 17 + 22j, 1)


def _guide(scene: Scene, view: View) -> str:
    first, last = map(view.vector, scene.guide())
    first, last, gap = first - SLIDER.real - 4, last + SLIDER.real + 4, 1j * (SLIDER.imag + 1.5)
    place = f"translate({pair(view.point(scene.mechanism.pivot))}) "
    place += f"rotate({number(-math.degrees(scene.mechanism.frame), 3)})"
    return tag("g", _hatched(first + gap, last + gap, 1), _hatched(first - gap, last - gap, -1), transform=place)
