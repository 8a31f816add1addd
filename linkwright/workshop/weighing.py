"""The masses of built parts."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linkwright.geometry import cross, dot
from linkwright.linkages import Linkage
from linkwright.linkages.dynamics import masses_of
from linkwright.linkages.equipment import Mass
from linkwright.models import equipment
from linkwright.models.build import DENSITIES, Block, Build, Material, Part
from linkwright.workshop.files.contours import contours_of


def weighed(build: Build, linkage: Linkage, made_of: Material | float) -> list[equipment.Mass]:
    """One for each moving link, with the masses that it already had."""
    density = (DENSITIES[made_of] if isinstance(made_of, str) else made_of) * equipment.METRES[build.units] ** 3
    masses = masses_of(replace(linkage, masses=(*linkage.masses, *_parts(build, linkage, density))), equipment.Duty())
    return [
        equipment.Mass(link=link, kg=kg, at=(at.real, at.imag), inertia=inertia) for link, kg, at, inertia in masses
    ]


def _parts(build: Build, linkage: Linkage, density: float) -> Iterator[Mass]:
    """A hole is a negative mass. A pin, with all that sits on it, is a point on one link that holds it."""
    sizes = build.sizes
    for piece in [*build.parts, *build.blocks]:
        for index, contour in enumerate(contours_of(build, piece)):
            origin = complex(contour.facets[0])
            here, after = contour.facets - origin, np.roll(contour.facets, -1) - origin
            triangles = cross(here, after) / 2 * sizes.thickness * density * (-1 if index else 1)
            kg = float(triangles.sum())
            centre = complex(triangles @ (here + after)) / 3 / kg
            inertia = float(triangles @ (dot(here, here + after) + dot(after, after))) / 6 - kg * abs(centre) ** 2
            if isinstance(piece, Block):
                yield Mass(linkage.holder(piece.joint), kg, linkage.joints[piece.joint], 0)
            elif isinstance(piece, Part):
                yield Mass(piece.link, kg, origin + centre, inertia)
    ring = sizes.spacer_diameter**2 - (sizes.pin_diameter + sizes.fit) ** 2
    for pin in build.pins:
        rings = len(pin.spacers) * sizes.thickness + (pin.layers[1] - pin.layers[0]) * sizes.gap
        volume = math.pi / 4 * (sizes.pin_diameter**2 * pin.length + ring * rings)
        yield Mass(linkage.holder(pin.name), density * volume, complex(*pin.at), 0)
