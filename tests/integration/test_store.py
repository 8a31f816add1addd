"""The schema, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic import command as alembic
from alembic.script import ScriptDirectory
from sqlalchemy import MetaData, select

from linkwright import ServiceError
from linkwright.models.archive import DesignFilter, JobFilter
from linkwright.models.problem import Problem
from service.archive.filters import job_conditions_of
from service.archive.index import ShapeIndex
from service.archive.queries import list_designs
from service.archive.search import search
from service.jobs.queries import list_history, list_jobs
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from service.store.tables import designs
from tests.archives import START, planted_design
from tests.servers import command


def test_the_migrations_build_the_declared_schema(database_url):
    database = Database(Settings(database_url=database_url))
    schema.migrate(database)
    with database.writing() as connection:
        config = schema.alembic_config(connection)
        alembic.check(config)
        assert ScriptDirectory.from_config(config).get_current_head() == schema.HEAD


def test_two_migrations_at_once_both_succeed(database_url):
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: command("migrate", database_url=database_url), range(2)))
    assert [result.returncode for result in results] == [0, 0], results


def test_a_shared_database_without_tables_is_refused_with_the_command_that_fixes_it(database_url, redis_url):
    result = command("worker", database_url=database_url, redis_url=redis_url)
    assert result.returncode == 3
    assert "Run `linkwright migrate`" in result.stderr


def test_a_database_from_a_newer_release_is_left_alone(database_url):
    database = Database(Settings(database_url=database_url))
    schema.migrate(database)
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    for step in (schema.migrate, lambda database: schema.prepare(database, may_create=True)):
        with pytest.raises(ServiceError, match="Upgrade linkwright"):
            step(database)


@pytest.mark.parametrize("revision", [f"{number:04}" for number in range(1, int(schema.HEAD))])
def test_an_upgrade_keeps_everything_and_makes_old_designs_searchable(database_url, revision):
    database, (problem, design) = Database(Settings(database_url=database_url)), planted_design(0)
    schema.migrate(database, revision)
    old, design = MetaData(), design.model_copy(update={"id": "abc-1", "job_id": "abc"})
    document = design.model_dump(mode="json", exclude={"material"})
    with database.writing() as connection:
        old.reflect(connection)
        job = {"id": "abc", "state": "succeeded", "request": {"problem": problem}, "release": "0.1.0", "task": "path"}
        job |= {"method": "auto", "seed": 1, "fraction": 1, "evaluations": 9, "seconds": 1, "created_at": START}
        job |= {"name": "Old gripper"}
        figures = dict.fromkeys(("metric", "relative_rms", "max_error", "min_transmission_angle_deg"), 0)
        stored = {"id": "abc-1", "rank": 1, "mechanism": "four-bar", "full_rotation": True, "created_at": START}
        progress = {"island": 0, "generation": 1, "evaluations": 9, "feasible_share": 1, "migrants_in": 0}
        connection.execute(old.tables["jobs"].insert(), job)
        for name, row in (
            ("designs", stored | figures | {"document": document}),
            ("history", progress),
            ("job_tags", {"tag": "old"}),
        ):
            connection.execute(old.tables[name].insert(), row | {"job": 1})
    schema.migrate(database)
    with database.reading() as connection:
        (found,) = list_jobs(
            connection, job_conditions_of(connection, JobFilter(tag="old", name="dgr")), 10, None
        ).items
        assert (found.designs, found.created_at, found.request) == ([design], START, {"problem": problem})
        assert len(list_history(connection, "abc", 10, None).items) == 1
        assert search(connection, ShapeIndex(), Problem.parse(problem), 1)[0].source_id == "abc-1"
        assert list_designs(connection, DesignFilter(name="GRIP", mechanism="four-bar"), 10, None).items == [design]
        assert list_designs(connection, DesignFilter(max_material=design.material), 10, None).items == [design]
        assert connection.scalar(select(designs.c.document)) == document
