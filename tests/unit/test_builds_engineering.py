"""A build's STEP file read back by Open CASCADE, and its MJCF model driven by MuJoCo."""

import cmath
import json
import math
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice

import numpy as np
import pytest
import shapely

from linkwright import InputError, build
from linkwright.linkages.classics import CLASSICS
from tests.collisions import Mechanism
from tests.designs_to_build import PLANTED, chains_with_slides, planted_design
from tests.servers import missing

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}
AWKWARD_NAME = "it's <b>&\"\\X2\\ Ü 門 🦿"


@pytest.fixture
def open_cascade():
    if not find_spec("OCP"):
        missing("Open CASCADE")


@pytest.fixture
def mujoco():
    if not find_spec("mujoco"):
        missing("MuJoCo")
    return __import__("mujoco")


def press_with_a_link_named(name):
    return json.loads(json.dumps(CLASSICS["toggle-press"].document).replace('"rod"', json.dumps(name)))


def read_step(data, folder):
    """The name of each solid that the assembly places, and its shape there."""
    from OCP.collections import Sequence_TDF_Label
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDF import TDF_Label
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFDoc import XCAFDoc_DocumentTool

    (folder / "parts.step").write_bytes(data)
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    assert STEPCAFControl_Reader().Perform(str(folder / "parts.step"), document)
    shapes, roots, copies = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        Sequence_TDF_Label(),
        Sequence_TDF_Label(),
    )
    shapes.GetFreeShapes(roots)
    (assembly,) = roots
    shapes.GetComponents_s(assembly, copies)
    solids = []
    for copy in copies:
        solid, name = TDF_Label(), TDataStd_Name()
        assert shapes.GetReferredShape_s(copy, solid) and solid.FindAttribute(TDataStd_Name.GetID_s(), name)
        solids.append((name.Get().ToExtString(), shapes.GetShape_s(copy)))
    return solids


def measure(solid):
    """Its volume, the height of its middle, the x, y and radius of each cylinder on it, and its number of faces."""
    from OCP.BRepAdaptor import BRepAdaptor_Surface
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GeomAbs import GeomAbs_Cylinder
    from OCP.GProp import GProp_GProps
    from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
    from OCP.TopExp import TopExp_Explorer
    from OCP.TopoDS import TopoDS

    assert solid.ShapeType() == TopAbs_SOLID and BRepCheck_Analyzer(solid).IsValid()
    properties, faces, surfaces = GProp_GProps(), TopExp_Explorer(solid, TopAbs_FACE), []
    BRepGProp.VolumeProperties_s(solid, properties)
    while faces.More():
        surfaces.append(BRepAdaptor_Surface(TopoDS.Face(faces.Current())))
        faces.Next()
    cylinders = [surface.Cylinder() for surface in surfaces if surface.GetType() == GeomAbs_Cylinder]
    circles = np.array([(each.Location().X(), each.Location().Y(), each.Radius()) for each in cylinders])
    return properties.Mass(), properties.CentreOfMass().Z(), circles, len(surfaces)


def assert_the_step_file_holds_the_build(linkage, options, folder):
    built, solids = build(linkage, **options), read_step(build(linkage, format="step", **options), folder)
    sizes, scale = built.sizes, MILLIMETRES[built.units]
    measured = {name: measure(solid) for name, solid in solids}
    counts = Counter(name for name, _ in solids)
    assert counts.total() == sum(part.quantity for part in built.parts_list)
    pieces = {part.link: part for part in built.parts} | {f"{plate.side} plate": plate for plate in built.plates}
    for name, piece in (pieces | {f"block on {block.joint}": block for block in built.blocks}).items():
        volume, middle, circles, faces = measured[name]
        pinned = [at for joint, at in piece.holes.items() if joint not in piece.shaped_holes] + piece.fixing_holes
        holes = [(*at, (sizes.pin_diameter + sizes.fit) / 2) for at in pinned]
        holes += [(*screw.centre, screw.diameter / 2) for screw in piece.mounting_holes]
        for hole in holes:
            assert np.abs(circles - scale * np.array(hole)).max(axis=1).min() < 1e-6
        face = shapely.Polygon(piece.outline, [*piece.slots.values(), *piece.shaped_holes.values(), *piece.windows])
        area = face.area - sum(math.pi * radius**2 for *_, radius in holes)
        assert volume == pytest.approx(area * sizes.thickness * scale**3, rel=3e-3)  # a polygon cuts its arcs short
        assert middle == pytest.approx(scale * (piece.layer * (sizes.thickness + sizes.gap) + sizes.thickness / 2))
        assert faces < 50
    for pin in built.pins:
        (circle,) = measured[f"pin {pin.name}"][2]
        assert circle == pytest.approx(scale * np.array([*pin.at, sizes.pin_diameter / 2]), abs=1e-6)


