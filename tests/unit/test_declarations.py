"""What follows from a constraint's declaration, which values a request records as chosen, and the form of errors."""

import pytest

import linkwright
from linkwright.models.constraints import RULES, Constraints
from linkwright.models.design import QUANTITIES
from linkwright.models.problem import Problem
from linkwright.models.request import Request
from linkwright.search.engine import defaults
from linkwright.search.engine.changes import changes_to
from linkwright.tasks import quantities
from service.cli.job_flags import constrain
from tests.unit.test_jobs import ARCH, WIPER, limited

BOX = {"x": [-500, 500], "y": [-500, 500]}


def test_every_constraint_is_declared_and_every_quantity_has_its_function():
    assert set(RULES) == set(Constraints.model_fields) - {"defaults"}
    assert {rule.bounds for rule in RULES.values()} - {None} <= set(QUANTITIES)
    assert all(callable(getattr(quantities, name)) for name in QUANTITIES)


@pytest.mark.parametrize(("name", "value"), [("max_material", 900), ("round_to", 1), ("ground_pivots", BOX)])
def test_a_papers_method_refuses_by_name_whatever_it_does_not_list(name, value):
    with pytest.raises(linkwright.InputError, match=f"'yao-de' cannot take constraints.{name}") as refusal:
        linkwright.solve(limited(ARCH, **{name: value}), method="yao-de")
    assert refusal.value.errors[0]["code"] == "unsupported"
    assert refusal.value.errors[0]["fields"] == [f"constraints.{name}"]


def test_a_constraint_that_is_taken_off_the_papers_list_is_refused(monkeypatch):
    monkeypatch.setattr(defaults, "PAPERS_CONSTRAINTS", defaults.PAPERS_CONSTRAINTS - {"envelope"})
    with pytest.raises(linkwright.InputError, match=r"cannot take constraints\.envelope"):
        linkwright.solve(limited(ARCH, envelope=BOX), method="yao-de")


def test_each_constraint_in_force_is_loosened_as_it_declares():
    problem = Problem.parse(limited(ARCH, max_length=300, envelope=BOX, direction="cw", max_detour=None))
    changes = {change.name: change for change in changes_to(problem)}
    assert {name: change.fields.get("constraints", {}).get(name) for name, change in changes.items()} == {
        "mechanism": None,
        "full_rotation": False,
        "min_transmission_angle_deg": 20,
        "max_length_ratio": 20,
        "max_length": 600,
        "direction": "either",
        "envelope": None,
    }
    assert changes["min_transmission_angle_deg"].words == "a transmission angle down to 20°"
    assert "full_rotation" not in {change.name for change in changes_to(Problem.parse(WIPER))}


def test_flags_become_constraints():
    problem = limited(ARCH, max_length=3)
    flags = {"full_rotation": True, "crank_shortest": True, "stackable": False, "max_detour": "off", "round_to": "0.5"}
    constrain(problem, flags | {"envelope": ":,-1:", "crank_sweep_deg": "90:180", "direction": "cw", "joints": None})
    assert problem["constraints"] == {
        "max_length": 3,
        "full_rotation": False,
        "crank_shortest": True,
        "max_detour": None,
        "round_to": 0.5,
        "envelope": {"x": [None, None], "y": [-1, None]},
        "crank_sweep_deg": [90, 180],
        "direction": "cw",
    }


@pytest.mark.parametrize(
    ("name", "text"), [("round_to", "0,5"), ("round_to", "x"), ("round_to", ""), ("envelope", "1:2")]
)
def test_a_flag_that_cannot_be_read_is_named(name, text):
    with pytest.raises(linkwright.InputError, match=f"--{name.replace('_', '-')}: "):
        constrain({}, {name: text})


@pytest.mark.parametrize(
    "problem", [limited(ARCH, max_length=300, max_detour=None), WIPER, ARCH | {"mechanism": "six-bar"}]
)
def test_what_was_chosen_is_recorded_and_can_be_told_from_the_filled_request(problem):
    request = Request.parse({"problem": problem, "search": {"seed": 1, "effort": 4, "migration": {"elites": 3}}})
    given = {f"problem.{name}" for name in problem if name != "constraints"}
    given |= {f"problem.constraints.{name}" for name in problem.get("constraints", ())}
    given |= {"search.seed", "search.effort", "search.migration.elites"}
    filled = defaults.with_defaults(request)
    assert set(filled.chosen) == given
    assert set(defaults.differing_from_defaults(Request.parse(filled.model_dump(mode="json")))) == given


@pytest.mark.parametrize(
    ("problem", "field", "code", "fields"),
    [
        ({}, "points", "required", []),
        (ARCH | {"colsed": True}, "colsed", "unknown_name", []),
        (ARCH | {"closed": "yes"}, "closed", "wrong_type", []),
        (limited(ARCH, max_length=-1), "constraints.max_length", "out_of_range", []),
        (limited(WIPER, max_detour=1), "constraints.max_detour", "no_meaning", []),
        (limited(ARCH, joints={"rocker_pim": BOX}), "constraints.joints.rocker_pim", "unknown_name", []),
        (WIPER | {"travel": 3}, "travel", "invalid", ["swing_deg"]),
    ],
)
def test_an_error_has_a_code_and_the_fields_that_it_speaks_of(problem, field, code, fields):
    with pytest.raises(linkwright.InputError) as refusal:
        linkwright.solve(problem)
    (error,) = refusal.value.errors
    assert (error["field"], error["code"], error["fields"]) == (f"problem.{field}", code, fields)
    assert str(refusal.value) == f"problem.{field}: {error['message']}"
