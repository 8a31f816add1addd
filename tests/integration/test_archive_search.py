"""The search of the archive by a whole problem."""

import cmath
import json
import math
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import linkwright
from linkwright.matching.curves import wanted_by
from linkwright.models.problem import Problem
from linkwright.models.request import WarmStart
from linkwright.verification import verify
from service.archive import deletion
from service.archive.index import ShapeIndex
from service.archive.search import search
from service.archive.warm_starts import resolve
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.archives import planted_design, store
from tests.planted import fixed_pivots, plant, plant_function

EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = ("egg", "harbour-crane", "hood-hinge", "tipper", "hatch", "suspension")
PROBLEMS = {name: json.loads((EXAMPLES / f"{name}.json").read_text("utf-8"))["problem"] for name in NAMES} | {
    "function": {"task": "function", "output_angles_deg": [0, 9, 22, 38, 47, 60]}
    | {"timing": {"crank_angles_deg": [0, 20, 40, 60, 80, 100]}},
    "stroke": {"task": "stroke", "swing_deg": 70, "time_ratio": 1.2},
    "ram": {"task": "stroke", "mechanism": "crank-slider", "travel": 80, "time_ratio": 1.1},
}


@pytest.fixture
def archive(tmp_path):
    """It starts with 40 other designs."""
    database, index = Database(Settings(home=tmp_path)), ShapeIndex()
    schema.migrate(database)

    class Archive:
        count = 0

        def add(self, problem, designs):
            self.count += 1
            with database.writing() as connection:
                return store(connection, self.count, problem, designs)

        def plant(self, planted):
            problem = Problem.parse(planted.problem)
            return self.add(planted.problem, [verify(problem, planted.linkage, planted.crank_angles_deg).design])

        def search(self, problem, limit=5):
            with database.reading() as connection:
                matches = search(connection, index, Problem.parse(problem), limit)
            for match in matches:
                checked = linkwright.check(problem, match)
                assert (checked.faults, checked.metric) == ([], pytest.approx(match.metric, rel=1e-6, abs=1e-12))
            return matches

    made = Archive()
    made.database, made.index = database, index
    for problem, design in map(planted_design, range(100, 140)):
        made.add(problem, [design])
    yield made
    database.engine.dispose()


def moved(points, mirrored=True):
    places = np.array([complex(*point) for point in points])
    places = (places.conj() if mirrored else places) * cmath.rect(2.5, 0.7) + (40 - 9j)
    return np.c_[places.real, places.imag].tolist()


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_solved_problem_finds_all_its_designs_as_good_as_they_were(archive, name):
    designs = linkwright.solve(PROBLEMS[name], seed=1, advice=False).designs
    job = archive.add(PROBLEMS[name], designs)[:16]
    matches = archive.search(PROBLEMS[name], limit=20)
    own = {match.source_id: match.metric for match in matches if match.source_id.startswith(job)}
    assert own == pytest.approx({f"{job}-{rank}": it.metric for rank, it in enumerate(designs, start=1)}, rel=1e-9)
    assert (matches[0].source_id, matches[0].refitted, matches[0].scale) == (f"{job}-1", False, 1)


@pytest.mark.parametrize("seed", range(3))
def test_a_motion_with_timing_and_fixed_pivots_is_found_moved_and_mirrored(archive, seed):
    planted = plant(seed, task="motion", timing="free")
    name, problem = archive.plant(planted), planted.problem
    places = zip(
        fixed_pivots(planted), moved([[it["x"][0], it["y"][0]] for it in fixed_pivots(planted).values()]), strict=True
    )
    other = problem | {
        "points": moved(problem["points"]),
        "orientations_deg": [-it for it in problem["orientations_deg"]],
    }
    other["constraints"] = {pivot: {"x": [x, x], "y": [y, y]} for pivot, (x, y) in places} | {"max_length": None}
    best = archive.search(other)[0]
    assert (best.source_id, best.mirrored, best.scale, best.metric) == (name, True, pytest.approx(2.5), 0)
    fewer = other | {name: other[name][::2] for name in ("points", "orientations_deg")} | {"timing": None}
    best = archive.search(fewer)[0]
    assert (best.source_id, best.error.max_orientation_deg) == (name, pytest.approx(0, abs=1e-6))


def test_a_design_is_refitted_to_a_pivot_that_is_near_but_not_to_one_that_is_far(archive):
    planted = plant(5)
    name, pivot, size = archive.plant(planted), planted.linkage.pivot, planted.linkage.size

    def own_matches(shift):
        box = {"x": [pivot.real + shift * size] * 2, "y": [pivot.imag] * 2}
        found = archive.search(planted.problem | {"constraints": {"crank_pivot": box}})
        return [match for match in found if match.source_id == name and abs(match.scale - 1) < 0.01]

    (near,) = own_matches(0.02)
    assert near.refitted
    assert near.error.relative_rms < 0.005
    assert own_matches(0.6) == []


