"""Problems whose targets sample a curve."""

import math

import numpy as np
import pytest
import shapely

import linkwright
from benchmarks.hard import curve_error, traced
from benchmarks.hard_paths import arc, curves, loop, sampled, stroke
from linkwright.drawings import mechanism_svg
from linkwright.linkages import linkage_of
from linkwright.models.problem import Problem
from linkwright.readers import read_target
from linkwright.tasks.curves import curve_of
from linkwright.verification import verify

L = stroke(100j, 0, 63)
OVAL = loop(40 * np.cos(np.linspace(0, math.tau, 2000)[:-1]) + 25j * np.sin(np.linspace(0, math.tau, 2000)[:-1]))
BEND = [[0, 0], [10, 0], [20, 0], [30, 0], [30, 10], [30, 20], [30, 30]]
QUICK = {"seed": 1, "designs": 1, "advice": False, "effort": 0.25}


def problem_on(shape, count, **fields):
    points = sampled(*shape, count)
    return {"points": np.c_[points.real, points.imag].tolist(), "closed": shape[1], "curve": True} | fields


def distances(pieces, curve):
    return shapely.distance(shapely.points(pieces.real, pieces.imag), shapely.linestrings(curve.real, curve.imag))


@pytest.mark.parametrize("count", [29, 48, 60, 201])
@pytest.mark.parametrize(
    ("shape", "within"),
    [(L, 1e-9), (curves()["tuning"]["house"], 1e-9), (OVAL, 0.05), (stroke(0, 100j, arc(73j, 27, 90, -90)), 0.15)],
    ids=["L", "house", "oval", "hook"],
)
def test_the_curve_is_found_again_with_the_corners_between_its_points(shape, within, count):
    for turn, order in ((1, 1), (1j**0.7, -1)):
        curve = turn * shape[0][::order]
        found = curve_of(Problem.parse(problem_on((curve, shape[1]), count)))
        assert distances(found.pieces, curve).max() < within


@pytest.mark.parametrize("name", ["ten-bar 1", "ten-bar 2"])
def test_a_rounded_tip_is_in_doubt_rather_than_taken_for_a_corner(name):
    shape = curves()["tuning"][name]
    problem = Problem.parse(problem_on(shape, 60))
    found = curve_of(problem)
    assert (distances(found.pieces, shape[0]).max(axis=1) < found.doubts + 2e-5 * problem.size).all()


@pytest.mark.parametrize("closed", [False, True])
def test_any_points_give_a_finite_curve_through_them(closed):
    rng = np.random.default_rng(0)
    for count in [*range(2, 12)] * 20:
        points = [[0, 0], *rng.integers(0, 3, (count - 2, 2)).tolist(), [1, 0]]
        problem = Problem.parse({"points": points, "closed": closed, "curve": True})
        pieces, doubts = curve_of(problem)
        assert np.isfinite(doubts).all()
        assert np.abs(pieces).max() < 9
        np.testing.assert_allclose(pieces[:, 0], problem.targets[: len(pieces)], atol=1e-12)
        np.testing.assert_allclose(pieces[:, -1], np.roll(problem.targets, -1)[: len(pieces)], atol=1e-12)


def test_a_gait_is_followed_between_its_targets_and_the_error_there_is_reported():
    shape = curves()["tuning"]["high gait"]
    problem = problem_on(shape, 60, mechanism="eight-bar")
    plain, fitted = (linkwright.solve(problem | {"curve": flag}, **QUICK).designs[0] for flag in (False, True))
    true_error = curve_error(traced(fitted, True), shape[0])
    assert true_error < 0.5 * curve_error(traced(plain, True), shape[0])
    assert true_error / 2 < fitted.error.curve_rms < 2 * true_error
    assert plain.error.curve_rms is None
    misses = linkage_of(fitted).trace(np.radians(fitted.crank_angles_deg))[0] - Problem.parse(problem).targets
    assert fitted.error.sum_squared == pytest.approx((np.abs(misses) ** 2).sum())


def test_a_fit_that_strays_is_not_called_exact():
    exact = linkwright.solve({"points": BEND}, **QUICK).designs[0]
    problem = {"points": BEND, "curve": True}
    judged = verify(Problem.parse(problem), linkage_of(exact), exact.crank_angles_deg).design
    assert exact.metric == 0 < judged.metric
    assert judged.error.max < 1e-7 < judged.error.curve_rms < judged.error.curve_max
    assert "exact fit" in mechanism_svg(exact, {"points": BEND})
    assert "exact fit" not in mechanism_svg(judged, problem)
    assert linkwright.solve(problem, **QUICK).designs[0].metric < judged.metric


@pytest.mark.parametrize(
    "fields", [{}, {"minimise": "max"}, {"weights": [1, 2, 3, 0, 5, 6, 7]}, {"orientations_deg": [0] * 7}], ids=str
)
def test_the_search_and_the_verification_count_the_same_strays(fields):
    problem = {"points": BEND, "curve": True, "task": "motion" if "orientations_deg" in fields else "path"} | fields
    result = linkwright.solve(problem, **QUICK)
    assert result.designs[0].metric == pytest.approx(min(row.best or math.inf for row in result.history), rel=1e-3)


def test_tolerances_hold_between_the_targets_too():
    problem = {"points": BEND, "tolerances": 1.0, "minimise": "size"}
    plain = linkwright.solve(problem, **QUICK).designs[0]
    on_the_curve = Problem.parse(problem | {"curve": True})
    assert "strays" in verify(on_the_curve, linkage_of(plain), plain.crank_angles_deg).faults["tolerances"]
    fitted = linkwright.solve(on_the_curve, **QUICK).designs[0]
    assert fitted.error.curve_max < plain.metric and fitted.metric > plain.metric


def test_a_papers_method_takes_a_curve_and_a_function_does_not():
    design = linkwright.solve({"points": BEND, "curve": True}, method="yao-de", seed=1, evaluations=5000).designs[0]
    assert design.metric >= design.error.sum_squared
    assert design.error.curve_max >= design.error.rms
    with pytest.raises(linkwright.InputError, match=r"problem\.curve: has no meaning for the task 'function'"):
        linkwright.solve({"task": "function", "output_angles_deg": [0, 10, 30], "curve": True})


def test_readers_say_when_their_points_sample_a_curve():
    def table(count):
        return "\n".join(f"{point.real},{point.imag}" for point in sampled(*L, count)).encode()

    drawing = b'<svg xmlns="http://www.w3.org/2000/svg"><path d="M 0 0 V 100 H 63" stroke="black" fill="none"/></svg>'
    assert read_target(drawing).problem()["curve"] is read_target(table(500), samples=48).problem()["curve"] is True
    assert "curve" not in read_target(table(20)).problem() | read_target(drawing, samples=5).problem()
    corner, points = read_target(drawing, samples=3).points[1], read_target(drawing, samples=48).points
    assert corner in points
