"""The HTTP API, on a running service."""

import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import httpx
import pytest

import linkwright
from tests.servers import eventually, listening

QUICK = {"problem": {"points": [[0, 0], [1, 1], [2, 0]]}, "search": {"target": 1}}


@pytest.mark.parametrize(
    "search",
    [
        {},
        {"islands": 3, "evaluations": 60_000, "migration": {"topology": "full", "every": 2}},
        {"islands": 5, "population": 2, "target": 8.0, "migration": {"every": 1}},
        {"evaluations": 100_000, "migration": {"topology": "none"}},
        {
            "method": ["auto", "yao-pso", "buskiewicz-ea", {"name": "valencia-de", "polish": True}],
            "evaluations": 20_000,
        },
    ],
    ids=["default", "full", "target", "no migration", "mixed methods"],
)
def test_a_seed_gives_the_same_designs_in_process_on_one_worker_and_on_three(client, bare, eight, search):
    job, local = client.solve(eight, seed=7, **search), linkwright.solve(eight, seed=7, **search)
    assert job.state == "succeeded"
    assert bare(job) == local.designs
    assert job.request == local.request
    assert job.progress.evaluations == local.evaluations
    assert client.history(job.id) == sorted(local.history, key=lambda row: (row.generation, row.island))


def test_a_job_is_accepted_with_its_location_and_ends_with_stored_designs(http, eight):
    accepted = http.post("/v1/jobs", json={"name": "<b>'8' \"é\" 😀", "problem": eight})
    assert (accepted.status_code, accepted.json()["state"]) == (202, "queued")
    job = http.get(accepted.headers["Location"], params={"wait": 60}).json()
    assert (job["state"], job["failure"], job["request"]["name"]) == ("succeeded", None, "<b>'8' \"é\" 😀")
    assert job["progress"]["fraction"] == 1
    assert job["progress"]["best"] == job["designs"][0]["error"]["sum_squared"]
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["finished_at"].endswith("Z")
    assert abs(datetime.fromisoformat(job["finished_at"]) - datetime.now(UTC)) < timedelta(minutes=30)
    assert [http.get(f"/v1/designs/{design['id']}").json() for design in job["designs"]] == job["designs"]


def test_a_drawn_seed_is_recorded_so_that_the_request_repeats(client, bare, eight):
    first = client.solve(eight, evaluations=20_000)
    assert bare(client.wait(client.submit(first.request).id)) == bare(first)


def test_one_idempotency_key_makes_one_job_even_in_a_race(client):
    key = secrets.token_hex()
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: client.submit(QUICK, idempotency_key=key).id, range(6)))) == 1
    with pytest.raises(linkwright.InputError, match="request differs"):
        client.submit(QUICK | {"name": "another"}, idempotency_key=key)


def test_events_follow_a_job_to_its_end(client, eight):
    updates = list(client.events(client.submit({"problem": eight, "search": {"evaluations": 600_000}}).id))
    fractions = [job.progress.fraction for job in updates]
    assert len(updates) > 2
    assert fractions == sorted(fractions)
    assert [job.state == "succeeded" for job in updates] == [False] * (len(updates) - 1) + [True]
    assert updates[-1].designs


def test_a_cancelled_job_keeps_its_best_and_frees_the_workers(client, eight):
    job = client.submit({"problem": eight, "search": {"evaluations": 10**12}})
    assert client.wait(job.id, timeout_s=0.05).state in ("queued", "running")
    best = eventually(lambda: client.job(job.id).progress.best)
    cancelled = client.cancel(job.id)
    assert cancelled.state == "cancelled"
    assert cancelled.designs[0].metric <= best * (1 + 1e-9)
    assert client.wait(client.submit(QUICK).id).state == "succeeded"
    assert client.cancel(job.id) == cancelled


def test_an_impossible_job_fails_and_names_the_constraint(client, eight):
    job = client.solve(eight | {"constraints": {"min_transmission_angle_deg": 89}}, evaluations=10_000)
    assert (job.state, job.failure.code, job.designs) == ("failed", "no_feasible_design", [])
    assert "min_transmission_angle_deg" in job.failure.message


