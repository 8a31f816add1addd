"""Every part as a closed solid in a 3MF file, in millimetres, which is the only unit that all slicers honour.

Each mesh lies flat on z = 0. The file's build items move its copies to their places, on the bed or in the assembly.
"""

import io
import zipfile

from linkwright.drawings.layout import bounds
from linkwright.drawings.markup import number, tag
from linkwright.models.build import Build
from linkwright.workshop.files.prisms import Prism, prisms_of
from linkwright.workshop.files.sheet import in_rows
from linkwright.workshop.listing import direction_of

APART_ON_THE_BED = 4  # millimetres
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


def assembly_3mf(build: Build) -> bytes:
    """The shaft that stands out furthest behind ends on the bed."""
    prisms = prisms_of(build)
    bed = min(depth for prism in prisms for _, depth in prism.places)
    return _package([prism._replace(places=[(at, depth - bed) for at, depth in prism.places]) for prism in prisms])


def print_3mf(build: Build) -> bytes:
    """The parts lie side by side on the bed, the broadest first. Pins stand on their ends."""
    prisms = sorted(map(_lengthwise, prisms_of(build)), key=lambda prism: -_box(prism).imag)
    corners = iter(in_rows([_box(prism) for prism in prisms for _ in prism.places], APART_ON_THE_BED)[0])
    return _package([prism._replace(places=[(next(corners), 0) for _ in prism.places]) for prism in prisms])


def _lengthwise(prism: Prism) -> Prism:
    """Turned to lie along x, with the low corner of its box at its origin."""
    turn = 1 / direction_of(prism.piece) if prism.piece else 1
    low, _ = bounds(prism.contours[0].facets * turn)
    return prism._replace(contours=[contour.moved(turn, -low) for contour in prism.contours])


def _box(prism: Prism) -> complex:
    return bounds(prism.contours[0].facets)[1]


def _package(prisms: list[Prism]) -> bytes:
    objects, items = [], []
    for index, prism in enumerate(prisms, 1):
        objects.append(tag("object", _mesh(prism), id=str(index), type="model", name=prism.name))
        for origin, depth in prism.places:
            shift = " ".join(number(length, 6) for length in (origin.real, origin.imag, depth))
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


def _mesh(prism: Prism) -> str:
    points, threes = prism.mesh()
    vertices = (f'<vertex x="{x:.6f}" y="{y:.6f}" z="{z:.6f}"/>' for x, y, z in points)
    triangles = (f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in threes)
    return tag("mesh", tag("vertices", *vertices), tag("triangles", *triangles))
