"""The kernels' kinematics, derivatives and linear algebra, against NumPy and finite differences."""

import itertools
import math
import os
from dataclasses import replace

import numpy as np
import pytest
import shapely

from linkwright.linkages import linkage_of, statics
from linkwright.linkages.rigs import Rig
from linkwright.linkages.stacking import gaps, obstructions
from linkwright.models.design import QUANTITIES as FIGURES
from linkwright.models.linkage import PosedLinkage
from linkwright.models.problem import Problem
from linkwright.search.auto.island import AutoIsland
from linkwright.search.kernels.candidates import NEVER, unpack
from linkwright.search.kernels.compiler.jit import entry
from linkwright.search.kernels.compiler.records import array
from linkwright.search.kernels.goal import (
    BOUND,
    LARGEST_MISS,
    OBJECTIVE,
    OWN_ANGLE,
    QUANTITIES,
    SIZE,
    SQUARES,
    TRANSMISSION,
)
from linkwright.search.kernels.plane import direction
from linkwright.search.kernels.quantities import sensitivity
from linkwright.search.kernels.solver.auxiliaries import guess_offset, set_auxiliary_columns
from linkwright.search.kernels.solver.equations import Shape, add_terms, clear, copy_damped, factorise, solve
from linkwright.search.kernels.solver.evaluation import evaluate, measure, new_memory, width_of
from linkwright.search.kernels.terms.overlaps import Contact, deepest_contact
from linkwright.search.kernels.terms.peaks import NO_PEAK
from linkwright.search.kernels.workspace import ARCS, COARSE_SAMPLES, FINE_SAMPLES, Scope, Stop, Workspace
from linkwright.search.method import IslandSettings
from linkwright.search.space import Space
from linkwright.verification.trial import Trial
from tests.chains import KINDS, random_linkage

DAMPING, NUDGE = 0.5, 1e-6
CHAINS = [kinds for count in (1, 2, 3) for kinds in itertools.product(KINDS, repeat=count)]
OBSTACLE = [[-500, 40], [500, 20], [0, 500]]
DOOR = [[-3, -2], [5, -1], [4, 1], [1, 0], [0, 6]]
CASES = [
    {"whole_turn": True},
    {"task": "motion"},
    {"timing": "free"},
    {"timing": "x-axis"},
    {"task": "line"},
    {"task": "line", "objective": LARGEST_MISS},
    {"timing": "partial"},
    {"task": "function", "timing": "free"},
    {"task": "function", "timing": "x-axis", "objective": LARGEST_MISS},
    {"task": "stroke", "whole_turn": True},
    {"weights": [1, 2, 3, 0, 5, 6, 7]},
    {"task": "motion", "weights": [1, 2, 3, 0, 5, 6, 7], "objective": LARGEST_MISS},
    {"tolerances": 0.1, "objective": SIZE},
    {"objective": TRANSMISSION},
    {"constraints": {"max_sensitivity": 1.5}},
    {"task": "line", "constraints": {"max_sensitivity": 1.5}},
    {"constraints": {"keep_out": [OBSTACLE]}},
    {"whole_turn": True, "constraints": {"keep_out": [OBSTACLE]}},
    {"bodies": [{"link": "crank", "outline": DOOR}], "constraints": {"keep_out": [OBSTACLE], "link_width": 2}},
    {"tolerances": [0, 1, None, 0, 1, 1, 1], "task": "motion"},
    {"constraints": {"round_to": 1e-3, "max_material": 1}},
    {"task": "function", "timing": "free", "constraints": {"max_sensitivity": 0.1}},
    {"fixes_slides": True},
    {"curve": True, "whole_turn": True, "weights": [1, 2, 3, 0, 5, 6, 7]},
    {"curve": True, "timing": "partial", "tolerances": 0.001, "objective": LARGEST_MISS},
    {"tolerances": 0.1, "minimise": "material", "objective": QUANTITIES.index("material")},
]


