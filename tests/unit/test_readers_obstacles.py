"""Obstacles from a layer of a drawing."""

import io
import json

import ezdxf
import numpy as np
import pytest
import shapely
from typer import Typer
from typer.testing import CliRunner

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.readers import read_obstacles, read_target
from service.cli import solve

BOX = '<rect x="10" y="10" width="20" height="10"/>'


def svg(shapes):
    page = 'xmlns="http://www.w3.org/2000/svg" width="10cm" height="10cm" viewBox="0 0 100 100"'
    path = '<path id="path" d="M0 95L90 99" stroke="red"/>'
    return f'<svg {page}>{path}<g id="Walls" fill="none" stroke="red">{shapes}</g></svg>'.encode()


def keep_out(data):
    target = read_target(data, obstacles="walls")
    Problem.parse(target.problem())
    return [shapely.Polygon(corners) for corners in target.keep_out]


@pytest.mark.parametrize(
    "shapes",
    [
        BOX,
        BOX + BOX,
        '<path d="M10 10H30"/><path d="M10 20H30V10"/><path d="M10 10.001V20"/>',
        '<path d="M10 10H30V20H10" fill="grey" stroke="none"/>',
        '<rect x="10" y="10" width="15" height="10"/><rect x="20" y="10" width="10" height="10"/>',
        BOX + '<circle cx="15" cy="15" r="2"/><path d="M20 10L30 20"/>',
        BOX + '<path d="M0 15H40" stroke-dasharray="4 1"/>',
    ],
)
def test_a_box_is_one_obstacle_in_the_paths_coordinates_however_it_is_drawn(shapes):
    (found,) = keep_out(svg(shapes))
    assert found.symmetric_difference(shapely.box(1, 8, 3, 9)).area < 1e-3
    assert read_target(svg(shapes), obstacles="Walls").points[0] == (0, 0.5)


@pytest.mark.parametrize("count", [1, 5, 16])
def test_polygons_cover_the_circles_that_they_stand_for(count):
    found = keep_out(svg("".join(f'<circle cx="{6 * index}" cy="50" r="2"/>' for index in range(count))))
    assert len(found) == count
    for index, polygon in enumerate(sorted(found, key=lambda each: each.centroid.x)):
        rim = complex(0.6 * index, 5) + 0.2 * np.exp(1j * np.linspace(0, 7, 5000))
        assert shapely.contains_xy(polygon, rim.real, rim.imag).all()
        assert polygon.area < np.pi * 0.2**2 * (1.02 if count == 1 else 1.3)


def test_a_dxf_layer_shares_the_paths_plane_and_unit_even_if_it_is_off():
    document, stream = ezdxf.new(units=ezdxf.units.FT), io.StringIO()
    document.layers.add("WALLS").off()
    document.modelspace().add_line((0, 0, 0), (5, 0, 0))
    document.modelspace().add_polyline3d([(1, 0, 1), (2, 0, 1), (2, 0, 3)], close=True, dxfattribs={"layer": "WALLS"})
    document.write(stream)
    assert keep_out(stream.getvalue().encode())[0].equals(shapely.Polygon([(12, 12), (24, 12), (24, 36)]))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (svg(BOX + '<path d="M50 10H70V20H50"/>'), {}, r"from \(5, 9\) to \(5, 8\) is not closed"),
        (svg('<polygon points="0,0 9,9 9,0 0,9"/>'), {}, "crosses itself"),
        (svg("".join(f'<circle cx="{5 * x}" r="1"/>' for x in range(17))), {}, "17 separate obstacles"),
        (svg(BOX), {"obstacles": "roof"}, "Give --obstacles one of 'path', 'Walls'"),
        (svg(BOX), {"layer": "Walls"}, "leaves no path"),
        (b"x,y\n0,0\n1,1", {}, "--obstacles is for SVG and DXF drawings"),
    ],
)
def test_unusable_obstacles_are_refused(data, options, message):
    with pytest.raises(InputError, match=message):
        read_target(data, **{"obstacles": "Walls"} | options)


def test_obstacles_alone_are_converted_to_a_problems_unit():
    (corners,), notes = read_obstacles(svg(BOX), layer="Walls", units="mm")
    assert sorted(corners) == [(10, 80), (10, 90), (30, 80), (30, 90)]
    assert "Converted the obstacles from cm to mm." in notes


