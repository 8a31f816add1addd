"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlencode

from sqlalchemy import URL, Connection, Table, event, exc, false, make_url, select
from sqlalchemy.engine import ExceptionContext

from linkwright.errors import InputError, ServiceError
from service.settings import Settings
from service.store.postgresql import postgresql_engine
from service.store.sqlite import private_file, sqlite_engine
from service.store.tables import jobs

# The session is read-only, or the server has ended it for being idle. psycopg counts these as internal errors.
_UNUSABLE_SESSION = ("25006", "25P03", "25P04", "SQLITE_READONLY")
# A second @ after the password, unless it is in an option's value, shows that the first was a part of the password.
_STRAY_AT_SIGN = re.compile(r"[^:]*://[^:/]*:[^@]*@(?:[^?]*|[^/]*|[^=]*)@")
_HOSTS = re.compile(r"(postgres[\w+]*://(?:[^:/]*(?::[^@]*)?@)?+)([^/?]*[,%][^/?]*)([^?]*)\??(.*)")
_HOST_AND_PORT = re.compile(r"(?:\[(.*)\]|([^:]*))(?::(\d*))?")


class Database:
    def __init__(self, settings: Settings, retries: bool = False) -> None:
        """A connection is tested before each use, unless the caller `retries` what a stale one spoils."""
        self.url = _url(settings)
        self.is_embedded = settings.database_url is None
        self.file = Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None
        try:
            self.engine = (
                sqlite_engine(self.url) if self.file else postgresql_engine(self.url, test_connections=not retries)
            )
        except (ImportError, exc.ArgumentError) as error:
            raise InputError(f"LINKWRIGHT_DATABASE_URL: its driver cannot be used: {error}") from None
        event.listen(self.engine, "handle_error", _leave_unusable_session)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection
            connection.commit()  # a rollback would make psycopg forget its prepared statements

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction. On SQLite it holds the one write lock from its start."""
        with self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def check(self) -> None:
        """Raises what a write would raise now. SQLite is only read, since a write would wait for its one lock."""
        with self.reading() as connection:
            if self.file:
                connection.execute(select(jobs.c.number).limit(1))
            else:
                connection.execute(jobs.update().where(false()).values(state=jobs.c.state))

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turns the driver's errors into one that says which database is at fault."""
        try:
            yield
        except exc.DBAPIError as error:
            cause = str(error.orig).strip().partition("\n")[0]
            raise ServiceError(f"cannot use the database at {self}: {cause}") from error

    def __str__(self) -> str:
        places = "&".join(f"{name}={self.url.query[name]}" for name in ("host", "port") if name in self.url.query)
        return str(self.file or self.url.set(query={}).render_as_string(hide_password=True) + (places and f"?{places}"))


def insert_many(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """For rows of plain numbers and text. They go straight to the driver, and to PostgreSQL by COPY."""
    driver = connection.connection.driver_connection
    if rows and driver and connection.dialect.driver == "psycopg":
        import psycopg

        statement = f"COPY {table.name} ({', '.join(rows[0])}) FROM STDIN"
        try:
            with driver.cursor() as cursor, cursor.copy(statement) as copy:
                for row in rows:
                    copy.write_row(list(row.values()))
        except psycopg.Error as error:
            if driver.closed or error_code(error).startswith(_UNUSABLE_SESSION):
                connection.invalidate()
                raise exc.OperationalError(statement, None, error) from error
            raise exc.DBAPIError.instance(statement, None, error, psycopg.Error) from error
    elif rows:
        statement = f"INSERT INTO {table.name} ({', '.join(rows[0])}) VALUES ({', '.join('?' * len(rows[0]))})"
        connection.exec_driver_sql(statement, [tuple(row.values()) for row in rows])


def clock(connection: Connection) -> float:
    """Seconds on the database's clock, so that leases do not depend on the workers' clocks."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def error_code(driver_error: object) -> str:
    """SQLite's name for an error, or PostgreSQL's SQLSTATE. A lost connection has neither."""
    return getattr(driver_error, "sqlite_errorname", None) or getattr(driver_error, "sqlstate", None) or ""


def _leave_unusable_session(context: ExceptionContext) -> Exception | None:
    """Makes it an outage, and drops all pooled connections: after a failover, they lead to the wrong server."""
    code = error_code(context.original_exception)
    # When a session is ended behind PgBouncer, both report it, and psycopg raises an error of its own at the second.
    is_out_of_step = isinstance(context.sqlalchemy_exception, exc.InternalError) and not code
    if not (is_out_of_step or code.startswith(_UNUSABLE_SESSION)):
        return None
    context.is_disconnect = True
    return exc.OperationalError(context.statement, None, context.original_exception)


def _url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite", database=str(private_file(settings.home)))
    malformed = InputError(
        "LINKWRIGHT_DATABASE_URL: expected a URL such as postgresql://user:password@host/name. "
        "Percent-encode any @ or / in the password, as %40 or %2F"
    )
    if _STRAY_AT_SIGN.match(settings.database_url):
        raise malformed
    try:
        url = make_url(_with_hosts_as_options(settings.database_url))
    except (exc.ArgumentError, ValueError):
        raise malformed from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite":
        raise InputError(f"LINKWRIGHT_DATABASE_URL: use PostgreSQL or SQLite, not {url.get_backend_name()}")
    if url.database in (None, "", ":memory:"):
        raise InputError("LINKWRIGHT_DATABASE_URL: several processes share the database, so SQLite needs a file")
    return url


def _with_hosts_as_options(url: str) -> str:
    """libpq's URLs may list several hosts, or percent-encode a socket's folder. SQLAlchemy takes those as options."""
    if not (parts := _HOSTS.fullmatch(url)):
        return url
    start, hosts, name, options = parts.groups()
    places = [place for each in hosts.split(",") if (place := _HOST_AND_PORT.fullmatch(each))]
    if len(places) <= hosts.count(","):
        raise ValueError("a port is not a number")
    listed = {"host": ",".join(unquote(place[1] or place[2] or "") for place in places)}
    if any(place[3] for place in places):
        listed["port"] = ",".join(place[3] or "" for place in places)
    return f"{start}{name or '/'}?{urlencode(listed)}&{options}"