@entry
def probe(goals, chains, memory, candidates, scope, is_first):
    """Every term, and the damped Gauss-Newton step that fits the residuals. Later probes take only the values."""
    goal, scratch, solver = goals[0], memory.scratches[0], memory.solver
    work = Workspace(
        goal, chains[0], scratch, memory.poses, memory.terms, width_of(chains[0], scope.objective != SQUARES), is_first
    )
    if is_first:
        set_auxiliary_columns(work, candidates[0])
        if goal.ratio < 1:  # then every length is too long for it, and too short
            candidates[0].dimensions[goal.shortest] = 100.0
        guess_offset(work, candidates[0])
    counts = evaluate(work, candidates[0], scope)
    shape = Shape(goal.target_count if goal.has_own_angles else 0, work.width)
    clear(solver.fit_equations, shape)
    add_terms(solver.fit_equations, shape, memory.terms, counts.first_residual, counts.first_constraint)
    copy_damped(solver.equations, solver.fit_equations, shape, DAMPING)
    factorise(solver.equations, shape)
    for index in range(counts.first_residual, counts.first_constraint):
        memory.terms[index].force = memory.terms[index].value
    solve(solver.equations, shape, memory.terms, counts, scratch.step)
    if goal.figure != SQUARES:
        candidates[0].figure = measure(work, candidates[0], goal.figure, counts)
    return counts


@entry
def contact_of(goals, corners, radius):
    return deepest_contact(goals[0], 0, corners, len(corners), radius, Contact(-math.inf, 0j, 0j))


@entry
def unit_vector(angle):
    return direction(angle)


def greatest_excess(problem, linkage, angles_deg):
    """By how much a linkage passes the constraint that it passes most, as the search sees it."""
    space = Space(problem)
    memory, scope = new_memory(space.goals[0], space.chains), Scope(SQUARES, True, FINE_SAMPLES, False, math.inf)
    counts = probe(space.goals, space.chains, memory, unpack(space.encode(linkage, angles_deg)), scope, True)
    terms = array(memory.terms)[counts.first_constraint : counts.terms]
    return (terms["value"] - terms["slack"]).max()


