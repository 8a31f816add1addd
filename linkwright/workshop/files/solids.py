"""Every part as a closed solid in a 3MF file, in millimetres, which is the only unit that all slicers honour.

Each mesh lies flat on z = 0, ready to print. The file's build items move the meshes to their places in the assembly.
"""

import io
import math
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linkwright.drawings.markup import number, tag
from linkwright.geometry import Points
from linkwright.models.build import Build
from linkwright.workshop.files.sheet import as_points
from linkwright.workshop.listing import name_of, pieces_of
from linkwright.workshop.stock import MILLIMETRES

SIDES = 64  # of a circle
CIRCLE = np.exp(1j * np.linspace(0, math.tau, SIDES, endpoint=False))
MODEL_PATH = "3D/3dmodel.model"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
CONTENT_TYPES = tag(
    "Types",
    tag("Default", Extension="rels", ContentType="application/vnd.openxmlformats-package.relationships+xml"),
    tag("Default", Extension="model", ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"),
    xmlns=f"{PACKAGE}/content-types",
)
MODEL_TYPE = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"
RELATIONSHIPS = tag(
    "Relationships",
    tag("Relationship", Id="model", Target=f"/{MODEL_PATH}", Type=MODEL_TYPE),
    xmlns=f"{PACKAGE}/relationships",
)


class Prism(NamedTuple):
    name: str
    contours: list[Points]
    """Its outline, and then what is cut out of it, all counter-clockwise."""
    height: float
    places: list[tuple[complex, float]]
    """For each copy, where its origin is, and how far its back is from the back of the back plate."""


def solids_3mf(build: Build) -> bytes:
    scale, objects, items = MILLIMETRES[build.units], [], []
    for index, prism in enumerate((prism for prism in _prisms(build) if prism.places and prism.height), 1):
        objects.append(tag("object", _mesh(prism, scale), id=str(index), type="model", name=prism.name))
        for origin, depth in prism.places:
            shift = " ".join(number(length * scale, 6) for length in (origin.real, origin.imag, depth))
            items.append(tag("item", objectid=str(index), transform=f"1 0 0 0 1 0 0 0 1 {shift}"))
    namespace = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
    model = tag("model", tag("resources", *objects), tag("build", *items), unit="millimeter", xmlns=namespace)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as package:
        for path, content in {
            "[Content_Types].xml": CONTENT_TYPES,
            "_rels/.rels": RELATIONSHIPS,
            MODEL_PATH: model,
        }.items():
            package.writestr(zipfile.ZipInfo(path), DECLARATION + content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return stream.getvalue()


def _prisms(build: Build) -> Iterator[Prism]:
    sizes, rods = build.sizes, [*build.pins, *build.posts]
    pitch = sizes.thickness + sizes.gap
    hole = CIRCLE * (sizes.pin_diameter + sizes.fit) / 2 / math.cos(math.pi / SIDES)  # its sides touch the true circle
    for piece in pieces_of(build):
        centres = as_points([*piece.holes.values(), *piece.fixing_holes])
        contours = [*map(as_points, [piece.outline, *piece.slots.values()]), *(centre + hole for centre in centres)]
        origin = complex(centres[0])
        flat = [contour - origin for contour in contours]
        yield Prism(name_of(piece), flat, sizes.thickness, [(origin, piece.layer * pitch)])
    ring = [CIRCLE * sizes.spacer_diameter / 2, hole]
    spacers = [(complex(*pin.at), layer * pitch) for pin in rods for layer in pin.spacers]
    washers = [(complex(*pin.at), layer * pitch + sizes.thickness) for pin in rods for layer in range(*pin.layers)]
    yield Prism("spacer", ring, sizes.thickness, spacers)
    yield Prism("washer", ring, sizes.gap, washers)
    for pin in rods:
        back = pin.layers[1] * pitch + sizes.thickness - pin.length
        name = f"pin {pin.name}" if pin in build.pins else pin.name
        yield Prism(name, [CIRCLE * sizes.pin_diameter / 2], pin.length, [(complex(*pin.at), back)])


def _mesh(prism: Prism, scale: float) -> str:
    from manifold3d import CrossSection

    contours = [scale * np.column_stack([contour.real, contour.imag]) for contour in prism.contours]
    mesh = (CrossSection(contours[:1]) - CrossSection(contours[1:])).extrude(scale * prism.height).to_mesh64()
    vertices = (f'<vertex x="{x:.6f}" y="{y:.6f}" z="{z:.6f}"/>' for x, y, z in mesh.vert_properties.tolist())
    triangles = (f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in mesh.tri_verts.tolist())
    return tag("mesh", tag("vertices", *vertices), tag("triangles", *triangles))
