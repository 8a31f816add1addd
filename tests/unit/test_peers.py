"""The benchmark's peers solve the same problems as we do: their model agrees with linkwright's verification."""

import math

import numpy as np
import pytest

from benchmarks.peers import check, model
from benchmarks.peers.case import CASES, Case
from benchmarks.peers.model import ARM, ARM_ANGLE, CRANK, FRAME, GROUND, MODE, ROCKER, START, STEPS, TOLERANCE, X, Y
from linkwright.verification import verify

every_case = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


def random_design(case, rng):
    """Near the targets, and within the bounds."""
    design = np.empty(len(case.bounds))
    design[MODE], design[[X, Y]] = rng.choice([-1, 1]), rng.uniform(-1, 1, 2)
    design[[FRAME, ARM_ANGLE, START]] = rng.uniform(0, math.tau, 3)
    design[GROUND : ARM + 1], design[CRANK] = rng.uniform(0.5, 1.5, 5), rng.uniform(0.1, 0.5)
    design[STEPS:] = rng.uniform(0, 1.5 * math.tau / len(case.targets), len(case.targets) - 1)
    if case.level:
        design[FRAME] = rng.choice([0, math.pi])
    return np.clip(design, *case.bounds.T)


def feasible_design(case, rng):
    while model.violation(design := random_design(case, rng), case.bounds, case.box):
        pass
    return design


def misses(case, design):
    out, slopes = np.empty(2 * len(case.targets)), np.zeros((2 * len(case.targets), len(design)))
    return model.misses(design, case.targets, case.from_x_axis, out, slopes) * case.size**2, out, slopes


@every_case
def test_the_model_and_verification_accept_the_same_designs_with_the_same_error(case):
    rng, accepted = np.random.default_rng(1), []
    for column in [*range(X, len(case.bounds))] * 8:
        design = feasible_design(case, rng)
        design[column] += rng.normal() * rng.choice([0.3, 3, 30] if column in (X, Y, ARM) else [0.3, 1])
        if design[GROUND : ARM + 1].min() <= 0 or (column == FRAME and case.level):
            continue
        feasible = model.violation(design, case.bounds, case.box) == 0
        linkage, angles = check.rebuild(case, design)
        verdict = verify(case.problem, linkage, angles)
        assert feasible == (not verdict.faults), (column, verdict.faults)
        if feasible:
            assert misses(case, design)[0] == pytest.approx(verdict.design.metric)
        accepted.append(feasible)
    assert 0 < sum(accepted) < len(accepted)


@every_case
def test_the_jacobians_match_central_differences(case):
    design = feasible_design(case, np.random.default_rng(2))
    slopes = np.vstack([misses(case, design)[2], model.excess_slopes(design)])
    for column in case.unknown:
        nudge = 1e-6 * np.eye(len(design))[column]
        after, before = (
            np.r_[misses(case, moved)[1], model.excesses(moved, np.zeros((2, 2)))]
            for moved in (design + nudge, design - nudge)
        )
        assert slopes[:, column] == pytest.approx((after - before) / 2e-6, abs=1e-6)


def test_a_claim_is_false_if_the_rebuilt_error_is_above_the_goal():
    case = CASES["loop-12"]
    design = feasible_design(case, np.random.default_rng(3))
    error = misses(case, design)[0]
    assert not check.faults(Case(case.document, error), design)
    assert set(check.faults(Case(case.document, 0.999 * error), design)) == {"error"}


@pytest.mark.parametrize(("excess", "faults"), [(0.9 * TOLERANCE, set()), (2 * TOLERANCE, {"full_rotation"})])
def test_a_claim_may_break_grashofs_rule_only_within_the_tolerance(excess, faults):
    case = Case(CASES["loop-12"].document, math.inf)
    design = feasible_design(case, np.random.default_rng(4))
    design[GROUND : ROCKER + 1], design[START] = (2 + excess, 0.5, 1.25, 1.25), 0
    assert set(check.faults(case, design)) == faults


@pytest.mark.parametrize("change", [{"min_transmission_angle_deg": 30}, {"crank_shortest": False}])
def test_a_problem_with_other_constraints_is_refused(change):
    document = CASES["loop-12"].document
    with pytest.raises(ValueError, match="the peers' model"):
        Case(document | {"constraints": document["constraints"] | change}, 1)