class Probed:
    """A random linkage on a problem that it nearly solves, with bounds on everything, which it breaks."""

    def __init__(self, kinds, task="path", timing=None, whole_turn=False, objective=SQUARES, clearance=1e3, **fields):
        fixes_slides, machine = fields.pop("fixes_slides", False), fields.pop("machine", None)
        document, self.linkage, self.angles, cycle = _movable(kinds, whole_turn, task in ("function", "stroke"))
        self.tracer = self.linkage.poses(self.angles).path("tracer")
        rng = np.random.default_rng(0)
        self.targets = self.tracer + 0.01 * np.ptp(self.tracer.real) * np.exp(1j * rng.uniform(0, 7, len(self.angles)))
        box = {"x": [-90, 90], "y": [-90, 90]}
        problem = {"task": task, "mechanism": {name: document[name] for name in ("links", "slides")}, **fields}
        if not fixes_slides:
            problem["mechanism"]["slides"] = [slide | {"angle_deg": None} for slide in document["slides"]]
        limits = {"crank_pivot": box, "envelope": box, "full_rotation": whole_turn} | fields.get("constraints", {})
        if task in ("function", "stroke"):
            problem["mechanism"]["output"] = document["output"]
            problem |= self._outputs(task, rng)
            limits |= {} if self.linkage.chain.output_slide else {"max_relative_length": 2}
        else:
            problem |= self._points(task, rng) | {"closed": whole_turn}
            limits["coupler_turn_deg"] = [-400, 400]
        if timing:
            problem["timing"] = {"crank_angles_deg": np.degrees(self.angles).tolist(), "reference": timing}
            for index in (0, 3) if timing == "partial" else ():
                problem["timing"]["crank_angles_deg"][index], problem["timing"]["reference"] = None, "free"
        if machine:
            problem, objective = problem | self._machine(machine, document, rng), QUANTITIES.index("input_force")
            limits |= {"max_pin_force": 10, "max_input_force": 10, "min_transmission_angle_deg": 89}
        self.problem = Problem.parse(problem | {"constraints": limits})
        self.space = space = Space(self.problem)
        goal = space.goals[0]
        goal.envelope.low, goal.envelope.high, goal.clearance = 1e3 + 1e3j, -1e3 - 1e3j, clearance
        goal.obstacle_margin, array(goal.targets)["allowance"], array(goal.outlines)["touched"] = 1e3, 1e-9, 0
        array(goal.targets)["leeway"] = -1
        lengths = array(space.chains[0].lengths)
        lengths["low"], lengths["high"], goal.ratio = 1e3, -1e3, 1e-4
        holds_fit, cosine = (True, math.inf) if objective == TRANSMISSION else (False, -1.0)
        array(goal.rows)["high"][array(goal.rows)["quantity"] == TRANSMISSION] = -1
        if machine:  # the other bounds have their own cases
            rows, own = array(goal.rows), [*map(QUANTITIES.index, ("input_force", "pin_force", "input_rate", "struts"))]
            kept = rows[: goal.row_count][
                (rows["role"] != BOUND)[: goal.row_count] | np.isin(rows["quantity"][: goal.row_count], own)
            ]
            rows[: len(kept)], goal.row_count = kept, len(kept)
        self.memory = new_memory(goal, space.chains)
        self.scope = Scope(objective, True, COARSE_SAMPLES if machine else FINE_SAMPLES, holds_fit, cosine)
        rows = array(goal.rows)[: goal.row_count]
        self.quantities = {objective, *rows["quantity"][rows["role"] != OBJECTIVE]} - {SQUARES}
        layout = space.layouts[0]
        poses, width = self.linkage.poses(cycle), 0.1 * ("link_width" in limits)
        crossed = obstructions(self.linkage, poses, 0.2, width)  # there, a distance has no derivative
        for link, pin in gaps(layout.chain, poses):
            passes = pin not in crossed[link]
            self.memory.scratches[0].passing_pins[layout.links.index(link)] |= passes << layout.joints.index(pin)
        angles = np.degrees(self.angles[[0, -1]] if task in ("line", "stroke") else self.angles)
        self.candidates = unpack(space.encode(self.linkage, angles))
        self.candidates[0].dimensions[space.chains[0].column_count] = -1 if objective == TRANSMISSION else 0
        self.memory.scratches[0].rounded = space.chains[0].figure_count * ("round_to" in limits)
        self.counts = probe(space.goals, space.chains, self.memory, self.candidates, self.scope, True)
        self.terms = array(self.memory.terms)[: self.counts.terms].copy()
        self.columns = space.chains[0].column_count + (objective != SQUARES)
        self.own = np.flatnonzero(array(goal.targets)["column"][: goal.target_count] == OWN_ANGLE)

    def _machine(self, drive, document, rng):
        """Every kind of load on every link, and an input that moves one way."""
        links, joints, strut = list(document["links"])[1:], document["joints"], {"closed": 0, "stroke": 60}
        at = [(np.array(joints["tracer"]) + rng.normal(size=2)).tolist() for _ in links]
        loads = [{"link": links[-1], "at": at[0], "force": [9, -4], "torque": 7, "targets": [2, 5]}]
        fields = {"units": "m", "link_density": 0.05, "load": {"force": [3, 5]}, "loads": loads, "tolerances": 1}
        fields["masses"] = [
            {"link": link, "kg": 0.4, "at": own, "inertia": 0.3} for link, own in zip(links, at, strict=True)
        ]
        fields["struts"] = {"spring": strut | {"between": ["ground", links[-1]], "force": [5, 9], "progression": 2}}
        places = {"spring_base": 9 + 14j, "spring_end": complex(*at[-1])}
        if drive == "cylinder":
            pin = self.linkage.poses(self.angles[3:4]).path("crank_pin")[0]
            places["ram_base"] = pin - 4j * pin
            lengths = np.abs(self.linkage.poses(self.angles).path("crank_pin") - places["ram_base"])
            fields["struts"]["ram"] = strut | {"between": ["ground", "crank_pin"]}
            fields |= {"input": "ram", "timing": {"input_values": [None, *(1.01 * lengths[1:])]}}
        else:
            fields |= {"input": document["links"]["crank"][-1]} if drive == "hand" else {"speed_rpm": 20}
        rig = Rig(
            Problem.parse({"points": [[0, 0], [1, 1]]} | fields | {"timing": None, "loads": None}), self.linkage.chain
        )
        self.linkage = rig.fitted_to(replace(self.linkage, joints={**self.linkage.joints, **places}), {"spring": 6})
        return fields | {"minimise": "input_force"}

    def _points(self, task, rng):
        points, axes = [[z.real, z.imag] for z in self.targets.tolist()], self.linkage.trace(self.angles)[1]
        fields = {"start": points[0], "end": points[-1]} if task == "line" else {"points": points}
        orientations = (np.angle(axes, deg=True) + rng.normal(40, 3, len(axes))).tolist()
        return fields | ({"orientations_deg": orientations} if task == "motion" else {})

    def _outputs(self, task, rng):
        outputs, slides = self.linkage.outputs_at(self.angles), self.linkage.chain.output_slide
        if task == "stroke":
            return {"travel" if slides else "swing_deg": min(np.ptp(outputs), 300), "time_ratio": 1.3}
        outputs += 0.01 * np.ptp(outputs) * rng.normal(size=len(outputs))
        return {"output_travels" if slides else "output_angles_deg": outputs.tolist()}

    def jacobian(self):
        terms, by_angles = self.terms, np.zeros((len(self.terms), len(self.angles) + 1))
        rows = np.flatnonzero(terms["has_angle"])
        by_angles[rows, terms["target"][rows]] = terms["by_angle"][rows]
        by_angles[rows, terms["target"][rows] + 1] = terms["by_next_angle"][rows]
        return np.hstack([terms["row"][:, : self.columns] * terms["has_row"][:, None], by_angles[:, self.own]])

    def differences(self, step=NUDGE):
        """And which terms jump. Where a distance is constant, its peak comes and goes with rounding."""
        places = [("dimensions", column) for column in range(self.columns)] + [("angles", own) for own in self.own]
        after, before = (np.array([self._nudged(*at, nudge) for at in places]).T for nudge in (step, -step))
        jumps = np.abs(after + before - 2 * self.terms["value"][:, None]).max(axis=1) > 1e-4
        return (after - before) / (2 * step), jumps

    def _nudged(self, field, index, nudge):
        candidates = array(self.candidates).copy()
        candidates[field][0, index] += nudge
        probe(self.space.goals, self.space.chains, self.memory, candidates, self.scope, False)
        return array(self.memory.terms)["value"][: self.counts.terms].copy()


