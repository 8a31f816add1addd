"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Table, create_engine, event, exc, make_url

from linkwright.errors import InputError, ServiceError
from service.settings import Settings

BUSY_S = 30
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)


class Database:
    def __init__(self, settings: Settings) -> None:
        self.url = _url(settings)
        self.is_embedded = settings.database_url is None
        self.file = Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None
        try:
            if self.file:
                # Left to itself, the driver begins a transaction only at the first write, and updates get lost.
                self.engine = create_engine(self.url, connect_args={"isolation_level": None, "timeout": BUSY_S})
                event.listen(self.engine, "connect", _prepare_sqlite)
            else:
                self.engine = create_engine(self.url, pool_pre_ping=True, connect_args={"connect_timeout": 5})
        except (ImportError, exc.ArgumentError) as error:
            raise InputError(f"LINKWRIGHT_DATABASE_URL: its driver cannot be used: {error}") from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction. On SQLite it holds the one write lock from its start."""
        with self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turns the driver's errors into one that says which database is at fault."""
        try:
            yield
        except exc.DBAPIError as error:
            cause = str(error.orig).strip().partition("\n")[0]
            raise ServiceError(f"cannot use the database at {self}: {cause}") from error

    def __str__(self) -> str:
        return str(self.file or self.url.set(query={}).render_as_string(hide_password=True))


def insert_many(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """For rows of plain numbers and text. PostgreSQL takes them far faster by COPY than one at a time."""
    driver = connection.connection.driver_connection
    if rows and driver and connection.dialect.driver == "psycopg":
        with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} ({', '.join(rows[0])}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(list(row.values()))
    elif rows:
        connection.execute(table.insert(), rows)


def clock(connection: Connection) -> float:
    """Seconds on the database's clock, so that leases do not depend on the workers' clocks."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def _url(settings: Settings) -> URL:
    if settings.database_url is None:
        try:
            settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"LINKWRIGHT_HOME: cannot make the folder {settings.home}: {error.strerror}") from None
        return URL.create("sqlite", database=str(settings.home / "linkwright.db"))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        raise InputError("LINKWRIGHT_DATABASE_URL: expected a URL such as postgresql://user@host/name") from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() not in ("sqlite", "postgresql"):
        raise InputError(f"LINKWRIGHT_DATABASE_URL: use PostgreSQL or SQLite, not {url.get_backend_name()}")
    if url.get_backend_name() == "sqlite" and url.database in (None, "", ":memory:"):
        raise InputError("LINKWRIGHT_DATABASE_URL: several processes share the database, so SQLite needs a file")
    return url


def _prepare_sqlite(connection: Any, record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = NORMAL")