def test_jobs_are_listed_by_tag_and_state_a_page_at_a_time(client, http):
    tag = f"50% '{secrets.token_hex(3)}"
    ids = [client.wait(client.submit(QUICK | {"tags": [tag, tag]}).id).id for _ in range(3)]
    first = http.get("/v1/jobs", params={"tag": tag, "limit": 2}).json()
    second = http.get("/v1/jobs", params={"tag": tag, "limit": 2, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert second["next"] is None
    assert len(list(client.jobs(tag=tag, state="succeeded"))) == 3
    assert list(client.jobs(tag=tag, state="failed")) == []


def test_history_pages_join_up(client, http, eight):
    job, rows, params = client.solve(eight, evaluations=40_000), [], {"limit": 5}
    while params.get("cursor", True):
        page = http.get(f"/v1/jobs/{job.id}/history", params=params).json()
        rows, params["cursor"] = rows + page["items"], page["next"]
    assert len(rows) > 10
    assert rows == [row.model_dump() for row in client.history(job.id)]


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        (b"", "body", "is required"),
        (b"[1]", "body", "should be an object"),
        (b'{"problem": ', "body", "line 1"),
        (b"[" * 100_000, "body", "nested"),
        (b'{"problme": {}}', "problme", "did you mean 'problem'"),
        (b'{"problem": {"points": [[0, 0], [1, 1e999]]}}', "", ""),
        (b'{"problem": {"points": [[0, 0], [1, NaN]]}}', "", ""),
        (json.dumps(QUICK | {"name": "a\0"}), "name", "NUL"),
        (json.dumps(QUICK | {"\ud800": 1}), "", ""),
        (json.dumps(QUICK | {"search": {"seed": 2**63}}), "search.seed", "less than"),
        (json.dumps(QUICK | {"search": {"method": "best"}}), "search.method", "no method 'best'"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_body_gets_a_422_that_names_the_field(http, body, field, cause):
    answer = http.post("/v1/jobs", content=body)
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    assert answer.json()["errors"][0]["field"].startswith(field)
    assert cause in answer.json()["errors"][0]["message"]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/v1/jobs/none", 404),
        ("/v1/jobs/%00?wait=1", 404),
        ("/v1/jobs/none/events", 404),
        ("/v1/jobs/none/history", 404),
        ("/v1/designs/%00", 404),
        ("/v1/nothing", 404),
        ("/v1/jobs/none/cancel", 405),
        ("/v1/jobs/none?wait=61", 422),
        ("/v1/jobs/none?wait=nan", 422),
        ("/v1/jobs?cursor=x", 422),
        ("/v1/jobs?limit=0", 422),
        ("/v1/jobs?tag=%00", 422),
        ("/v1/jobs?stat=queued", 422),
    ],
)
def test_every_error_is_a_problem_document(http, path, status):
    answer = http.get(path)
    assert (answer.status_code, answer.headers["Content-Type"]) == (status, "application/problem+json")
    assert answer.json()["status"] == status
    assert ("errors" in answer.json()) == (status == 422)


def test_a_body_is_read_as_people_send_it_up_to_a_size(http):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert http.post("/v1/jobs", content=json.dumps(QUICK).encode("utf-16"), headers=form).status_code == 202
    assert http.post("/v1/jobs", content=b" " * (4 * 2**20 + 1)).status_code == 413


def test_the_examples_on_the_openapi_page_work(embedded_url):
    document = httpx.get(f"{embedded_url}/openapi.json", trust_env=False).json()
    examples = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["examples"]
    client = linkwright.Client(embedded_url)
    jobs = [client.submit(example["value"]) for example in examples.values()]
    assert {client.wait(job.id).state for job in jobs} == {"succeeded"}
    assert client.methods()[0].name == "auto"


def test_without_keys_a_foreign_web_page_is_turned_away(http, url):
    assert http.get("/v1/jobs", headers={"Host": "linkage.example"}).status_code == 403
    assert http.post("/v1/jobs", json=QUICK, headers={"Origin": "http://linkage.example"}).status_code == 403
    assert http.get("/v1/jobs", headers={"Origin": url}).status_code == 200


def test_with_keys_only_the_probes_are_open(tmp_path, redis_url):
    with listening("api", home=tmp_path, redis_url=redis_url, api_keys="first, second") as api:
        assert httpx.get(f"{api.url}/readyz", trust_env=False).status_code == 200
        assert list(linkwright.Client(api.url, "second").jobs()) == []
        for key in (None, "secon"):
            with pytest.raises(linkwright.ServiceError) as refusal:
                linkwright.Client(api.url, key).submit({})
            assert refusal.value.status == 401


def test_a_design_of_any_family_can_be_analysed_and_has_its_cognates(client, bare, eight):
    problem = eight | {"mechanism": "any"}
    job = client.solve(problem, seed=1, designs=3, evaluations=40_000)
    assert bare(job) == linkwright.solve(problem, seed=1, designs=3, evaluations=40_000).designs
    for design in job.designs:
        assert client.analyze(design, steps=8) == linkwright.analyze(design, steps=8)
        assert client.cognates(design.id) == linkwright.cognates(design)
    assert sorted(len(client.cognates(design.id)) for design in job.designs) == [0, 1, 2]


def test_coincident_joints_get_a_422(http):
    joints = {"crank_pivot": [0, 0], "crank_pin": [0, 0], "slider_pin": [3, 0], "tracer": [1, 1]}
    answer = http.post("/v1/analyses", json={"mechanism": "crank-slider", "joints": joints, "guide_angle_deg": 0})
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (422, "joints.crank_pin")
