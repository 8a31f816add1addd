"""What was written against a release keeps working, and what it stored opens whole."""

import io
import json
import math
import re
import secrets
import sys
from contextlib import ExitStack
from itertools import combinations
from types import SimpleNamespace
from xml.etree import ElementTree

import ezdxf
import httpx
import psycopg
import pytest

import linkwright
from linkwright import drawings
from tests.releases import interface
from tests.releases.fixtures import (
    ANSWERS,
    ARCHIVE,
    DATABASES,
    INTERFACE,
    answer,
    callables,
    read,
    releases,
    succeed,
)
from tests.servers import command, environment, eventually, listening, running, worker

# The tests of stored work and of the cache depend on these. Every other variable must refuse a bad value by name.
VARIABLES_IN_USE = {
    f"LINKWRIGHT_{name}" for name in ("HOME", "DATABASE_URL", "REDIS_URL", "URL", "API_KEY", "API_KEYS", "CACHE")
}
UNCHANGED_BY_FINISHING = ("id", "name", "request", "created_at", "campaign_id", "seed", "total", "cells")

each_release = pytest.mark.parametrize("release", releases(), ids=lambda folder: folder.name)


def losses(old, new, place="", tolerance=0.0):
    """Yields the places where `new` lacks or changes something in `old`. It may have more fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in old.items():
            if name in new:
                yield from losses(value, new[name], f"{place}.{name}", tolerance)
            else:
                yield f"{place}.{name} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{place}[{index}]", tolerance)
    elif old != new and not (type(old) is type(new) is float and math.isclose(old, new, rel_tol=tolerance)):
        yield f"{place} was {old!r:.80}, and is {new!r:.80}"


def promised(release, part):
    return json.loads(read(release / INTERFACE))[part]


def ended_jobs(answers):
    return [job for path, job in answers["ended"].items() if re.fullmatch(r"/v1/jobs/\w+", path)]


def one_design_of_each_kind(answers):
    """Returns a design and its problem for each family, task and set of optional fields."""
    pairs = [(design, job["request"]["problem"]) for job in ended_jobs(answers) for design in job["designs"]]
    return {(design["mechanism"], problem["task"], *design): (design, problem) for design, problem in pairs}.values()


@pytest.fixture(scope="module")
def installed():
    return callables()


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(
            (release, source), marks=() if (release, source) == (releases()[-1], "sqlite") else pytest.mark.slow
        )
        for release in releases()
        for source in ("sqlite", "postgresql", "archive")
    ],
    ids=lambda param: f"{param[0].name}-{param[1]}",
)
def upgraded(request, tmp_path_factory, redis_url):
    """Today's service on what a release stored, with the `answers` that the release gave about it."""
    (release, source), key = request.param, secrets.token_hex(8)
    settings = {"home": tmp_path_factory.mktemp("home"), "redis_url": redis_url, "queue": secrets.token_hex(4)}
    if source == "sqlite":
        (settings["home"] / "linkwright.db").write_bytes(read(release / DATABASES[source]))
    elif source == "postgresql":
        settings["database_url"] = request.getfixturevalue("postgres")()
        with psycopg.connect(settings["database_url"]) as connection:
            connection.execute(read(release / DATABASES[source]))
    succeed("migrate", **settings)
    with ExitStack() as exits:
        exits.enter_context(worker(**settings))
        url = exits.enter_context(listening("api", api_keys=key, **settings)).url
        if source == "archive":
            succeed("designs", "import", release / ARCHIVE, url=url, api_key=key, home=tmp_path_factory.mktemp("other"))
        http = exits.enter_context(httpx.Client(base_url=url, trust_env=False, timeout=70))
        assert http.get("/v1/jobs").status_code == 401
        http.headers["Authorization"] = f"Bearer {key}"
        answers = json.loads(read(release / ANSWERS["sqlite" if source == "archive" else source]))
        yield SimpleNamespace(release=release, http=http, answers=answers)


def test_every_stored_document_opens_whole(upgraded):
    found = []
    for path, old in upgraded.answers["ended"].items():
        tolerance = 1e-9 if path.endswith("/summary") else 0  # A summary is computed anew, on this machine.
        found += losses(old, answer(upgraded.http, path), path, tolerance)
    assert found == []


def test_old_designs_of_each_family_are_drawn(upgraded):
    by_family = {design["mechanism"]: design for design, _ in one_design_of_each_kind(upgraded.answers)}
    for design in by_family.values():
        path = f"/v1/designs/{design['id']}"
        assert ElementTree.fromstring(upgraded.http.get(f"{path}.svg").raise_for_status().content).tag.endswith("svg")
        assert len(ezdxf.read(io.StringIO(upgraded.http.get(f"{path}.dxf").raise_for_status().text)).modelspace())
        assert "crank_angle_deg" in answer(upgraded.http, f"{path}.csv")[0]


def test_old_designs_are_found_by_shape_and_fit_as_well_as_before(upgraded):
    for search in upgraded.answers["searches"]:
        hits = answer(upgraded.http, "/v1/designs/search", search["query"])["items"]
        old = [hit for hit in hits if f"/v1/designs/{hit['source_id']}" in upgraded.answers["ended"]]
        assert old, search["query"]
        assert old[0]["error"]["relative_rms"] <= search["best"]["error"]["relative_rms"] + 0.005