@pytest.mark.parametrize(
    ("linkage", "options"),
    [
        ("shaper", {"units": "mm"}),
        ("klann", {"units": "in"}),
        ("jansen", {"units": "cm", "scale_by": 0.5, "motor": "nema17"}),
        ("hoeken", {"scale_by": 40, "keep_out": [[[50, -3], [56, -3], [56, -8], [50, -8]]]}),
    ],
)
def test_open_cascade_reads_valid_named_solids_with_their_holes_in_place(open_cascade, linkage, options, tmp_path):
    assert_the_step_file_holds_the_build(linkage, options, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLANTED)
def test_open_cascade_reads_random_designs(open_cascade, kind, tmp_path):
    for seed in range(10):
        assert_the_step_file_holds_the_build(planted_design(kind, seed), {}, tmp_path)


def test_a_users_name_stays_text_in_step(open_cascade, tmp_path):
    data = build(press_with_a_link_named(AWKWARD_NAME), format="step")
    assert data.isascii() and AWKWARD_NAME in dict(read_step(data, tmp_path))


def test_writing_step_prints_nothing(open_cascade):
    code = "import linkwright; assert linkwright.build('hoeken', format='step').startswith(b'ISO-10303-21;')"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout == b""


def test_without_open_cascade_the_answer_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP.Message", None)
    with pytest.raises(InputError, match=r"format: STEP needs Open CASCADE.*pip install 'linkwright\[step\]'"):
        build("hoeken", format="step")


def worst_miss(mujoco, linkage, **options):
    """Of any joint, as a share of the linkage's size, while the control ramps through the stroke in two seconds."""
    built = build(linkage, **options).model_dump()
    model = mujoco.MjModel.from_xml_string(build(linkage, format="mjcf", **options).decode())
    ours, metres, worst = Mechanism(built), MILLIMETRES[built["units"]] / 1000, 0
    start = cmath.phase(ours.drawn["crank_pin"] - ours.pivot)
    for end in built["stroke_deg"] or [math.degrees(start) + 360]:
        if abs(math.radians(end) - start) < 1e-9:
            continue
        data, (states, turns) = mujoco.MjData(model), ours.drive(math.radians(end) - start)
        for stop in np.linspace(0, len(turns) - 1, 13).astype(int):
            for control in np.linspace(data.ctrl[0], turns[stop], 150):
                data.actuator("input").ctrl = control
                mujoco.mj_step(model, data)
            mujoco.mj_step(model, data, 80)
            frames = ours.frames(states[stop], turns[stop])
            for joint, (link, *_) in ours.holders.items():
                place = metres * ours.carry(frames[link], ours.drawn[joint])
                worst = max(worst, math.dist(data.site(joint).xpos, (place.real, place.imag, 0)))
    return worst / (metres * ours.size)


@pytest.mark.parametrize("name", ["hoeken", "jansen", "klann", "shaper", "toggle-press"])
@pytest.mark.parametrize("units", ["cm", "in"])
def test_mujoco_drives_a_classic_along_our_paths(mujoco, name, units):
    assert worst_miss(mujoco, name, units=units) < 1e-3


@pytest.mark.parametrize("designs", [1, pytest.param(10, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", PLANTED)
def test_mujoco_drives_random_designs_along_our_paths(mujoco, kind, designs):
    assert max(worst_miss(mujoco, planted_design(kind, seed)) for seed in range(designs)) < 1e-3


def test_mujoco_drives_chains_with_slides_along_our_paths(mujoco):
    misses = []
    for document in islice(chains_with_slides(rocking=True), 12):
        with suppress(InputError):  # not all of them can be stacked
            misses.append(worst_miss(mujoco, document))
    assert len(misses) >= 8 and max(misses) < 1e-3


def test_a_jump_in_the_control_leaves_the_loops_as_they_were_assembled(mujoco):
    model = mujoco.MjModel.from_xml_string(build("jansen", format="mjcf").decode())
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    drawn, data.ctrl[0] = data.site_xpos.copy(), math.tau
    mujoco.mj_step(model, data, 1000)
    assert data.joint("crank").qpos[0] == pytest.approx(math.tau, abs=1e-4)
    assert data.site_xpos == pytest.approx(drawn, abs=1e-5)


@pytest.mark.parametrize(("name", "body"), [(AWKWARD_NAME, AWKWARD_NAME), ("world", "world'")])
def test_a_users_name_stays_text_in_mjcf(mujoco, name, body):
    model = mujoco.MjModel.from_xml_string(build(press_with_a_link_named(name), format="mjcf").decode())
    assert model.body(body).mass[0] > 0