def _movable(kinds, whole_turn, has_output):
    """The first random linkage that can make the stroke well away from locking."""
    for seed in range(10_000):
        document = random_linkage(seed, kinds)
        if has_output and not (output := _last_output(document)):
            continue
        document |= {"output": output} if has_output else {}
        linkage = linkage_of(PosedLinkage(**document))
        angles = linkage.start + np.linspace(0, 5.5 if whole_turn else 1.2, 7)
        cycle = np.linspace(*((0, math.tau) if whole_turn else angles[[0, -1]]), 360)
        if linkage.greatest_cosine(cycle[0], cycle[-1]) < 0.95:
            return document, linkage, angles, cycle
    raise AssertionError("no such linkage moves")


def _last_output(document):
    """What the last dyad has that slides in the ground or turns about a pivot there."""
    ground, number = set(document["links"]["ground"]), list(document["links"])[-1].split()[-1]
    slides = [(slide["joint"], slide["link"]) for slide in document["slides"]]
    held = {
        link: {*joints, *(joint for joint, own in slides if own == link)} for link, joints in document["links"].items()
    }
    outputs = [joint for joint, link in slides if link == "ground"] + [link for link in held if held[link] & ground]
    return next((output for output in outputs if output.endswith(number)), None)


def assert_derivatives_agree(probed, may_skip=False):
    """A term without a row counts as having derivatives of zero. With `may_skip`, only if it is in the way."""
    terms, (differences, jumps) = probed.terms, probed.differences()
    compared = (terms["curvature"] == 0) & (terms["has_row"] | (terms["value"] > 0) | (not may_skip))
    assert not jumps[: probed.counts.first_constraint].any() and jumps[compared].sum() <= ARCS
    compared &= ~jumps & (terms["value"] > NO_PEAK / 2)
    assert compared.sum() > probed.counts.first_constraint + 10
    found, wanted = probed.jacobian()[compared], differences[compared]
    np.testing.assert_allclose(found, wanted, rtol=1e-3, atol=1e-3)  # a peak is interpolated
    residuals = probed.counts.first_constraint
    np.testing.assert_allclose(found[:residuals], wanted[:residuals], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("kinds", CHAINS, ids="-".join)
def test_every_dyad_in_every_place_moves_as_in_numpy_and_has_the_right_derivatives(kinds):
    probed = Probed(kinds, constraints={"round_to": 1e-3})
    misses = probed.terms["value"][: probed.counts.first_constraint].copy().view(complex) * probed.space.scaling.size
    np.testing.assert_allclose(misses, probed.tracer - probed.targets, atol=1e-11)
    assert_derivatives_agree(probed)


@pytest.mark.parametrize("kinds", [("RRR",), ("RRP",), ("RPR",), ("RRP", "RRR"), ("RPR", "RRP")], ids="-".join)
@pytest.mark.parametrize("options", CASES, ids=lambda case: " ".join(map(str, itertools.chain(*case.items())))[:50])
def test_every_task_has_the_right_derivatives(kinds, options):
    assert_derivatives_agree(Probed(kinds, **options))


def test_the_cases_of_derivatives_have_every_quantity():
    covered = {
        QUANTITIES[number]
        for options in [*CASES, {"machine": "cylinder"}]
        for number in Probed(("RRR", "RRR"), **options).quantities
    }
    assert covered == set(QUANTITIES) >= set(FIGURES)


@pytest.mark.parametrize("kinds", CHAINS[3:12], ids="-".join)
def test_a_clearance_that_follows_the_shortest_link_has_the_right_derivatives(kinds):
    assert_derivatives_agree(Probed(kinds, clearance=0), may_skip=True)


@pytest.mark.parametrize("kinds", CHAINS[3:12], ids="-".join)
def test_the_ends_of_a_slot_in_any_link_have_the_right_derivatives(kinds):
    assert_derivatives_agree(Probed(kinds, constraints={"keep_out": [OBSTACLE]}))


@pytest.mark.parametrize("whole_turn", [False, True])
@pytest.mark.parametrize("kinds", CHAINS[:12], ids="-".join)
def test_a_body_on_any_link_and_bars_of_some_width_have_the_right_derivatives(kinds, whole_turn):
    links = [link for link in _movable(kinds, whole_turn, False)[0]["links"] if link != "ground"]
    bodies, limits = [{"link": link, "outline": DOOR} for link in links], {"keep_out": [OBSTACLE], "link_width": 0.5}
    assert_derivatives_agree(Probed(kinds, whole_turn=whole_turn, bodies=bodies, constraints=limits), may_skip=True)


@pytest.mark.parametrize("drive", ["cylinder", "hand", "motor"])
@pytest.mark.parametrize("kinds", CHAINS, ids="-".join)
def test_the_forces_are_those_of_numpy_and_have_the_right_derivatives(kinds, drive):
    probed = Probed(kinds, machine=drive, whole_turn=drive == "motor" and len(kinds) < 3)
    terms, differences = probed.terms, probed.differences(10 * NUDGE)[0]
    compared = (terms["curvature"] == 0) & (terms["has_row"] | (terms["value"] > 0)) & (terms["value"] > NO_PEAK / 2)
    found, wanted = probed.jacobian()[compared], differences[compared]
    errors = np.abs(found - wanted).max(axis=1) / (1 + np.abs(wanted).max(axis=1))  # both are differences here
    assert len(errors) > 100 and errors.max() < 5e-3
    for name in ("input_force", "pin_force"):
        space = Space(probed.problem, name)
        probe(
            space.goals, space.chains, new_memory(space.goals[0], space.chains), probed.candidates, probed.scope, False
        )
        found = probed.candidates[0].figure
        expected = Trial(probed.problem, probed.linkage, np.degrees(probed.angles)).quantity(name)
        assert found * probed.space.scaling.unit_of(name) == pytest.approx(expected, rel=1e-3)


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="unchecked, it would overwrite memory")
def test_with_bounds_checks_a_table_of_terms_that_is_too_short_is_noticed():
    probed = Probed(("RRR",))
    memory = probed.memory._replace(terms=probed.memory.terms[: probed.counts.terms - 1])
    with pytest.raises(IndexError):
        probe(probed.space.goals, probed.space.chains, memory, probed.candidates, probed.scope, True)