def test_old_designs_show_their_material_and_are_found_by_their_figures(upgraded):
    for job in ended_jobs(upgraded.answers):
        for old in job["designs"][:1]:
            new = answer(upgraded.http, f"/v1/designs/{old['id']}")
            moving = (joints for link, joints in new["links"].items() if link != "ground")
            bars = (pair for joints in moving for pair in combinations(map(old["joints"].get, joints), 2))
            figures = {"size": max(old["lengths"].values()), "material": sum(math.dist(*bar) for bar in bars)}
            assert new["material"] == pytest.approx(figures["material"])
            figures |= {"sensitivity": old["sensitivity"]} if "sensitivity" in old else {}
            query = {f"min_{name}": 0.999 * value for name, value in figures.items()}
            query |= {f"max_{name}": 1.001 * value for name, value in figures.items()}
            assert new in upgraded.http.get("/v1/designs", params=query | {"job": job["id"]}).json()["items"]


def test_an_old_idempotency_key_still_returns_its_job_or_campaign(upgraded):
    for sent in upgraded.answers["keyed"]:
        assert answer(upgraded.http, sent["path"], sent["body"], sent["key"])["id"] == sent["id"]


def test_open_work_is_finished(upgraded):
    for path, old in upgraded.answers["open"].items():
        new = answer(upgraded.http, f"{path}?wait=60")
        assert new["state"] == "succeeded", new
        assert list(losses({name: old[name] for name in UNCHANGED_BY_FINISHING if name in old}, new, path)) == []
        jobs = [new]
        if path.startswith("/v1/campaigns"):
            jobs = answer(upgraded.http, f"/v1/jobs?campaign={old['id']}")["items"]
            assert len(jobs) == old["total"]
        assert all(job["state"] == "succeeded" and job["designs"] for job in jobs)


def test_released_routes_keep_their_parameters_and_fields(upgraded):
    current = interface.routes(answer(upgraded.http, "/openapi.json"))
    assert interface.breaches(promised(upgraded.release, "routes"), current) == []


@each_release
def test_the_library_reads_and_draws_jobs_that_were_saved_as_json(release):
    answers = json.loads(read(release / ANSWERS["sqlite"]))
    for job in ended_jobs(answers):
        assert list(losses(job, linkwright.Job.model_validate(job).model_dump(mode="json"))) == []
    for saved, problem in one_design_of_each_kind(answers):
        design = linkwright.Design.model_validate(saved)
        for draw in (drawings.mechanism_svg, drawings.mechanism_dxf, drawings.motion_csv):
            assert draw(design, problem)


@each_release
def test_released_python_names_keep_their_parameters_methods_and_fields(release, installed):
    assert interface.breaches(promised(release, "python"), installed["python"]) == []


@each_release
def test_released_commands_keep_their_arguments_and_flags(release, installed):
    assert interface.breaches(promised(release, "commands"), installed["commands"]) == []


@pytest.mark.slow
def test_released_variables_are_still_read(tmp_path, redis_url):
    """A refusal names only some of the bad values, so the rest are tried again. The empty database ends the search."""
    unread = {name for release in releases() for name in promised(release, "variables")} - VARIABLES_IN_USE
    while unread:
        bad = {name.removeprefix("LINKWRIGHT_"): "?" for name in unread}
        done = command("api", "--port", 0, database_url=f"sqlite:///{tmp_path}/empty.db", redis_url=redis_url, **bad)
        refused = unread.intersection(re.findall(r"\w+", done.stderr))
        assert refused, f"{sorted(unread)} are ignored: {done.stderr}"
        unread -= refused


def test_the_solver_is_kept_where_the_released_variable_says(tmp_path):
    words = [sys.executable, "-c", "import linkwright; linkwright.solve({'points': [[0, 0], [4, 3], [9, 4]]})"]
    with running(words, env=environment(cache=tmp_path / "cache")) as process:
        eventually(lambda: process.poll() is not None or (tmp_path / "cache").exists())
    assert (tmp_path / "cache").exists()


def test_there_is_a_release_to_hold_the_code_against():
    assert releases()


@pytest.mark.parametrize(
    ("current", "allowed"),
    [
        ({"f": {"positional": ["a", "b", "c"], "named": ["c", "b", "a"], "required": ["a"]}, "g": {}}, True),
        ({"f": {"positional": ["b", "a"], "named": ["a", "b"]}}, False),
        ({"f": {"positional": ["a"], "named": ["a", "b"]}}, False),
        ({"f": {"positional": ["a", "b"], "named": ["a"]}}, False),
        ({"f": {"positional": ["a", "b"], "named": ["a", "b"], "required": ["a", "b"]}}, False),
        ({}, False),
    ],
)
def test_an_interface_may_only_gain_what_is_optional(current, allowed):
    released = {"f": {"positional": ["a", "b"], "named": ["a", "b"], "required": ["a"]}}
    assert (interface.breaches(released, current) == []) == allowed


def test_a_document_may_gain_fields_but_not_lose_or_change_any():
    old = {"designs": [{"metric": 0.1, "id": None}]}
    assert not list(losses(old, {"designs": [{"metric": 0.1, "id": None, "links": []}]}))
    for designs in ([], [{"metric": 0.1}], [{"metric": math.nextafter(0.1, 1), "id": None}]):
        assert list(losses(old, {"designs": designs}))
