"""The list of parts, and the advice that goes with it."""

import cmath
import math
from collections.abc import Iterator

import numpy as np
import shapely

from linkwright.geometry import unit
from linkwright.models.build import Block, Build, ListedPart, Part, Piece, Plate

SLENDER = 25  # a link's length over its width


def pieces_of(build: Build) -> list[Part | Plate | Block]:
    return [*build.parts, *build.plates, *build.blocks]


def name_of(piece: Part | Plate | Block) -> str:
    if isinstance(piece, Plate):
        return f"{piece.side} plate"
    return f"block on {piece.joint}" if isinstance(piece, Block) else piece.link


def blank_of(piece: Piece) -> tuple[complex, float]:
    """The narrowest rectangle that a piece can be cut from: its length as a vector, and its width."""
    hull = shapely.get_coordinates(shapely.Polygon(piece.outline).convex_hull) @ np.array([1, 1j])
    directions = np.diff(hull) / np.abs(np.diff(hull))
    turned = hull / directions[:, None]
    best = int(np.ptp(turned.imag, axis=1).argmin())
    return complex(directions[best] * np.ptp(turned[best].real)), float(np.ptp(turned[best].imag))


def direction_of(piece: Piece) -> complex:
    return unit(blank_of(piece)[0])


def parts_list(build: Build) -> Iterator[ListedPart]:
    sizes, units, rods = build.sizes, build.units, [*build.pins, *build.posts]
    for piece in pieces_of(build):
        length, width = blank_of(piece)
        size = f"{abs(length):.4g} × {width:.4g} × {sizes.thickness:g} {units}, in layer {piece.layer}"
        kind = "plate" if isinstance(piece, Plate) else "block" if isinstance(piece, Block) else "link"
        yield ListedPart.model_validate({"kind": kind, "name": name_of(piece), "quantity": 1, "size": size})
    ring = f"{sizes.spacer_diameter:g} {units} outside, {sizes.pin_diameter + sizes.fit:g} inside"
    if count := sum(len(pin.spacers) for pin in rods):
        yield ListedPart(kind="spacer", name="spacer", quantity=count, size=f"{ring}, {sizes.thickness:g} thick")
    if sizes.gap:
        count = sum(pin.layers[1] - pin.layers[0] for pin in rods)
        yield ListedPart(kind="washer", name="washer", quantity=count, size=f"{ring}, {sizes.gap:g} thick")
    rod = f"{sizes.pin_diameter:g} {units} in diameter"
    for pin in build.pins:
        yield ListedPart(kind="pin", name=pin.name, quantity=1, size=f"{rod}, {pin.length:g} long")
    if posts := build.posts:
        yield ListedPart(kind="post", name="post", quantity=len(posts), size=f"{rod}, {posts[0].length:g} long")
    for name, strut in (build.struts or {}).items():
        size = f"{strut.closed:g} {units} closed, stroke {strut.stroke:g}, eyes for pins of {sizes.pin_diameter:g}"
        if strut.force:
            size += f", {'pushes' if strut.force > 0 else 'pulls'} with {abs(strut.force):g} N"
            size += f" extended and {abs(strut.force) * strut.progression:g} N closed" * (strut.progression != 1)
        yield ListedPart(kind="strut", name=name, quantity=1, size=size)


def advice(build: Build) -> Iterator[str]:
    if build.stroke_deg:
        low, high = build.stroke_deg
        yield f"Keep the crank between {low:z.1f} and {high:z.1f} degrees. The parts were checked only there."
    if build.input_range:
        values = "{:z.5g} and {:z.5g}".format(*build.input_range)
        yield f"Keep the input {build.input!r} between {values}. The parts were checked only there."
    for name, layer in (build.strut_layers or {}).items():
        yield (
            f"The strut {name!r} has layer {layer} to itself, and was checked as wide as a bar. If it is thicker than "
            f"{build.sizes.thickness:g} {build.units}, add washers in that layer and lengthen the pins that pass it."
        )
    for part in build.parts:
        yield from _how_a_body_is_fixed(build, part)
    for side in ("back", "front"):
        if (count := sum(plate.side == side for plate in build.plates)) > 1:
            yield f"Obstacles cut the {side} plate into {count} pieces. Fix each of them to the machine."
    if any(len(plate.mounting_holes) < 2 for plate in build.plates):
        yield "The obstacles leave a plate no room for two mounting holes, so it has to be fixed in another way."
    longest, link = max((abs(blank_of(part)[0]), part.link) for part in build.parts)
    if (ratio := longest / build.sizes.link_width) > SLENDER:
        yield f"The link {link!r} is {ratio:.0f} times as long as the bars are wide, so it needs a stiff material."


def _how_a_body_is_fixed(build: Build, part: Part) -> Iterator[str]:
    if "tracer" not in part.holes and part.fixing_holes:
        places = " and ".join(f"({x:z.5g}, {y:z.5g})" for x, y in part.fixing_holes)
        yield f"To fix its body to {part.link!r}, use the holes that lie at {places} in the given pose."
    elif "tracer" not in part.holes and not part.marks and any(body.link == part.link for body in build.bodies or ()):
        yield f"The link {part.link!r} has no room for two holes to fix its body by. Glue it, or fix it by its pins."
    if "tracer" not in build.links[part.link]:
        return
    for hole in part.fixing_holes if "tracer" in part.holes else ():
        distance, angle = cmath.polar(complex(*hole) - complex(*build.joints["tracer"]))
        yield (
            f"To fix a body to {part.link!r}, use the tracer's hole and the one {distance:.4g} {build.units} from it. "
            f"In the given pose, that one lies at {math.degrees(angle):z.2f} degrees from the tracer."
        )
    if part.marks and not part.fixing_holes:
        yield (
            f"The link {part.link!r} has no room for two holes to fix a body by. "
            "A line is engraved through the tracer, and is level in the given pose."
        )
