"""Drawings of mechanisms whose motion is known in closed form. Every crank pivot is at the origin."""

import cmath
import csv
import io
import json
import math
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox

import linkwright
from linkwright import InputError, drawings
from linkwright.linkages import Linkage, read_linkage
from linkwright.linkages.classics import CLASSICS
from linkwright.models.job import HistoryRow
from linkwright.models.problem import Problem
from linkwright.verification import verify
from tests.planted import FAMILIES, plant

SVG = "{http://www.w3.org/2000/svg}"


def designed(problem, linkage, crank_angles_deg):
    problem = Problem.parse(problem)
    return verify(problem, linkage, crank_angles_deg).design, problem.model_dump(mode="json")


def planted(family="four-bar", seed=1, units=None, **options):
    case = plant(seed, family, **options)
    return designed(case.problem | {"units": units}, case.linkage, case.crank_angles_deg)


def trammel(degrees=(10, 40, 70), scale=1.0, misses=0, line=False):
    """A crank and a coupler of 1, with the slider on the x-axis. The tracer is at (0, 2 sin t)."""
    pin = cmath.rect(scale, math.radians(degrees[0]))
    joints = {"crank_pivot": 0j, "crank_pin": pin, "slider_pin": complex(2 * pin.real), "tracer": 2j * pin.imag}
    targets = 2j * scale * np.sin(np.radians(degrees)) + misses
    points = np.column_stack([targets.real, targets.imag]).tolist()
    problem = {"task": "line", "start": points[0], "end": points[-1]} if line else {"points": points}
    problem |= {"mechanism": "crank-slider", "units": "mm", "constraints": {"defaults": "none"}}
    return designed(problem, Linkage.of_family("crank-slider", joints), degrees)


def rocking(degrees=(-20, 0, 25)):
    """A crank of 2 and a coupler of 1, which lock at 30 degrees from the guide. The tracer is on the crank pin."""
    pins = 2 * np.exp(1j * np.radians(degrees))
    slider = complex(pins[0].real + math.sqrt(1 - pins[0].imag ** 2))
    joints = {"crank_pivot": 0j, "crank_pin": complex(pins[0]), "slider_pin": slider, "tracer": complex(pins[0])}
    problem = {"points": [[pin.real, pin.imag] for pin in pins], "constraints": {"defaults": "none"}}
    return designed(problem | {"mechanism": "crank-slider"}, Linkage.of_family("crank-slider", joints), degrees)


def part(svg, name):
    return ElementTree.fromstring(svg).find(f".//*[@data-part='{name}']")


def numbers(text):
    return [float(word) for word in re.findall(r"-?[\d.]+", text)]


def centre(circle):
    return complex(float(circle.get("cx")), float(circle.get("cy")))


def tracer_at(svg, time=None):
    """Plays the picture's transforms up to a share of the loop. With no time, it ignores the animation."""
    root = ElementTree.fromstring(svg)
    parents = {child: parent for parent in root.iter() for child in parent}
    element = root.find(".//*[@data-part='tracer']")
    place = centre(element)
    while (element := parents[element]) is not root:
        values, animation = numbers(element.get("transform")), element.find(f"{SVG}animateTransform")
        if animation is not None and time is not None:
            values = [np.interp(time, numbers(animation.get("keyTimes")), numbers(animation.get("values")))]
        if element.get("transform").startswith("rotate"):
            place *= cmath.rect(1, math.radians(values[0]))
        else:
            place += complex(*values)
    return place


def read_dxf(design, problem):
    return ezdxf.read(io.StringIO(drawings.mechanism_dxf(design, problem).decode()))


def on_layer(document, kind, layer):
    return list(document.modelspace().query(f"{kind}[layer=='{layer}']"))


def holes(document, layer):
    return [complex(*circle.dxf.center.vec2) for circle in on_layer(document, "CIRCLE", layer)]


