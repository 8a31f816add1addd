"""The kernels' derivatives and linear algebra, against finite differences and NumPy."""

import numpy as np
import pytest

from linkwright.models.problem import Problem
from linkwright.search.auto.island import PolishingPool
from linkwright.search.goals import build_goal
from linkwright.search.kernels import layout as at
from linkwright.search.kernels.equations import copy_damped, factorise, gather, solve
from linkwright.search.kernels.evaluation import evaluate
from linkwright.search.kernels.jit import entry
from linkwright.search.kernels.plane import direction
from tests.planted import FAMILIES, plant
from tests.screening import drawn, packed_instructions, screen, screen_in_numpy


@entry
def probe(goal, bench, row, scope):
    """Every term, and the damped Gauss-Newton step that treats them all as residuals."""
    count = evaluate(goal, row, scope, bench.quantities, bench.terms)[1]
    for index in range(count):
        bench.tallies[index].pull = bench.terms[index].value
    gather(bench.fit_equations, bench.terms, count, len(goal.targets))
    copy_damped(bench.equations, bench.fit_equations, 0.5, len(goal.targets))
    factorise(bench.equations, len(goal.targets))
    solve(bench.equations, bench.terms, bench.tallies, count, len(goal.targets), bench.step)
    return count


@entry
def unit_vector(angle):
    return direction(angle)


def limited(problem):
    """With every kind of limit, and a detour small enough for its terms to have slopes."""
    parsed = Problem.parse(problem)
    centre, reach = parsed.targets[0], 30 * parsed.size
    box = {"x": [centre.real - reach, centre.real + reach], "y": [centre.imag - reach, centre.imag + reach]}
    limits = {"crank_pivot": box, "output_pivot": box, "coupler_turn_deg": [-400, 400], "max_detour": 0.4}
    return problem | {"constraints": problem.get("constraints", {}) | limits}


def settled_row(problem, family):
    goal = build_goal(Problem.parse(limited(problem)), family)
    polishing = PolishingPool(goal, 2, at.NEVER)
    polishing.breed(8, np.array([1], np.uint64), last=True)
    bench, row = polishing.bench, polishing.rows[0].copy()
    row[: -at.NOTES] += np.random.default_rng(0).normal(0, 1e-3, len(row) - at.NOTES)  # off the kinks of the optimum
    goal.specs["has_envelope"], goal.specs["envelope"] = True, [9, -9, 9, -9]  # every wall is near
    goal.targets["allowance"] = 1e-6
    return goal, bench, row


def terms_of(goal, bench, row, scope):
    terms = bench.terms[: probe(goal, bench, row.copy(), scope)]
    jacobian = np.zeros((len(terms), len(row) - at.NOTES))
    jacobian[:, : at.SHARED] = terms["slopes"]
    jacobian[np.arange(len(terms)), terms["at"]] = terms["here"]
    jacobian[np.arange(len(terms)), terms["at"] + 1] = terms["next"]
    return terms["value"].copy(), jacobian


KINDS = {
    "open": {"closed": False},
    "closed": {"closed": True},
    "rocking": {"closed": False, "constraints": {"full_rotation": False}},
    "motion": {"task": "motion"},
    "timed freely": {"timing": "free"},
    "timed from the ground": {"timing": "ground"},
    "timed from the x-axis": {"timing": "x-axis", "closed": False, "constraints": {"full_rotation": False}},
}
LINE = {"task": "line", "start": [1, 2], "end": [4, 6], "constraints": {"crank_sweep_deg": [150, 360]}}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", [*KINDS, "line", "minimax line"])
def test_derivatives_agree_with_finite_differences(family, kind):
    problem = plant(3, family, count=7, **KINDS[kind]).problem if kind in KINDS else LINE
    goal, bench, row = settled_row(problem, family)
    scope = at.SWEPT | at.FINE | (at.MINIMAX if kind == "minimax line" else 0)
    jacobian = terms_of(goal, bench, row, scope)[1]
    for column, nudge in enumerate(1e-7 * np.eye(len(row))[: -at.NOTES]):
        ahead, behind = (terms_of(goal, bench, row + sign * nudge, scope)[0] for sign in (1, -1))
        assert jacobian[:, column] == pytest.approx((ahead - behind) / 2e-7, rel=1e-4, abs=1e-5), column


def test_the_step_by_elimination_is_the_step_by_a_dense_solve():
    goal, bench, row = settled_row(plant(5, count=12, closed=True).problem, "four-bar")
    values, jacobian = terms_of(goal, bench, row, at.SWEPT)
    dense = np.linalg.solve(jacobian.T @ jacobian + 0.5 * np.eye(jacobian.shape[1]), -jacobian.T @ values)
    assert bench.step[: -at.NOTES] == pytest.approx(dense, rel=1e-8, abs=1e-10)


def test_the_series_for_a_direction_is_as_good_as_the_library():
    angles = np.linspace(-13, 13, 2001)
    assert np.abs([unit_vector(angle) for angle in angles] - np.exp(1j * angles)).max() < 3e-15


@pytest.mark.parametrize("family", FAMILIES)
def test_the_screening_kernel_is_vectorised_and_agrees_with_numpy(eight, family):
    goal, batches = drawn(eight, family, 1)
    shares = goal.marks["chord"].copy()
    screen(goal, batches, shares)
    for name, sums in screen_in_numpy(goal, batches[0], shares).items():
        assert batches[0][f"{name}_x"] + 1j * batches[0][f"{name}_y"] == pytest.approx(sums, abs=1e-9)
    assert any("sqrt" in name for name in packed_instructions())
