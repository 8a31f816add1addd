"""The linkage in its drawn pose, with a letter at each joint and a dimension between the joints of each link."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from linkwright.drawings.animation import Film, ground, links
from linkwright.drawings.equipment import gearings
from linkwright.drawings.markup import arrow, pair, path, tag, text
from linkwright.drawings.palette import INK, MUTED
from linkwright.drawings.scene import Scene
from linkwright.drawings.svg import WIDTH, sheet
from linkwright.drawings.view import View, regions, scale_bar

TALLEST, MARGIN = 600, 85
OFFSETS = (28, -28, 48, -48, 68, -68)  # pixels from a bar to its dimension line, on either side
LEAST_ROOM, ROOM = 13, 26  # the pixels that a label needs around it, and those beyond which more are of no use
SHORTEST = 20  # pixels between joints that get a dimension


def letters_of(scene: Scene) -> dict[str, str]:
    return {
        joint: chr(ord("A") + index % 26) + str(index // 26 or "") for index, joint in enumerate(scene.linkage.joints)
    }


def dimensioned_svg(scene: Scene) -> str:
    points = np.array([*scene.linkage.joints.values(), *np.ravel(list(map(scene.slide_ends, scene.chain.slides)))])
    points = np.concatenate([points, *(each for gearing in gearings(scene.linkage) for each in gearing.outlines())])
    tallest = View.fitting(points, 0j, complex(WIDTH, TALLEST), MARGIN)
    height = round(np.ptp(points.imag) * tallest.scale) + 2 * MARGIN
    view = View(0j, complex(WIDTH, height), tallest.centre, tallest.scale)
    drawn = regions(scene, view), ground(scene, view), links(scene, view, Film(scene, view, still=True))
    labels = tag("g", *_labels(scene, view), text_anchor="middle", data_part="dimensions")
    return sheet(height, *drawn, labels, scale_bar(scene, view, view.high - 20 - 8j, 130))


def dimensioned_pairs(scene: Scene) -> Iterator[tuple[str, str, str]]:
    """Enough to fix each link: its first two joints, and every further joint from the two before it."""
    for link, joints in sorted(scene.linkage.links.items(), key=lambda item: item[0] == "ground"):
        yield from ((link, *ends) for ends in (*pairwise(joints), *zip(joints, joints[2:], strict=False)))


def _labels(scene: Scene, view: View) -> Iterator[str]:
    """Each label in turn takes the nearest of its possible places that is clear of the bars and the other labels."""
    at = {joint: view.point(place) for joint, place in scene.linkage.joints.items()}
    is_simple = len(scene.chain.dyads) == 1  # if not, the ground's dimensions would cross all the others
    pairs = [(at[first], at[last]) for link, first, last in dimensioned_pairs(scene) if is_simple or link != "ground"]
    bars = sorted((bar for bar in pairs if abs(bar[1] - bar[0]) > SHORTEST), key=lambda bar: abs(bar[1] - bar[0]))
    struts = [(at[each.length.parts[0]], at[each.length.parts[1]]) for each in scene.linkage.struts.values()]
    taken = [point for bar in (*bars, *struts) for point in np.linspace(*bar, 25)]
    taken += [at[pivot] + foot for pivot in scene.linkage.links["ground"] for foot in (22j - 12, 22j + 12)]

    def room(place: complex) -> float:
        return float(np.abs(np.array(taken) - place).min(initial=ROOM))

    for joint, letter in letters_of(scene).items():
        taken.append(place := max((at[joint] + cmath.rect(20, step * math.tau / 12) for step in range(12)), key=room))
        yield text(place + 5j, letter, font_weight="700", font_size=15)
    for bar in bars:
        first, last = sorted(bar, key=lambda end: end.real)
        up = -1j * (last - first) / abs(last - first)
        choices = {first + (last - first) * share + up * (gap + 9): gap for gap, share in product(OFFSETS, (0.5, 0.35))}
        rooms = {it: min(room(it + 1j * up * along) for along in (-28, 0, 28)) for it in choices}
        if rooms[place := max(rooms, key=rooms.__getitem__)] < LEAST_ROOM:
            continue
        shift, turn = up * choices[place], math.degrees(cmath.phase(last - first))
        taken += [*np.linspace(first + shift, last + shift, 25), *np.linspace(place - 30j * up, place + 30j * up, 7)]
        line = arrow(first + shift, last + shift), arrow(last + shift, first + shift)
        witnesses = path(*([end + 0.25 * shift, end + 1.15 * shift] for end in bar))
        yield tag("g", *line, witnesses, stroke=MUTED, stroke_width=0.7)
        words = scene.length(abs(last - first) / view.scale, 5)
        yield text(4j, words, INK, transform=f"translate({pair(place)}) rotate({turn:.1f})")
