"""What is sent again: an archive that is imported, and a submission that is repeated."""

import io
import json

import pytest

import linkwright
from linkwright.models.request import Request
from service.archive import importing
from service.archive.deletion import delete_job
from service.archive.exporting import export_archive
from service.quotas import Quotas
from service.settings import Settings
from service.store import schema, tables
from service.store.database import Database
from service.submission import submit_job
from tests.archives import planted_design, store

PROBLEM, DESIGN = planted_design(0)
ROW = {"island": 0, "generation": 1, "evaluations": 9, "best": 1, "mean": 1, "feasible_share": 1, "migrants_in": 0}
DAMAGES = {
    "UNIQUE constraint failed: history": lambda job: job.update(history=[ROW, ROW]),
    "generation: should be less than": lambda job: job.update(history=[ROW | {"generation": 2**63}]),
    "history.island must fit in 32 bits": lambda job: job.update(history=[ROW | {"island": 2**31}]),
    "feasible_share: should be a finite number": lambda job: job.update(history=[ROW | {"feasible_share": 1e999}]),
    "jobs.failure_message must have no NUL": lambda job: job.update(failure_message="a\0b"),
    "jobs.seed": lambda job: job["request"]["search"].update(seed=None),
    "islands: is missing": lambda job: job.update(state="queued", request={"problem": PROBLEM, "search": {"seed": 1}}),
    "cannot be stored": lambda job: job["designs"][0].update(metric=float("nan")),
}


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    database = Database(Settings(home=tmp_path_factory.mktemp("source")))
    schema.migrate(database)
    with database.writing() as connection:
        for number in range(3):
            store(connection, number, PROBLEM, [DESIGN])
    return "".join(export_archive(database)).splitlines()


def test_a_late_record_that_cannot_be_stored_is_named_before_anything_is_imported(bench, lines, monkeypatch):
    monkeypatch.setattr(importing, "RECORDS_AT_ONCE", 2)

    def import_with(damage):
        job = json.loads(lines[3])
        damage(job)
        text = "\n".join([*lines[:3], json.dumps(job), *lines[4:]])
        return importing.import_archive(bench.database, io.BytesIO(text.encode()))

    for cause, damage in DAMAGES.items():
        with pytest.raises(linkwright.InputError, match=f"at line 4: .*{cause}"):
            import_with(damage)
        assert bench.count(tables.jobs) == 0
    assert import_with(lambda job: job.update(history=[ROW])).jobs == 3


def test_a_repeated_key_finds_its_job_after_the_warm_starts_design_is_deleted(bench):
    with bench.database.writing() as connection:
        design_id = store(connection, 0, PROBLEM, [DESIGN])
    request = Request.parse({"problem": PROBLEM, "search": {"warm_start": {"designs": [design_id]}}})
    job = submit_job(bench.database, bench.broker, Quotas(), request, "a key")
    delete_job(bench.database, design_id.partition("-")[0])
    assert submit_job(bench.database, bench.broker, Quotas(), request, "a key").id == job.id
    with pytest.raises(linkwright.InputError, match="there is no design"):
        submit_job(bench.database, bench.broker, Quotas(), request, "another key")
