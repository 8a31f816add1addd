"""Checks and upgrades the schema."""

from contextlib import nullcontext
from importlib import resources
from typing import TYPE_CHECKING

from filelock import FileLock
from sqlalchemy import Connection, inspect

from linkwright.errors import ServiceError
from service.store.database import Database
from service.store.designs import add_missing_figures, add_missing_shapes
from service.store.names import add_missing_names

if TYPE_CHECKING:
    from alembic.config import Config

HEAD = "0010"  # stated here, so that an ordinary start need not import Alembic
MIGRATION_LOCK = 0x6C696E6B


def prepare(database: Database, *, may_create: bool) -> None:
    """The embedded database is upgraded unasked. One that others may share is at most created."""
    with database.explained(), database.reading() as connection:
        found = _revision(connection)
    if found == HEAD:
        return
    _refuse_newer(database, found)
    if not (database.is_embedded or (may_create and found is None)):
        state = f"has the older schema {found}" if found else "has no tables yet"
        raise ServiceError(f"the database at {database} {state}. Run `linkwright migrate`")
    migrate(database)


def migrate(database: Database, revision: str = "head") -> None:
    """In one transaction, and one process at a time."""
    from alembic import command

    with database.explained():
        database.engine.connect().close()
        with FileLock(f"{database.file}.lock") if database.file else nullcontext():
            with database.engine.begin() as connection:
                if database.file:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    connection.exec_driver_sql(
                        "PRAGMA foreign_keys = OFF"
                    )  # or rebuilding a table deletes its children
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                else:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")
                _refuse_newer(database, _revision(connection))
                command.upgrade(alembic_config(connection), revision)
                if _revision(connection) == HEAD:
                    add_missing_shapes(connection)
                    add_missing_figures(connection)
                    add_missing_names(connection)
            database.engine.dispose()


def alembic_config(connection: Connection) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resources.files("migrations")).replace("%", "%%"))
    return config


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def _refuse_newer(database: Database, found: str | None) -> None:
    if found and not (found.isdigit() and found <= HEAD):
        raise ServiceError(
            f"the database at {database} has the schema {found}, and this release knows only up to {HEAD}. "
            "Upgrade linkwright, or use another database"
        )
