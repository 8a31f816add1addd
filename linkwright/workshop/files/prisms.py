"""Every part as a flat shape with a height, in millimetres, and the places of its copies in the assembly."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from linkwright.models.build import Block, Build, Part, Pin, Plate
from linkwright.workshop.files.contours import Contour, contours_of, ring_of
from linkwright.workshop.listing import name_of, pieces_of
from linkwright.workshop.stock import MILLIMETRES


class Prism(NamedTuple):
    name: str
    contours: list[Contour]
    """Its outline, and then what is cut out of it, around its own origin."""
    height: float
    places: list[tuple[complex, float]]
    """For each copy, where its origin is, and how far its back is from the back of the back plate."""
    piece: Part | Plate | Block | None = None

    def mesh(self) -> tuple[Any, Any]:
        """Its vertices and its triangles, as lists of threes. It stands on z = 0."""
        from manifold3d import CrossSection

        polygons = [np.column_stack([contour.facets.real, contour.facets.imag]) for contour in self.contours]
        mesh = (CrossSection(polygons[:1]) - CrossSection(polygons[1:])).extrude(self.height).to_mesh64()
        return mesh.vert_properties.tolist(), mesh.tri_verts.tolist()


def prisms_of(build: Build) -> list[Prism]:
    scale = MILLIMETRES[build.units]
    return [
        prism._replace(
            contours=[contour.moved(scale) for contour in prism.contours],
            height=scale * prism.height,
            places=[(scale * origin, scale * depth) for origin, depth in prism.places],
        )
        for prism in _prisms(build)
        if prism.places and prism.height
    ]


def _prisms(build: Build) -> Iterator[Prism]:
    sizes, rods = build.sizes, [*build.pins, *build.posts]
    pitch = sizes.thickness + sizes.gap
    for piece in pieces_of(build):
        origin = complex(*next(iter(piece.holes.values()), piece.outline[0]))
        contours = [contour.moved(shift=-origin) for contour in contours_of(build, piece)]
        yield Prism(name_of(piece), contours, sizes.thickness, [(origin, piece.layer * pitch)], piece)
    spacers = [(complex(*pin.at), layer * pitch) for pin in rods for layer in pin.spacers]
    washers = [(complex(*pin.at), layer * pitch + sizes.thickness) for pin in rods for layer in range(*pin.layers)]
    yield Prism("spacer", ring_of(build), sizes.thickness, spacers)
    yield Prism("washer", ring_of(build), sizes.gap, washers)
    for pin in rods:
        flush_at_the_back, flush_in_front = pin.layers[0] * pitch, pin.layers[1] * pitch + sizes.thickness - pin.length
        back = flush_at_the_back if build.mounts.get(pin.name) == "front" else flush_in_front
        name = f"pin {pin.name}" if pin in build.pins else pin.name
        yield Prism(name, [_section(build, pin)], pin.length, [(complex(*pin.at), back)])


def _section(build: Build, pin: Pin) -> Contour:
    """A shaft has the flat of the hole that it drives."""
    for part in build.parts:
        if hole := part.shaped_holes.get(pin.name):
            return Contour.along(hole, part.arcs, -build.sizes.fit / 2).moved(shift=-complex(*pin.at))
    return Contour.circle(0j, build.sizes.pin_diameter)