@pytest.mark.parametrize(
    ("count", "enough", "expected", "absent"),
    [
        (4, NEVER, Stop.EXACT_FIT, Stop.GOOD_ENOUGH),
        (20, NEVER, Stop.WILL_NOT_RANK, Stop.EXACT_FIT),
        (20, 1.0, Stop.GOOD_ENOUGH, Stop.EXACT_FIT),
    ],
)
def test_descents_say_why_they_stopped(eight, count, enough, expected, absent):
    space = Space(Problem.parse({"points": eight["points"][:count]}))
    island = AutoIsland(IslandSettings(space, 0, 1, None, 64, 1, enough, 0), None)
    island.run_generation(math.inf, True)
    stops = island.pools[0].memory.scratches[0].stops
    assert stops[expected] > 0 == stops[absent] == stops[Stop.NOT_YET]


@pytest.mark.parametrize("kinds", CHAINS, ids="-".join)
def test_the_sensitivity_and_the_figures_are_those_of_numpy(kinds):
    probed = Probed(kinds, constraints={"max_sensitivity": 1.5, "round_to": 1e-3})
    found = 1.5 * (probed.terms["value"][-ARCS:].max() / sensitivity.WEIGHT + sensitivity.AIM)
    assert found == pytest.approx(statics.sensitivity(probed.linkage, probed.angles), rel=1e-9)
    values = probed.terms["value"] * probed.space.scaling.size
    for holes in probed.linkage.dimensions().values():
        assert all(np.abs(values - figure).min() < 1e-9 for hole in holes.values() for figure in hole if figure)