def test_solve_adds_a_drawings_obstacles_to_those_of_a_request(tmp_path, monkeypatch):
    requests, app, own = [], Typer(), [[0, 0], [1, 0], [1, 1]]
    monkeypatch.setattr(solve, "run_request", lambda request, *_: requests.append(request))
    app.command()(solve.solve)
    problem = {"points": [[5, 5], [9, 6]], "units": "mm", "constraints": {"keep_out": [own]}}
    (request := tmp_path / "request.json").write_text(json.dumps({"problem": problem}))
    (drawing := tmp_path / "walls.svg").write_bytes(svg(BOX))
    for job in ([str(request)], ["--swing", "60", "--units", "mm"]):
        assert "--obstacles-file" in str(CliRunner().invoke(app, [*job, "--obstacles", "Walls"]).exception)
        CliRunner().invoke(app, [*job, "--obstacles", "Walls", "--obstacles-file", str(drawing)])
    (first, added), (alone,) = (each["problem"]["constraints"]["keep_out"] for each in requests)
    assert (first, sorted(added), alone) == (own, [[10, 80], [10, 90], [30, 80], [30, 90]], added)


DOOR = '<g id="Door" fill="none" stroke="red"><rect x="50" y="10" width="40" height="20"/></g>'


@pytest.mark.parametrize("data", [svg(BOX).replace(b"</svg>", DOOR.encode() + b"</svg>"), svg(BOX + DOOR)])
def test_a_layer_of_bodies_is_neither_the_path_nor_an_obstacle_even_within_their_group(data):
    target = read_target(data, obstacles="walls", bodies="door")
    [body], [wall] = Problem.parse(target.problem()).bodies, target.keep_out
    assert body.link == "coupler" and shapely.Polygon(body.outline).equals(shapely.box(5, 7, 9, 9))
    assert shapely.Polygon(wall).equals(shapely.box(1, 8, 3, 9))
    assert target.points[0] == (0, 0.5)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (svg(BOX), {"bodies": "walls", "obstacles": "Walls"}, "choose the same outlines"),
        (svg(BOX), {"bodies": "lid"}, "Give --bodies one of"),
        (svg('<path d="M10 10H30V20"/>'), {"bodies": "walls"}, "the body's outline from .* is not closed"),
        (b"0,0\n1,2\n3,1\n", {"bodies": "lid"}, "--bodies is for SVG and DXF drawings"),
    ],
)
def test_bodies_that_cannot_be_read_are_refused_with_the_cause(data, options, cause):
    with pytest.raises(InputError, match=cause):
        read_target(data, **options)


@pytest.fixture
def stated(tmp_path, monkeypatch):
    """The problem that `solve` makes of a request of three points and some flags."""
    requests, app = [], Typer()
    monkeypatch.setattr(solve, "run_request", lambda request, *_: requests.append(request))
    monkeypatch.chdir(tmp_path)
    app.command()(solve.solve)
    (tmp_path / "job.json").write_text(json.dumps({"points": [[5, 5], [9, 6], [12, 4]], "units": "mm"}))
    (tmp_path / "cabinet.svg").write_bytes(svg(BOX).replace(b"</svg>", DOOR.encode() + b"</svg>"))

    def problem(flags):
        CliRunner().invoke(app, ["job.json", *flags.split()], catch_exceptions=False)
        return Problem.parse(requests[-1]["problem"]).model_dump(mode="json")

    return problem


def test_flags_state_a_body_on_a_link_an_obstacles_settings_and_exact_targets(stated):
    problem = stated(
        "--bodies-file cabinet.svg --bodies door --body-link rocker --obstacles-file cabinet.svg --obstacles walls "
        "--obstacle-except tracer,crank_pin --obstacle-clearance 2 --tolerance 0.5 --exact 1 --exact 3"
    )
    [body], [wall] = problem["bodies"], problem["constraints"]["keep_out"]
    assert (body["link"], sorted(body["outline"])) == ("rocker", [[50, 70], [50, 90], [90, 70], [90, 90]])
    assert (wall["except"], wall["clearance"], min(wall["outline"])) == (["tracer", "crank_pin"], 2, [10, 80])
    assert problem["tolerances"] == [0, 0.5, 0]
    assert stated("--exact 2")["tolerances"] == [None, 0, None]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--exact 0", "counted from 1 to 3"),
        ("--exact 4", "there is no target 4"),
        ("--body-link rocker", "there are none"),
        ("--obstacle-clearance 2", "need obstacles"),
        ("--bodies door", "--bodies-file"),
    ],
)
def test_flags_that_have_nothing_to_act_on_are_refused(stated, flags, cause):
    with pytest.raises(InputError, match=cause):
        stated(flags)