@pytest.mark.parametrize("family", ["four-bar", "crank-slider", "slotted-link"])
def test_a_function_is_found_by_its_output_at_other_angles(archive, family):
    functions = [plant_function(seed, family) for seed in range(25)]
    names = [archive.plant(planted) for planted in functions]
    for planted, name in list(zip(functions, names, strict=True))[:3]:
        angles = np.linspace(planted.crank_angles_deg[1], planted.crank_angles_deg[-3], 14)
        outputs = 7 - planted.linkage.outputs_at(np.radians(angles)) * (3 if family == "crank-slider" else 1)
        field = "output_travels" if family == "crank-slider" else "output_angles_deg"
        problem = {"task": "function", "mechanism": family, field: outputs.tolist()}
        matches = archive.search(problem | {"timing": {"crank_angles_deg": (angles - angles[0]).tolist()}})
        assert {match.source_id: match.error.relative_rms for match in matches}[name] < 1e-6


def test_a_stroke_is_found_for_another_travel_and_refitted_to_another_ratio(archive):
    name = archive.add(PROBLEMS["ram"], linkwright.solve(PROBLEMS["ram"], seed=1, designs=1, advice=False).designs)
    longer, quicker = (
        archive.search(PROBLEMS["ram"] | change)[0] for change in ({"travel": 200}, {"time_ratio": 1.12})
    )
    assert (longer.source_id, longer.scale, longer.metric) == (name, pytest.approx(2.5), 0)
    assert (quicker.source_id, quicker.refitted, quicker.metric) == (name, True, 0)
    with archive.database.reading() as connection:
        named, starts = resolve(connection, archive.index, Problem.parse(PROBLEMS["ram"]), WarmStart(archive=3))
    assert (named.designs, len(starts)) == ([name], 1)


@pytest.mark.parametrize("seed", range(4))
def test_an_open_path_is_found_as_a_part_of_a_closed_one(archive, seed):
    name = archive.plant(planted := plant(seed, closed=True))
    part = planted.linkage.trace(seed + np.linspace(0, 0.45 * math.tau, 14))[0]
    problem = {"points": moved(np.c_[part.real, part.imag]), "constraints": {"max_length": None}}
    assert {match.source_id: match.error.relative_rms for match in archive.search(problem)}[name] < 1e-6
    deletion.delete_job(archive.database, name[:16])
    assert name not in [match.source_id for match in archive.search(problem)]


def odd_problems():
    rng = np.random.default_rng(0)
    for count, closed, scale in product((2, 3, 4, 9), (False, True), (1e-6, 1, 1e6)):
        values = (scale * np.r_[0, 1, rng.integers(0, 3, count - 2)]).tolist()
        angles = {"crank_angles_deg": np.linspace(0, rng.choice([0.01, 359, -200]), count).tolist()}
        yield {"points": [[value, 0] for value in values], "closed": closed}
        for timing in (None, angles):
            function = {"task": "function", "closed": closed, "timing": timing}
            yield function | {"output_angles_deg": [value % 997 for value in values]}
            yield function | {"output_travels": values, "mechanism": "crank-slider"}
    for ratio, swing in product((1, 100), (1e-3, 359)):
        yield {"task": "stroke", "time_ratio": ratio, "swing_deg": swing}


@pytest.mark.filterwarnings("error")
def test_targets_that_repeat_or_turn_back_have_an_outline():
    """A job could not be stored without one."""
    parsed = []
    for problem in odd_problems():
        with suppress(linkwright.InputError):
            parsed.append(Problem.parse(problem))
    assert len(parsed) > 80
    assert all(np.isfinite(wanted.outline.terms).all() for problem in parsed for wanted in wanted_by(problem))


def test_among_many_runs_on_the_same_targets_the_best_that_passes_is_found(archive, eight):
    runs = {}
    for angle in range(20, 50):
        problem = eight | {"constraints": {"min_transmission_angle_deg": angle}}
        runs[angle] = linkwright.solve(problem, seed=1, designs=1, evaluations=20_000, advice=False).designs[0]
        archive.add(problem, [runs[angle]])
    best = archive.search(eight | {"constraints": {"min_transmission_angle_deg": 44.5}})[0]
    assert best.metric <= min(it.metric for it in runs.values() if it.min_transmission_angle_deg >= 44.5) * (1 + 1e-9)
