import math

import numpy as np
import pytest

from linkwright.errors import InputError
from linkwright.models.problem import Problem
from linkwright.models.request import Request

POINTS = [[0, 0], [3, 0], [3, 4]]


def limited(**constraints):
    return {"points": POINTS, "constraints": constraints}


def timed(*angles, **more):
    return {"points": POINTS, "timing": {"crank_angles_deg": list(angles), **more}}


@pytest.mark.parametrize(
    ("problem", "field", "cause"),
    [
        ({}, "points", "is required"),
        ({"pionts": POINTS}, "pionts", "did you mean 'points'"),
        ({"points": [[0, 0]]}, "points", "at least 2"),
        ({"points": [[0, 0], [1]]}, "points[1]", "two numbers"),
        ({"points": [[0, 0], [1, "2"]]}, "points[1][1]", "valid number"),
        ({"points": [[0, 0], [1, True]]}, "points[1][1]", "valid number"),
        ({"points": [[0, 0], [1, math.nan]]}, "points[1][1]", "finite"),
        ({"points": [[0, 0], [1, 1e300]]}, "points[1][1]", "largest usable"),
        ({"points": [[1, 1], [1, 1]]}, "points", "all the points are the same"),
        ({"points": POINTS, "units": "ft"}, "units", "'mm'"),
        ({"points": POINTS, "start": [0, 0]}, "start", "set task to 'line'"),
        (timed(0, 10), "timing.crank_angles_deg", "2 angles for 3 points"),
        (timed(340, 350, 10), "timing.crank_angles_deg[2]", "would reverse"),
        (timed(0, 200, 400), "timing.crank_angles_deg", "more than one turn"),
        (limited(lengths={"crank": [5, 2]}), "constraints.lengths.crank", "the low bound 5 is above the high bound 2"),
        (limited(envelope={"x": [0, 3], "y": [0, 3]}), "constraints.envelope", "(3, 4) is outside"),
        (limited(max_lenght=3), "constraints.max_lenght", "did you mean 'max_length'"),
        (limited(min_transmission_angle_deg=95), "constraints.min_transmission_angle_deg", "less than 90"),
        (timed(0, 10, 20, reference="ground") | limited(direction="cw"), "constraints.direction", "rise"),
    ],
)
def test_a_bad_problem_is_refused_by_field_and_cause(problem, field, cause):
    with pytest.raises(InputError) as refusal:
        Request.parse({"problem": problem})
    assert refusal.value.errors[0]["field"] == f"problem.{field}"
    assert cause in refusal.value.errors[0]["message"]


@pytest.mark.parametrize("name", ["a\0b", "\ud800"])
def test_text_that_a_database_cannot_hold_is_refused(name):
    with pytest.raises(InputError, match="name"):
        Request.parse({"name": name, "problem": {"points": POINTS}})


def test_constraints_are_buildable_by_default_and_null_turns_one_off():
    limits = Problem.parse(limited(max_detour=None)).constraints
    assert (limits.full_rotation, limits.min_transmission_angle_deg, limits.max_length_ratio) == (True, 30, 10)
    assert limits.max_length == 25
    assert limits.max_detour is None


def test_the_default_length_bound_reaches_a_distant_pivot_box():
    problem = Problem.parse(limited(crank_pivot={"x": [3, 9], "y": [40, 50]}))
    assert problem.constraints.max_length == pytest.approx(5 * math.hypot(3, 40))


def test_a_filled_problem_reads_back_the_same():
    filled = Problem.parse(limited(max_detour=None)).model_dump(mode="json")
    assert Problem.parse(filled).model_dump(mode="json") == filled


def test_points_may_be_a_numpy_array():
    assert Problem.parse({"points": np.array(POINTS)}).size == 5
