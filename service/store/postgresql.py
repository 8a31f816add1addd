"""Connects to PostgreSQL, whatever its defaults are, and whether or not a pooler stands before it.

A pooler in transaction mode gives each transaction another session. Nothing may then outlive a transaction, so
statements are not prepared, and the settings are made again at each start. A direct connection is spared that cost.
"""

from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from linkwright.errors import ServiceError

APPLICATION = "linkwright"
OUR_MARK = 0x6C696E6C
"""Each of our sessions holds this advisory lock, shared, so that it can be told from others whatever its name is."""

# A server that has vanished without closing its sockets is given up within seconds. The URL can say otherwise.
_DEFAULT_OPTIONS = {
    "application_name": APPLICATION,
    "connect_timeout": "3",
    "keepalives_idle": "5",
    "keepalives_interval": "1",
    "tcp_user_timeout": "5000",
}
_SETTINGS = {
    "extra_float_digits": "3",  # deadlines and cursors are compared with numbers that were read back
    "DateStyle": "ISO",  # the only style in which psycopg reads a time with its zone
    "TimeZone": "UTC",
}


def postgresql_engine(url: URL, *, test_connections: bool) -> Engine:
    engine = create_engine(
        url.set(query=_DEFAULT_OPTIONS | dict(url.query) | {"client_encoding": "utf8"}),
        hide_parameters=True,
        pool_pre_ping=test_connections,
        isolation_level="READ COMMITTED",  # under a stricter level, waiting for a job's lock ends in an error
    )
    event.listen(engine, "connect", _prepare_connection, insert=True)  # before SQLAlchemy's own first queries
    event.listen(engine, "begin", _prepare_transaction)
    return engine


def _prepare_connection(driver: Any, record: Any) -> None:
    if (encoding := driver.info.parameter_status("server_encoding")) != "UTF8":
        name = driver.info.dbname
        driver.close()
        raise ServiceError(
            f"the database {name} has the encoding {encoding}, which cannot hold all text. Make one with "
            "`createdb --encoding UTF8 --template template0`, and move any data there with pg_dump and pg_restore"
        )
    # A pooler greets its client with a made-up process id, because no one server process belongs to it.
    record.info["pooled"] = driver.execute("SELECT pg_backend_pid()").fetchone() != (driver.info.backend_pid,)
    if record.info["pooled"]:
        driver.prepare_threshold = None
    else:
        driver.execute(_setting_statement(for_the_transaction=False))
    driver.commit()


def _prepare_transaction(connection: Connection) -> None:
    if connection.info["pooled"]:
        connection.exec_driver_sql(_setting_statement(for_the_transaction=True))


def _setting_statement(*, for_the_transaction: bool) -> str:
    settings = (f"set_config('{name}', '{value}', {for_the_transaction})" for name, value in _SETTINGS.items())
    lock = "pg_advisory_xact_lock_shared" if for_the_transaction else "pg_advisory_lock_shared"
    return f"SELECT {', '.join(settings)}, {lock}({OUR_MARK})"
