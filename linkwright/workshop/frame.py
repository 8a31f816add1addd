"""The ground as parts: a back plate and, if anything is mounted in front, a front plate on three posts."""

import numpy as np
import shapely

from linkwright.models.build import Plate, Side
from linkwright.workshop.fitting import Fitting, Stack
from linkwright.workshop.pieces import Cuts
from linkwright.workshop.shapes import Body, Patch

POSTS = 3
PLACES_FOR_POSTS = 400  # along the edge of the area that they must keep out of


def plates_of(fitting: Fitting, stack: Stack, posts: list[complex]) -> list[Plate]:
    mounts, plates = stack.layering.mounts, []
    sides: tuple[Side, ...] = ("back", "front") if posts else ("back",)
    for side in sides:
        openings = {pin: room for pin, room in fitting.openings("ground").items() if mounts[pin] == side}
        cuts = Cuts(fitting, "ground", openings)
        for post in posts:
            cuts.add_fixing_hole(post)
        others = [joint for joint in fitting.chain.links["ground"] if joint not in mounts and side == "back"]
        cuts.add_points(others)
        points = [point for room in cuts.taken for point in room.points]
        points += [fitting.linkage.joints[joint] for joint in others]
        outline = Body("ground", (Patch(tuple(points), _border(fitting)),)).outline()
        plates.append(Plate(side=side, layer=stack.layering.plate_layer(side), outline=outline, **cuts.fields()))
    return plates


def posts_of(fitting: Fitting, stack: Stack) -> list[complex]:
    """Places that no part ever covers, near the mounts so that the plates stay small, and well apart."""
    if "front" not in stack.layering.mounts.values():
        return []
    sizes, joints = fitting.sizes, fitting.linkage.joints
    points = [point for room in fitting.openings("ground").values() for point in room.points]
    mounts = Patch((*points, *(joints[joint] for joint in fitting.chain.links["ground"])), 2 * _border(fitting))
    margin = sizes.spacer_diameter / 2 + sizes.clearance
    covered = [fitting.sweep.area_covered(body, margin) for body in stack.bodies.values()]
    edge = shapely.union_all([mounts.polygon(), *covered]).boundary
    spots = shapely.line_interpolate_point(edge, np.linspace(0, 1, PLACES_FOR_POSTS, endpoint=False), normalized=True)
    places, distances = shapely.get_coordinates(spots) @ np.array([1, 1j]), shapely.distance(spots, mounts.core)
    posts = [complex(places[distances.argmin()])]
    while len(posts) < POSTS:
        # A post steadies the plate the more, the farther it is from the others' line and the nearer to the mounts.
        leverage = np.maximum(shapely.distance(spots, Patch(tuple(posts), 0).core) - 2 * margin, 0)
        posts.append(complex(places[(leverage / (distances + mounts.core.length / 4) ** 1.5).argmax()]))
    return posts


def _border(fitting: Fitting) -> float:
    """From a plate's edge to the middle of a hole or a slot."""
    return fitting.sizes.link_width + fitting.sizes.fit