@pytest.mark.parametrize("kinds", CHAINS[:12], ids="-".join)
def test_the_sensitivity_of_an_output_is_that_of_numpy(kinds):
    probed = Probed(kinds, task="function", timing="free", constraints={"max_sensitivity": 1.5})
    found = 1.5 * (probed.terms["value"][-ARCS:].max() / sensitivity.WEIGHT + sensitivity.AIM)
    assert found == pytest.approx(statics.sensitivity(probed.linkage, probed.angles, of_the_output=True), rel=1e-9)


@pytest.mark.parametrize("count", [1, 2, 3, 6])
def test_the_depth_of_a_convex_body_in_a_concave_obstacle_is_minus_its_distance(count):
    polygon, rng = [[0, 0], [2, 0.4], [0.8, 0.9], [0.5, 2]], np.random.default_rng(0)
    space = Space(Problem.parse({"points": [[-30, -30], [40, -30]], "constraints": {"keep_out": [polygon]}}))
    for _ in range(300):
        hull = shapely.orient_polygons(
            shapely.multipoints(rng.uniform(-1, 1, (count, 2)) + rng.uniform(-1, 3, 2)).convex_hull
        )
        corners = dict.fromkeys(space.scaling.point(complex(*each)) for each in shapely.get_coordinates(hull))
        depth = contact_of(space.goals, np.array(list(corners)), 1.0).depth * space.scaling.size
        assert (depth > 0) == hull.intersects(shapely.Polygon(polygon))
        assert max(-depth, 0) == pytest.approx(hull.distance(shapely.Polygon(polygon)), abs=1e-9)


@pytest.mark.parametrize("dyads", [1, 2, 3])
@pytest.mark.parametrize("task", ["path", "motion"])
def test_the_step_by_elimination_is_the_step_by_a_dense_solve(dyads, task):
    probed = Probed(("RRR",) * dyads, task)
    jacobian, values = (each[: probed.counts.first_constraint] for each in (probed.jacobian(), probed.terms["value"]))
    dense = np.linalg.solve(jacobian.T @ jacobian + DAMPING * np.eye(jacobian.shape[1]), -jacobian.T @ values)
    shared, own = probed.memory.scratches[0].step[: probed.columns], array(probed.memory.solver.equations)["unknown"]
    np.testing.assert_allclose([*shared, *own[probed.own]], dense, rtol=1e-8, atol=1e-12)


def test_the_series_for_a_direction_is_as_good_as_the_library():
    angles = np.linspace(-13, 13, 2001)
    assert np.abs([unit_vector(angle) for angle in angles] - np.exp(1j * angles)).max() < 3e-15


def test_a_kernel_that_counts_from_the_end_of_a_table_does_not_compile():
    with pytest.raises(TypeError, match="from a table's end"):
        entry(lambda table: table[-1])(np.zeros(3))
