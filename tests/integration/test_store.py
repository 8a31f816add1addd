"""The schema, on SQLite and on PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic import command as alembic
from alembic.script import ScriptDirectory

from linkwright import ServiceError
from service.settings import Settings
from service.store import schema
from service.store.database import Database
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