def table(design, problem):
    rows = list(csv.DictReader(io.StringIO(drawings.motion_csv(design, problem))))
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def history(*bests):
    shared = {"mean": None, "feasible_share": 0, "migrants_in": 0}
    return [
        HistoryRow(island=island, generation=step, evaluations=100 * step, best=best, **shared)
        for island, series in enumerate(bests)
        for step, best in enumerate(series, 1)
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", FAMILIES)
def test_the_animated_tracer_passes_through_every_target(family, seed):
    design, problem = planted(family, seed)
    svg = drawings.mechanism_svg(design, problem)
    times = np.abs(np.array(design.crank_angles_deg) - design.crank_angles_deg[0]) / 360
    for time, ring in zip(times, part(svg, "targets"), strict=True):
        assert abs(tracer_at(svg, time) - centre(ring)) < 0.7


def test_without_animation_the_picture_stands_at_the_first_target():
    svg = drawings.mechanism_svg(*planted())
    assert abs(tracer_at(svg) - centre(part(svg, "targets")[0])) < 0.3


def test_a_crank_that_only_rocks_goes_to_the_last_target_and_back():
    svg = drawings.mechanism_svg(*rocking())
    first, _, last = map(centre, part(svg, "targets"))
    assert [tracer_at(svg, time) for time in (0, 0.5, 1)] == pytest.approx([first, last, first], abs=0.3)
    assert "rocks through 45°" in svg


@pytest.mark.parametrize("scale", [1e-60, 1e-3, 1, 1e7, 1e60])
def test_the_scale_bar_measures_the_picture_and_y_is_up(scale):
    svg = drawings.mechanism_svg(*trammel((0, 10, 30), scale))
    first, _, last = map(centre, part(svg, "targets"))
    bar, label = part(svg, "scale")
    left, *_, right, _ = numbers(bar.get("d"))
    length = float(label.text.removesuffix(" mm"))
    assert (last - first) * length / (right - left) / scale == pytest.approx(-1j, abs=0.005)


def test_targets_that_are_small_beside_the_mechanism_are_magnified():
    assert part(drawings.mechanism_svg(*trammel((40, 41, 42))), "detail") is not None
    assert part(drawings.mechanism_svg(*trammel()), "detail") is None


@pytest.mark.parametrize("task", ["path", "motion"])
def test_a_picture_of_2000_targets_is_small_and_cannot_clash_with_its_page(task):
    svg = drawings.mechanism_svg(*planted(count=2000, task=task))
    assert len(svg.encode()) < 50_000
    assert not re.search(r"<style|<script| id=| class=|href", svg)


@pytest.mark.parametrize(
    ("title", "shown"),
    [
        ('</text><b a="1">&amp; $x^2$ ]]>', '</text><b a="1">&amp; $x^2$ ]]>'),
        ("a\x00b\x1b\ud800\uffff\nc", "a\ufffdb\ufffd\ufffd\ufffd c"),
        ("Buśkiewicz 連桿 🔧", "Buśkiewicz 連桿 🔧"),
        (" ", "Crank-slider"),
    ],
)
def test_a_title_stays_text(title, shown):
    root = ElementTree.fromstring(drawings.mechanism_svg(*trammel(), title=title).encode())
    assert root.findtext(f"{SVG}title") == root.findtext(f"{SVG}text") == shown


def test_another_jobs_problem_is_refused():
    with pytest.raises(InputError, match="has 2 targets, but the design was made for 3"):
        drawings.mechanism_svg(trammel()[0], {"points": [[0, 0], [1, 1]]})


def test_the_picture_needs_no_heavy_library():
    script = (
        "import sys, linkwright, linkwright.drawings as drawings;"
        "drawings.mechanism_svg(linkwright.Design.model_validate_json(sys.argv[1]));"
        "print(*{'matplotlib', 'ezdxf', 'numba', 'linkwright.search'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, trammel()[0].model_dump_json()]).strip() == b""


@pytest.mark.parametrize(("units", "code"), [(None, 0), ("in", 1), ("mm", 4), ("cm", 4), ("m", 4)])
def test_the_dxf_states_its_unit(units, code):
    design, problem = trammel()
    assert read_dxf(design, problem | {"units": units}).header["$INSUNITS"] == code
    targets = read_dxf(design, problem | {"units": units}).modelspace().query("POINT[layer=='TARGETS']")
    scale = {"cm": 10, "m": 1000}.get(units, 1)
    assert np.allclose([target.dxf.location.vec2 for target in targets], scale * np.array(problem["points"]))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_dxf_has_the_designs_lengths_in_the_assembly_and_between_the_holes(family):
    design, problem = planted(family)
    document = read_dxf(design, problem)
    assert not document.audit().has_errors
    for name in design.lengths.keys() - {"offset"}:
        (line,) = on_layer(document, "LINE", name.upper())
        centres = holes(document, "PART_COUPLER" if name == "arm" else f"PART_{name.upper()}")
        between = abs(centres[-1 if name == "arm" else 1] - centres[0])
        assert [line.dxf.start.distance(line.dxf.end), between] == pytest.approx([design.lengths[name]] * 2, rel=1e-9)


def test_the_coupler_part_is_not_mirrored():
    design, problem = planted()
    pin, far, tracer = (complex(*design.joints[name]) for name in ("crank_pin", "rocker_pin", "tracer"))
    first, second, third = holes(read_dxf(design, problem), "PART_COUPLER")
    assert (third - first) / (second - first) == pytest.approx((tracer - pin) / (far - pin))


def test_a_slot_is_at_its_offset_and_as_long_as_the_blocks_travel():
    design, problem = planted("slotted-link")
    document, (ground, crank, offset, _) = read_dxf(design, problem), design.lengths.values()
    pin, *_ = on_layer(document, "CIRCLE", "PART_COUPLER")
    slot = bbox.extents(on_layer(document, "LWPOLYLINE", "PART_COUPLER")[1:])
    travel = math.sqrt((ground + crank) ** 2 - offset**2) - math.sqrt((ground - crank) ** 2 - offset**2)
    assert abs(slot.center.y - pin.dxf.center.y) == pytest.approx(offset)
    assert slot.size.x == pytest.approx(travel + 2 * pin.dxf.radius, rel=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_parts_hold_their_holes_and_do_not_overlap(family):
    document = read_dxf(*planted(family, 2))
    outlines = []
    for layer in (layer.dxf.name for layer in document.layers if layer.dxf.name.startswith("PART_")):
        outline = bbox.extents(on_layer(document, "LWPOLYLINE", layer)[:1])
        assert outline.contains(bbox.extents(on_layer(document, "CIRCLE", layer)))
        assert not any(outline.has_overlap(other) for other in outlines)
        outlines.append(outline)
    assert len(outlines) == (4 if family == "four-bar" else 3)


def test_a_tracer_on_a_pin_is_marked_and_not_drilled():
    document = read_dxf(*rocking())
    assert len(holes(document, "PART_COUPLER")) == 2
    assert len(on_layer(document, "POINT", "PART_COUPLER")) == 1


@pytest.mark.parametrize("degrees", [(10, 40, 70), (430, 400, 370)])
def test_the_table_gives_the_trammels_motion_in_the_cranks_direction(degrees):
    columns = table(*trammel(degrees))
    angles, sense = np.radians(columns["crank_angle_deg"]), np.sign(degrees[1] - degrees[0])
    assert columns["crank_angle_deg"] == pytest.approx(np.linspace(degrees[0], degrees[-1], 361))
    assert columns["slider_pin_x"] == pytest.approx(2 * np.cos(angles))
    assert columns["tracer_y"] == pytest.approx(2 * np.sin(angles))
    assert columns["tracer_vy"] == pytest.approx(2 * sense * np.cos(angles))
    assert columns["tracer_ay"] == pytest.approx(-2 * np.sin(angles))
    assert columns["transmission_angle_deg"] == pytest.approx(90 - columns["crank_angle_deg"] % 360)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_table_covers_a_turn_and_has_a_row_at_each_target(family):
    design, problem = planted(family)
    columns = table(design, problem)
    tracers = np.column_stack([columns["tracer_x"], columns["tracer_y"]])
    assert np.ptp(columns["crank_angle_deg"]) == pytest.approx(360)
    assert tracers[columns["target"] > 0] == pytest.approx(np.array(problem["points"]))


def test_the_error_plot_states_the_largest_miss_and_the_rms():
    svg = drawings.error_plot(*trammel(misses=np.array([0.01, 0.05, 0.07])))
    assert "largest 0.07 mm" in svg
    assert "RMS 0.05 mm" in svg


def test_the_error_plot_of_a_line_shows_its_deviation():
    assert "largest 0.25 mm" in drawings.error_plot(*trammel((10, 70), misses=0.25, line=True))


def test_an_exact_motion_of_2000_targets_is_called_exact_in_both_panels():
    assert drawings.error_plot(*planted(count=2000, task="motion")).count("Exact") == 2


def test_the_transmission_plot_marks_the_least_angle():
    assert "least 20°" in drawings.transmission_plot(*trammel())


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (history([None, None]), "No island has found"),
        (history([None, 9, 0.25], [None]), "Convergence to 0.25"),
        (history([50, 1, 0]), "zero: an exact fit"),
        (history([0, 0]), "Convergence to 0"),
        (history(*[[3, 2]] * 40), "each of 40 islands"),
    ],
)
def test_the_convergence_plot_copes_with_missing_and_zero_bests(rows, words):
    assert words in drawings.convergence_plot(rows)


def test_a_plot_is_the_same_from_any_thread_and_shares_no_id_with_another():
    with ThreadPoolExecutor(3) as pool:
        first, again, other = pool.map(drawings.convergence_plot, [history([3, 2]), history([3, 2]), history([4, 2])])
    ids = [{element.get("id") for element in ElementTree.fromstring(svg).iter()} - {None} for svg in (first, other)]
    assert first == again
    assert not ids[0] & ids[1]
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', first)) <= ids[0]


def test_every_file_is_written_even_without_the_problem(tmp_path):
    paths = drawings.write_drawings(tmp_path / "new", "v1.2", rocking()[0], title="Żuraw")
    names = ["v1.2.svg", "v1.2.dxf", "v1.2.csv", "v1.2-error.svg", "v1.2-transmission.svg", "v1.2-paths.svg"]
    assert paths == [tmp_path / "new" / name for name in names]
    assert all(path.read_text("utf-8") for path in paths)
    assert "Żuraw" in paths[0].read_text("utf-8")


@pytest.mark.parametrize("name", CLASSICS)
def test_every_link_of_a_classic_has_its_own_colour_layer_and_part(name):
    links = read_linkage(name).links
    drawn = ElementTree.fromstring(drawings.mechanism_svg(name)).findall(".//*[@data-part='link']")
    assert {link.get("data-name") for link in drawn} == links.keys() - {"ground"}
    assert len({link.find(f"{SVG}g/{SVG}path").get("stroke") for link in drawn}) == len(drawn)
    document = read_dxf(name, None)
    assert not document.audit().has_errors
    for link, joints in links.items():
        first, *others = (complex(*CLASSICS[name].document["joints"][joint]) for joint in joints)
        origin, *centres = holes(document, f"PART_{link.upper()}")
        assert [abs(centre - origin) for centre in centres] == pytest.approx([abs(other - first) for other in others])


def test_the_animated_foot_of_jansens_leg_stays_on_its_curve():
    svg = drawings.mechanism_svg("jansen")
    foot = np.array([complex(*pose.joints["tracer"]) for pose in linkwright.analyze("jansen", steps=50).poses])
    bar, label = part(svg, "scale")
    left, *_, right, _ = numbers(bar.get("d"))
    pixels = (foot - foot[0]).conj() * (right - left) / numbers(label.text)[0]
    assert [tracer_at(svg, step / 50) - tracer_at(svg) for step in range(50)] == pytest.approx(pixels, abs=1)


def test_a_linkage_that_rocks_starts_in_its_given_pose_and_reaches_both_limits():
    svg = drawings.mechanism_svg("peaucellier")
    start, up, down = (tracer_at(svg, time) for time in (0, 0.25, 0.75))
    assert (up + down) / 2 == pytest.approx(start, abs=1)
    assert abs(up - down) > 300


def test_the_names_of_links_and_joints_stay_text():
    text = json.dumps(CLASSICS["shaper"].document).replace('"ram"', json.dumps('=1+1,"<b>'))
    document = json.loads(text.replace('"rod"', '"labels"').replace('"lever"', '"<b>%%d/Ż"'))
    assert "<b>%%d/Ż" in "".join(ElementTree.fromstring(drawings.mechanism_svg(document)).itertext())
    assert "'=1+1,\"<b>_x" in next(csv.reader(io.StringIO(drawings.motion_csv(document))))
    dxf = read_dxf(document, None)
    assert (len(holes(dxf, "PART_LABELS_2")), len(on_layer(dxf, "LINE", "LABELS"))) == (2, 0)
    assert not dxf.audit().has_errors
