"""Designs that were solved with a `link_width` build at that width, and nothing of them meets an obstacle."""

import math
from itertools import count, islice

import numpy as np
import pytest
import shapely

import linkwright
from linkwright.linkages import read_linkage
from tests.collisions import collisions, intrusions
from tests.planted import FAMILIES, plant, plant_function, plant_loops

SHAPER = {
    "links": {
        "ground": ["crank_pivot", "lever_pivot"],
        "crank": ["crank_pivot", "crank_pin"],
        "lever": ["lever_pivot", "tip"],
        "rod": ["tip", "ram", "tracer"],
    },
    "slides": [
        {"joint": "crank_pin", "link": "lever", "angle_deg": 75},
        {"joint": "ram", "link": "ground", "angle_deg": 0},
    ],
    "joints": {"crank_pivot": [0, 0], "crank_pin": [30, 0], "lever_pivot": [0, -112], "tip": [52, 82], "ram": [130, 90]}
    | {"tracer": [100, 130]},
}
KINDS = [(mechanism, task) for mechanism in FAMILIES for task in ("path", "motion", "function")]
KINDS += [("six-bar", "path"), ("six-bar", "motion"), ("eight-bar", "path"), ("shaper", "path")]


def planted_linkage(mechanism, task, seed):
    """One that meets the default constraints, with a crank of 30 mm."""
    if mechanism == "shaper":
        return read_linkage(SHAPER)
    if task == "function":
        linkage = plant_function(seed, mechanism).linkage
    else:
        linkage = (plant if mechanism in FAMILIES else plant_loops)(seed, mechanism, count=4).linkage
    return linkage.transformed(30 / linkage.crank, -linkage.pivot * 30 / linkage.crank)


def crowded_problem(mechanism, task, seed):
    """A few targets of a known linkage, and obstacles that its centre lines only just miss, so that its bars do not."""
    linkage, rng = planted_linkage(mechanism, task, seed), np.random.default_rng(seed)
    width, turns = round(rng.uniform(4, 14), 1), seed % 3 == 0
    angles = linkage.start + np.linspace(0, rng.uniform(1.5, 3), 3 if task == "motion" else 4)
    problem = {"task": task, "mechanism": SHAPER if mechanism == "shaper" else mechanism, "units": "mm"}
    limits = {"link_width": width, "full_rotation": turns}
    if task == "function":
        field = "output_travels" if mechanism == "crank-slider" else "output_angles_deg"
        problem |= {field: linkage.outputs_at(angles).tolist(), "timing": {"crank_angles_deg": np.degrees(angles)}}
        pivots = {"crank_pivot": linkage.pivot, "output_pivot": linkage.output_pivot}
        limits |= {name: {"x": [at.real] * 2, "y": [at.imag] * 2} for name, at in pivots.items() if at is not None}
    else:
        tracers, axes = linkage.trace(angles)
        problem |= {"points": np.c_[tracers.real, tracers.imag]}
        problem |= {"orientations_deg": np.angle(axes, deg=True)} if task == "motion" else {}
        if seed % 2:
            corners = tracers[0] + width * np.array([0, 1, 1 + 0.3j, 0.3 + 0.3j, 0.3 + 1j, 1j]) / 2
            problem["bodies"] = [{"link": linkage.chain.carrier, "outline": np.c_[corners.real, corners.imag]}]
            if mechanism in ("six-bar", "eight-bar"):  # only a given chain has links to name
                problem["mechanism"] = {"links": linkage.chain.links}
    paths = linkage.poses(np.linspace(angles[0], angles[0] + math.tau if turns else angles[-1], 60)).paths()
    links = [np.array([paths[joint] for joint in linkage.chain.links[link]]).T for link in linkage.chain.hinges]
    links += [paths[joint][:1, None] for joint in linkage.chain.links["ground"]]
    hulls = [shapely.convex_hull(shapely.multipoints(np.dstack([at.real, at.imag]))) for at in links]
    swept = shapely.geometrycollections(np.concatenate(hulls))
    edge, keep_out = swept.envelope.buffer(1.5 * width).exterior, []
    for share in rng.uniform(0, 1, 4):
        near, far = np.array(shapely.shortest_line(swept, edge.interpolate(share, normalized=True)).coords)
        away = complex(*far - near) / math.dist(far, near)
        corners = complex(*near) + away * (width * rng.uniform(0.3, 1.2) + np.array([0, 40 - 25j, 40 + 25j]))
        outline = np.c_[corners.real, corners.imag].tolist()
        keep_out.append([outline, {"outline": outline, "clearance": width / 4}][len(keep_out) == 3])
    return problem | {"constraints": limits | {"keep_out": keep_out}}


def solved(mechanism, task):
    """A short search is enough, since a design need not fit its targets well to keep its constraints."""
    for seed in count(1):
        assert seed < 40, "too few of these problems have a design"
        problem = crowded_problem(mechanism, task, seed)
        try:
            job = linkwright.solve(problem, seed=seed, designs=6, evaluations=5000, islands=1, advice=False)
        except linkwright.NoFeasibleDesignError:
            continue
        yield from ((problem, design) for design in job.designs)


QUICK = [("four-bar", "motion"), ("crank-slider", "function"), ("slotted-link", "path")]


@pytest.mark.parametrize(
    ("mechanism", "task", "designs"),
    [*((*kind, 2) for kind in QUICK), *(pytest.param(*kind, 16, marks=pytest.mark.slow) for kind in KINDS)],
)
def test_a_design_builds_at_its_width_with_nothing_in_an_obstacle(compiled, mechanism, task, designs):
    for problem, design in islice(solved(mechanism, task), designs):
        limits, built = problem["constraints"], linkwright.build(design).model_dump()
        assert built["sizes"]["link_width"] == limits["link_width"]
        assert len(built.get("bodies", ())) == len(problem.get("bodies", ()))
        low, high = built["stroke_deg"] or (0, 360)
        assert high - low >= design.input_range[1] - design.input_range[0] - 1e-6
        assert (collisions(built), intrusions(built, limits["keep_out"])) == ([], set()), design.model_dump_json()
        assert not any("does not clear" in note for note in built["notes"]), design.model_dump_json()
